import { chmodSync, cpSync, mkdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { basename, delimiter, join } from 'node:path'
import glob from 'fast-glob'
import { expect, test } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { commitAll } from '#support/git.ts'
import { checkout, ladingBin } from '#support/project.ts'
import { attempt, describeWith } from '#support/tools.ts'
import { SBT_TOOLS, sbtFolder } from '../sbt/support.ts'

// A page starts a project with `<!-- project: <example or "empty">, as ~/<folder> -->`. In what follows, a `ts` block that
// starts with `// build.config.ts` is that file, and each `$` line of a `console` block is run. `…` stands for any lines.

const TOOLS = {
  empty: [],
  'hello-java': ['javac', 'java', 'dpkg-deb'],
  maven: ['mvn'],
  gradle: ['gradle', 'java'],
  sbt: SBT_TOOLS,
  'node-cli': [],
}

const withoutFigures = (text) =>
  text.replace(/\d+(\.\d)? (ms|s)\)/g, 'time)').replace(/\(\d+(\.\d)? [kM]?B,/g, '(size,')
const patternOf = (shown) =>
  new RegExp(
    `^${withoutFigures(shown)
      .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
      .replaceAll('…\n', '(.*\n)*')}$`,
  )

function follow(example, folder, text) {
  const home = realpathSync(tempDirectory())
  const cwd = join(home, folder)
  mkdirSync(cwd)
  const filter = (source) => !['target', 'node_modules'].includes(basename(source))
  if (example !== 'empty') cpSync(join(checkout, 'docs/examples', example), cwd, { recursive: true, filter })
  rmSync(join(cwd, 'build.config.ts'), { force: true })
  commitAll(cwd)
  const bin = tempDirectory({ lading: `#!/bin/sh\nset -u\nexec '${process.execPath}' '${ladingBin}' "$@"\n` })
  chmodSync(join(bin, 'lading'), 0o755)
  const PATH = [bin, ...(example === 'sbt' ? [sbtFolder().bin] : []), process.env.PATH].join(delimiter)
  const env = {
    PATH,
    GRADLE_OPTS: '-Dorg.gradle.daemon=false',
    LADING_CACHE_DIR: tempDirectory(),
    LADING_ENV: undefined,
    SOURCE_DATE_EPOCH: undefined,
  }

  let commands = 0
  for (const [, language, block] of text.matchAll(/^```(\w*)\n([\s\S]*?)^```/gm)) {
    if (block.startsWith('// build.config.ts\n')) writeFileSync(join(cwd, 'build.config.ts'), block)
    for (const [, command, shown] of language === 'console' ? block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm) : []) {
      const { status, stdout } = attempt('sh', ['-uc', `exec 2>&1\n${command}`], { cwd, env, timeout: 900_000 })
      expect(withoutFigures(stdout.replaceAll(home, '~')), command).toMatch(patternOf(shown))
      expect(status, command).toBe(0)
      commands++
    }
  }
  expect(commands).toBeGreaterThan(0)
}

for (const page of glob.sync(['README.md', 'docs/*.md'], { cwd: checkout })) {
  const [before, ...parts] = readText(checkout, page).split(/^<!-- project: /m)
  if (before.includes('```console')) throw new Error(`${page} has a console block in no project.`)
  for (const part of parts) {
    const [, example, folder] = /^([\w-]+), as ~\/(\w+) -->/.exec(part)
    describeWith(['git', ...TOOLS[example]], page, () => {
      test(`the commands in ${example} print what the page shows`, { timeout: 900_000 }, () =>
        follow(example, folder, part),
      )
    })
  }
}
