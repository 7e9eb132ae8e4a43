import { existsSync, renameSync, rmSync } from 'node:fs'
import { setTimeout as pause } from 'node:timers/promises'
import { expect, onTestFinished, test } from 'vitest'
import { listFiles, readText } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { eventually } from '#support/wait.ts'

async function watching(files, ...args) {
  const project = createProject(files)
  const { child, output, exited } = project.start(['--watch', ...args])
  onTestFinished(() => void child.kill('SIGKILL'))
  const waits = () => output.stderr.split('Watching for changes').length - 1
  await eventually(waits).toBe(1)
  return {
    ...project,
    child,
    output,
    exited,
    waits,
    staged: (path) => readText(project.path('target/universal/stage', path)),
    /** Makes a change, and waits for the run that it causes to end. */
    async after(change) {
      const before = waits()
      if (typeof change === 'function') change()
      else project.write(change)
      await eventually(waits).toBeGreaterThan(before)
    },
  }
}

test('watch follows files, directories, globs, the build and its imports, and survives a broken edit', async () => {
  const build = (word) =>
    buildFile(
      `plugins: [UniversalPlugin], settings: [mappings.append(file('one.txt'), glob('docs/**/*.md'), text(imported + '${word}', 'word'))]`,
      "import { imported } from './lib.ts'",
    )
  const project = await watching(
    { 'build.config.ts': build('a'), 'lib.ts': "export const imported = '1'", 'one.txt': '1', 'docs/a.md': '' },
    'stage',
  )
  const { after, staged, path, output } = project

  await after({ 'one.txt': '2' })
  expect(staged('one.txt')).toBe('2')
  await after(() => project.write({ 'one.swp': '3' }) ?? renameSync(path('one.swp'), path('one.txt')))
  expect(staged('one.txt')).toBe('3')
  await after({ 'src/universal/deep/new.txt': 'n' })
  await after({ 'docs/more/b.md': '' })
  await after(() => rmSync(path('docs/a.md')))
  expect(listFiles(path('target/universal/stage'))).toEqual(['deep/new.txt', 'more/b.md', 'one.txt', 'word'])
  await after({ 'lib.ts': "export const imported = '2'" })
  expect(staged('word')).toBe('2a')

  await after({ 'build.config.ts': 'export default {{' })
  expect(output.stderr).toContain('Syntax error')
  await after({ 'build.config.ts': build('b') })
  expect(staged('word')).toBe('2b')

  await after(() => rmSync(path('one.txt')))
  expect(output.stderr).toContain('one.txt does not exist')
  await after({ 'one.txt': '4' })
  expect(staged('one.txt')).toBe('4')

  project.child.kill('SIGINT')
  expect(await project.exited).toBe(130)
})

test('watch is not triggered by its own output, by a file that the build rewrites, or by one it does not read', async () => {
  const project = await watching(
    {
      'a.txt': '1',
      'build.config.ts': buildFile(
        `plugins: [UniversalPlugin], settings: [mappings.append(file('a.txt'), from({}, () => {
          writeFileSync('generated', String(Math.random()))
          return file('generated')
        }))]`,
        "import { writeFileSync } from 'node:fs'",
      ),
    },
    'stage',
    'dist',
  )
  project.write({ 'unrelated.txt': '' })
  await pause(1000)
  expect(project.waits()).toBe(1)
  await project.after({ 'a.txt': '2' })
  expect([project.staged('a.txt'), existsSync(project.path('generated'))]).toEqual(['2', true])
  expect(project.output.stderr.match(/running again/g)).toHaveLength(1)
})

test('watch keeps up with saves made during two runs in a row, and settles when the build restores what it edits', async () => {
  const project = await watching(
    {
      'src/universal/a': '0',
      // Each run stands in for an editor that saves while it works, until the content stays at 3.
      'build.config.ts': buildFile(
        `plugins: [UniversalPlugin], settings: [stage.in(Universal).update((path) => {
          writeFileSync('src/universal/a', String(Math.min(3, Number(readFileSync(path + '/a')) + 1)))
          return path
        })]`,
        "import { readFileSync, writeFileSync } from 'node:fs'",
      ),
    },
    'stage',
  )
  expect(project.staged('a')).toBe('3')
})

test('watch waits for a build file, an import or a whole project that is away for a while', async () => {
  const project = await watching(
    {
      // It must not be taken for the build while the real one is away.
      'build.config.ts': buildFile("settings: [version.set('outer')]"),
      'app/build.config.ts': buildFile('settings: [version.set(word)]', "import word from './lib/word.cjs'"),
      'app/lib/word.cjs': "module.exports = require('./word.json')",
      'app/lib/word.json': '"0"',
    },
    ...['-C', 'app', 'version'],
  )
  const { after, path, output } = project
  const lastPrinted = () => output.stdout.trim().split('\n').at(-1)
  for (const [index, away] of ['app/build.config.ts', 'app/lib/word.json', 'app/lib', 'app'].entries()) {
    const errors = output.stderr.split('error').length
    await after(() => renameSync(path(away), path('away')))
    expect(output.stderr.split('error').length).toBeGreaterThan(errors)
    await after(() => renameSync(path('away'), path(away)))
    await after({ 'app/lib/word.json': `"${index + 1}"` })
    await eventually(lastPrinted).toBe(`${index + 1}`)
  }
  expect(output.stdout).not.toContain('outer')
})
