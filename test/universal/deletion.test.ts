import { createHash } from 'node:crypto'
import { existsSync, lstatSync, mkdirSync, renameSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory, writeFiles } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'

const STAGE = 'target/universal/stage'
const SOURCES = ['build.config.ts', 'src/universal/a.txt']

const projectWith = (settings = '', files = {}) =>
  createProject({
    'src/universal/a.txt': 'a',
    ...files,
    'build.config.ts': buildFile(
      `plugins: [UniversalPlugin], settings: [name.set('app'), version.set('1'), ${settings}]`,
      "import fs from 'node:fs'",
    ),
  })
const refusal = (text: string) => ({ status: 1, stderr: expect.stringContaining(text) })

test.each(['target', '.', 'src'])(
  'with the target %s, a folder that Lading did not make is refused and kept',
  (target) => {
    const mine = join(target, 'universal/stage/mine.conf')
    const project = projectWith(`target.set('${target}')`, { [mine]: 'mine' })
    expect(project.attempt(['stage'])).toMatchObject(refusal('universal/stage is a folder that Lading did not make'))
    project.lading('clean')
    expect(listFiles(project.dir)).toEqual([...SOURCES, mine].sort())
  },
)

test('files that others put into the stage outlast stage and clean, and are never overwritten', () => {
  const project = projectWith('', { 'src/universal/data/seed': '' })
  project.lading('stage')
  project.write({ [`${STAGE}/data/live.db`]: 'mine' })
  rmSync(project.path('src/universal/data'), { recursive: true })
  expect(project.attempt(['stage']).stderr).toContain('data/live.db in place')
  expect(listFiles(project.path(STAGE))).toEqual(['a.txt', 'data/live.db'])

  project.write({ 'src/universal/data/live.db': 'theirs' })
  expect(project.attempt(['stage'])).toMatchObject(refusal('live.db is in the way'))
  project.lading('clean')
  expect(listFiles(project.path('target'))).toEqual(['universal/stage/data/live.db'])
  expect(readText(project.path(STAGE), 'data/live.db')).toBe('mine')
})

test("what a later step of the build adds to the stage is the build's own", () => {
  const project = projectWith(`stage.in(Universal).update((folder) => (fs.mkdirSync(folder + '/logs'), folder))`)
  project.lading('stage')
  project.lading('stage')
  project.lading('clean')
  expect(existsSync(project.path('target'))).toBe(false)
})

test('two builds that share a target keep out of each other', () => {
  const shared = tempDirectory()
  const [one, two] = ['one', 'two'].map((name) => projectWith(`name.set('${name}'), target.set('${shared}')`))
  one.lading('dist')
  two.lading('dist', 'stage')
  expect(one.attempt(['stage'])).toMatchObject(refusal(`the project in ${two.dir}`))
  one.lading('clean')
  expect(listFiles(join(shared, 'universal'))).toEqual(['stage/a.txt', 'two-1.zip'])
  expect(two.attempt(['dist']).stderr).toContain('up to date')
  two.lading('clean')
  expect(existsSync(shared)).toBe(false)
})

describe('a link', () => {
  test.each(['target', 'target/universal'])('at %s is written through, and outlasts clean', (path) => {
    const [project, elsewhere] = [projectWith(), tempDirectory()]
    mkdirSync(project.path(path, '..'), { recursive: true })
    symlinkSync(elsewhere, project.path(path))
    project.lading('stage', 'dist', 'clean')
    expect([lstatSync(project.path(path)).isSymbolicLink(), listFiles(elsewhere)]).toEqual([true, []])
  })

  test.each([
    ['target/universal', 'stage/a.txt'],
    [STAGE, 'a.txt'],
  ])('that has taken the place of %s leads stage and clean to nothing', (path, name) => {
    const [project, elsewhere] = [projectWith(), tempDirectory({ [name]: 'mine' })]
    project.lading('stage')
    rmSync(project.path(path), { recursive: true })
    symlinkSync(elsewhere, project.path(path))
    expect(project.attempt(['stage'])).toMatchObject(refusal('Lading did not'))
    project.lading('clean')
    expect([readText(project.path(path), name), listFiles(elsewhere)]).toEqual(['mine', [name]])
  })
})

test('a project that was moved with its target still stages and cleans', () => {
  const [project, moved] = [projectWith(), projectWith()]
  project.lading('stage')
  renameSync(project.path('target'), moved.path('target'))
  moved.lading('stage', 'clean')
  expect(listFiles(moved.dir)).toEqual(SOURCES)
})

test('version 1 of the list of outputs is honoured, but not for files that are older than it', async () => {
  const note = (path: string) => ({
    [`target/.lading/outputs/${createHash('sha256').update(path).digest('hex').slice(0, 32)}`]: path,
  })
  const project = projectWith('', { 'target/docs/stage/mine': '' })
  await new Promise((done) => setTimeout(done, 50))
  project.write({ ...note('../universal/stage'), ...note('../universal/app-0.zip'), ...note('../docs/stage') })
  writeFiles(project.dir, { [`${STAGE}/old.txt`]: '', 'target/universal/app-0.zip': '' })
  expect(listFiles(project.lading('stage'))).toEqual(['a.txt'])
  project.lading('clean')
  expect(listFiles(project.path('target'))).toEqual(['docs/stage/mine'])
})

describe('a search of the whole project takes nothing that Lading wrote', () => {
  const everything = "mappings.append(contentOf('.', 'all'))"
  const packaged = (project) => listFiles(join(project.lading('stage'), 'all'))

  test("with the target ., and keeps the user's files in the same folders", () => {
    const mine = { 'docs/guide.md': '', 'universal/notes.txt': '' }
    const project = projectWith(`target.set('.'), ${everything}`, mine)
    const first = sha256(project.lading('dist'))
    project.lading('stage', 'Docs/packageBin', 'Docs/stage')
    expect(sha256(project.lading('dist'))).toBe(first)
    expect(packaged(project)).toEqual([...SOURCES, ...Object.keys(mine)].sort())
  })

  test('with a target that holds the sources', () => {
    const project = projectWith("target.set('src')")
    project.lading('dist', 'stage')
    expect(listFiles(project.lading('stage'))).toEqual(['a.txt'])
  })

  test('with a target that is a link to another of its folders', () => {
    const project = projectWith(everything)
    mkdirSync(project.path('out'))
    symlinkSync('out', project.path('target'))
    project.lading('dist')
    expect(packaged(project)).toEqual(SOURCES)
  })

  test('where another build has its target in the project', () => {
    const project = projectWith(everything)
    projectWith(`target.set('${project.path('theirs')}')`).lading('dist', 'stage')
    expect(packaged(project)).toEqual(SOURCES)
  })

  test("of a Node app with the target ., whose src is not Src's output", () => {
    const project = createProject({
      'package.json': '{ "name": "app", "version": "1.0.0", "bin": "src/main.js" }',
      'src/main.js': '',
      'build.config.ts': buildFile("plugins: [NodeApp], settings: [target.set('.')]"),
    })
    project.lading('dist', 'stage')
    expect(listFiles(join(project.lading('stage'), 'app'))).toEqual(['package.json', 'src/main.js'])
  })
})

test('a link that was made to lead into target is followed there', () => {
  const project = projectWith("mappings.append(contentOf('extra', '', { followSymlinks: true }))", {
    'extra/b': '',
    'target/libs/c.jar': '',
  })
  symlinkSync('../target/libs', project.path('extra/lib'))
  expect(listFiles(project.lading('stage'))).toEqual(['a.txt', 'b', 'lib/c.jar'])
})
