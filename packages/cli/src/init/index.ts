import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { BuildError, codeOf } from '@lading/common'
import { Interrupted, runProgram } from '@lading/engine'
import type { RecognisedPlugin, Starter, StarterHost } from '@lading/model'
import * as lading from '../index.ts'
import { interruptibly } from '../interrupts.ts'
import { BUILD_FILE, buildFilesIn, HIDDEN_BUILD_FILE } from '../load/load-build.ts'
import { renderStarter } from './starter.ts'

const RECOGNISERS = Object.values<object>(lading)
  .flatMap((item) => (item as Partial<RecognisedPlugin>).recognisers ?? [])
  .sort((a, b) => a.rank - b.rank)

const PLAIN_FILES: Starter = {
  kind: 'plain files',
  plugins: ['UniversalPlugin'],
  settings: [],
  advice: [
    'There is no pom.xml, Gradle or sbt build, package.json or jar here. The package holds what is in src/universal.',
  ],
}

const WHY_HIDDEN = 'Its name starts with a dot, so that tsc does not compile it with the app.'

/** Writes a build.config.ts that suits the directory and returns its path. Advice goes to standard error. */
export async function init(directory: string): Promise<string> {
  const [existing] = buildFilesIn(resolve(directory))
  if (existing !== undefined) throw alreadyThere(existing)
  const starter = await interruptibly((signal) => recognise(directory, signal))
  const name = starter.compiler === 'compiles' ? HIDDEN_BUILD_FILE : BUILD_FILE
  const file = resolve(directory, name)
  try {
    writeFileSync(file, renderStarter(starter), { flag: 'wx' })
  } catch (error) {
    throw codeOf(error) === 'EEXIST' ? alreadyThere(file) : error
  }
  const trial = starter === PLAIN_FILES ? '' : ', and "lading smokeTest" starts the app from it'
  const opening = `Wrote ${name} for ${starter.kind}. "lading dist" now builds a zip${trial}.`
  process.stderr.write(
    `${[opening, ...(name === BUILD_FILE ? [] : [WHY_HIDDEN]), ...starter.advice, ...editorAdvice(directory)].join('\n')}\n`,
  )
  return file
}

async function recognise(directory: string, signal: AbortSignal): Promise<Starter> {
  const scratchDirectory = mkdtempSync(join(tmpdir(), 'lading-'))
  const say = (message: string): void => void process.stderr.write(`${message}\n`)
  const log = { debug() {}, info: say, warn: say }
  const host: StarterHost = {
    log,
    scratchDirectory,
    exec: (command, args = [], options = {}) =>
      runProgram(command, args, { ...options, cwd: resolve(directory, options.cwd ?? '.') }, { log, signal }),
  }
  try {
    for (const recogniser of RECOGNISERS) {
      const starter = await recogniser.recognise(directory, host)
      if (starter) return starter
    }
    return PLAIN_FILES
  } catch (error) {
    throw signal.aborted ? new Interrupted() : error
  } finally {
    rmSync(scratchDirectory, { recursive: true, force: true })
  }
}

function alreadyThere(file: string): BuildError {
  return new BuildError(`${file} already exists, and was left as it is.`, {
    remedy: 'Edit it, or move it away and run "lading init" again.',
  })
}

function editorAdvice(directory: string): string[] {
  if (existsSync(join(directory, 'node_modules/lading'))) return []
  // This module is bundled into the directory that has the declarations.
  const declarations = (name: string): string => JSON.stringify(fileURLToPath(new URL(name, import.meta.url)))
  const paths = `"paths": { "lading": [${declarations('index.d.ts')}], "lading/plugin": [${declarations('plugin.d.ts')}] }`
  if (existsSync(join(directory, 'package.json'))) {
    return [
      '',
      "For types in your editor, add Lading's git URL or packed tarball to devDependencies,",
      'or put this in the compilerOptions of tsconfig.json:',
      `  ${paths}`,
    ]
  }
  return [
    '',
    `For types in your editor, no package.json is needed. Save this as tsconfig.json beside ${BUILD_FILE}:`,
    `  { "compilerOptions": { "strict": true, "noEmit": true, "module": "preserve", "target": "es2022",`,
    `      ${paths} },`,
    `    "files": ["${BUILD_FILE}"] }`,
  ]
}
