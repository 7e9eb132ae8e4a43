import { existsSync, mkdirSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { buildFile, checkout, createProject } from '#support/project.ts'

const universal = (settings = '', rest = '', preamble = '') =>
  createProject({
    'src/universal/a.txt': 'a',
    'build.config.ts': buildFile(
      `plugins: [UniversalPlugin], ${rest} settings: [name.set('app'), version.set('1'),\n${settings}]`,
      preamble,
    ),
  })

test('--version and --help need no build', () => {
  const project = createProject()
  expect(project.lading('--version')).toBe(JSON.parse(readText(checkout, 'package.json')).version)
  expect(project.lading('--help')).toContain('inspect <key>')
})

test('standard output holds the artifact alone, and a pipe gets plain lines', () => {
  const project = universal()
  const { stdout, stderr } = project.attempt(['dist'])
  expect(stdout).toBe(`${project.path('target/universal/app-1.zip')}\n`)
  expect(stderr).toMatch(/^Universal\/packageBin: target\/universal\/app-1\.zip \(\d+ B, [\d.]+ m?s\)\n$/)
})

test("paths start at the project's directory, wherever the shell is", () => {
  const project = universal("mappings.append(file('src/universal/a.txt', 'b.txt'))")
  mkdirSync(project.path('deep'))
  const zip = `${project.path('target/universal/app-1.zip')}\n`
  expect(project.attempt(['dist'], { cwd: project.path('deep') }).stdout).toBe(zip)
  expect(project.attempt(['-C', project.dir, 'universal:package-bin'], { cwd: '/' }).stdout).toBe(zip)
})

test('show prints text as it is, and JSON on request', () => {
  const project = universal()
  expect(project.lading('show', 'archiveName', 'show', 'homepage')).toBe('app-1\nnull')
  expect(JSON.parse(project.lading('show', 'mappings', '--json'))).toEqual([
    { kind: 'file', from: project.path('src/universal/a.txt'), to: 'a.txt' },
  ])
})

test.each([
  [[], 'Usage: lading'],
  [['--nope'], "Unknown option '--nope'"],
  [['dist', 'stgae'], 'Did you mean stage?'],
  [['inspct', 'name'], 'Did you mean inspect?'],
  [['show'], 'show needs a key'],
  [['all'], 'all needs some keys'],
  [['Deb/packageBin'], '"Deb" in Deb/packageBin is not a project, configuration or task'],
  [['dist', '--', 'x'], 'Nothing here takes the words after --'],
  [['--set', 'compression=most', 'dist'], '--set cannot give compression the value most'],
  [['--set', 'version', 'dist'], 'gives no value'],
  [['--env', 'prod', 'dist'], 'There is no environment named prod'],
  [['--env', 'a', '-Denv=b', 'dist'], 'disagree'],
  [['-C', 'nowhere', 'dist'], 'is not a directory'],
])('the wrong command line %j exits with 2 before any work', (args, message) => {
  const project = universal()
  expect(project.attempt(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) })
  expect(existsSync(project.path('target'))).toBe(false)
})

describe('a broken build exits with 1, with its place and a remedy and no stack trace', () => {
  const lading = (names) => `import { ${names} } from 'lading'\n`
  test.each([
    ['no build file', undefined, /There is no build\.config\.ts[\s\S]*lading init/],
    [
      'a syntax error',
      `${lading('defineBuild')}\nexport default defineBuild({ settings: [1 2] })`,
      /Syntax error[\s\S]*build\.config\.ts:3\n.*3 \| export/,
    ],
    ['a name declared twice', 'const a = 1\nconst a = 2', /Syntax error: Identifier 'a'.*\n.*build\.config\.ts:2/],
    ['no default export', '', /does not export a build[\s\S]*export default defineBuild/],
    [
      'a misspelt import',
      `${lading('defineBuild, verison')}export default defineBuild({ settings: [verison.set('1')] })`,
      /no export named verison\.\n.*build\.config\.ts:2\n.*Did you mean version/,
    ],
    [
      'a forgotten import',
      `${lading('defineBuild')}export default defineBuild({ settings: [version.set('1')] })`,
      /build\.config\.ts:2\n.*Add version to the import/,
    ],
    ['a key that is called', buildFile("settings: [version('1')]"), /build\.config\.ts:2\n.*Write version\.set/],
    ['keys in an alias', buildFile('aliases: { r: [clean] }'), /alias r holds something other than text/],
    [
      'an option in an alias',
      buildFile("aliases: { version: '--env prod name' }"),
      /alias version holds the option --env/,
    ],
    ['a missing file', "import './nope'", /'\.\/nope' does not exist/],
    ['a missing package', "import 'nope'", /Cannot find package 'nope'[\s\S]*Install that package/],
    [
      'a wrong value',
      buildFile('settings: [\nversion.set(1)]'),
      /version cannot be 1: expected string.*\n.*build\.config\.ts:3/,
    ],
    [
      'a throwing setting',
      buildFile('settings: [version.set(from({}, () => {\n\nthrow new Error("boom") }))]'),
      /version: boom\n.*build\.config\.ts:4/,
    ],
    [
      'a BuildError that blames a key',
      buildFile(
        "settings: [name.set('x'),\nversion.set(from({ name }, () => { throw new BuildError('No.', { remedy: 'Do this.', key: name }) }))]",
      ),
      /version: No\.\n.*build\.config\.ts:2 \(name\)\n {2}Do this\./,
    ],
    [
      'a promise that never settles',
      buildFile('settings: [version.set(from({}, () => new Promise(() => {})))]'),
      /can no longer happen/,
    ],
  ])('%s', (_what, source, expected) => {
    const { status, stdout, stderr } = createProject(source === undefined ? {} : { 'build.config.ts': source }).attempt(
      ['version'],
    )
    expect([status, stdout]).toEqual([1, ''])
    expect(stderr).toMatch(expected)
    expect(stderr).not.toMatch(/:\d+:\d+/)
  })
})

test('--debug adds the stack trace', () => {
  const { stderr } = universal('version.set(from({}, () => null.x))').attempt(['--debug', 'dist'])
  expect(stderr).toMatch(/TypeError.*\n\s+at .*build\.config\.ts:3:\d+/)
})

test('a build may import its own files, JSON, zod and packages, which share the running Lading', () => {
  const project = createProject({
    'build.config.ts': `import { defineBuild, settingKey, version, type Setting } from 'lading'
      import { z } from 'zod'
      import path from 'node:path'
      import { plugin } from 'lading-plugin-x'
      import meta from './meta.json' with { type: 'json' }
      import { suffix } from './lib/suffix.js'
      const port = settingKey('port', 'A port.', z.number())
      const { late } = await import('./late.mjs')
      const lines = [version.set([meta.v, suffix, late, path.basename(import.meta.url), 'import.meta'].join('-'))] satisfies Setting[]
      export default defineBuild({ plugins: [plugin], settings: [lines, port.set(80)] })`,
    'meta.json': '\uFEFF{ "v": "3" }',
    'lib/suffix.ts': "enum Kind { Beta = 'beta' }\nexport const suffix: string = Kind.Beta",
    'late.mjs': "import { name } from 'lading'\nexport const late = name.name",
    'node_modules/lading-plugin-x/package.json': '{ "type": "module", "exports": { "import": "./main.js" } }',
    'node_modules/lading-plugin-x/main.js': `import { definePlugin, UniversalPlugin, name } from 'lading'
      export const plugin = definePlugin({ name: 'X', requires: [UniversalPlugin], settings: [name.set('x')] })`,
  })
  expect(project.attempt(['archiveName', 'port'])).toMatchObject({
    stdout: 'x-3-beta-name-build.config.ts-import.meta\n80\n',
    stderr: '',
  })
})

test.each([
  ['a byte-order mark and CRLF', (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('a build saved with %s reads the same', (_form, save) => {
  const project = createProject({ 'build.config.ts': save(buildFile('settings: [packageDescription.set(`é\nb`)]')) })
  expect(project.lading('packageDescription')).toBe('é\nb')
})

test('aliases run their commands in order, may nest, and may wrap the key of their own name', () => {
  const project = universal(
    "say.set(from({}, (_, ctx) => ctx.args.join('|')))",
    `aliases: { release: ['hello', 'show version', 'dist'], hello: "say -- 'a b'", dist: ['say -- first', 'dist'], x: 'y', y: 'x' },`,
    "const say = inputKey('say', '')",
  )
  expect(project.lading('release').split('\n')).toEqual([
    'a b',
    '1',
    'first',
    project.path('target/universal/app-1.zip'),
  ])
  expect(project.lading('hello', '--', '--c')).toBe('a b|--c')
  expect(project.attempt(['x']).stderr).toContain('cycle: x -> y -> x')
})

test('all runs tasks side by side', () => {
  const project = universal(
    "a.set(from({}, () => met.then(() => 'a'))), b.set(from({}, () => meet() ?? 'b'))",
    '',
    "const a = taskKey('a', ''), b = taskKey('b', ''); let meet; const met = new Promise((done) => { meet = done })",
  )
  expect(project.lading('all', 'a', 'b')).toBe('a\nb')
})

test('buildEnv and properties are readable from any setting', () => {
  const project = universal(
    "version.set(from({ buildEnv, properties }, (v) => [v.buildEnv, v.properties.k].join('_')))",
    'environments: { prod: [], test: [] },',
  )
  expect(project.lading('-Denv=prod', '-Dk=a=b', 'version')).toBe('prod_a=b')
  expect(project.attempt(['version'], { env: { LADING_ENV: 'test' } }).stdout).toBe('test_\n')
  expect(project.attempt(['--env', 'prod', 'version'], { env: { LADING_ENV: 'test' } }).stdout).toBe('prod_\n')
  expect(project.attempt(['--env', 'prdo', 'version']).stderr).toContain(
    'Did you mean prod? This build has: prod, test.',
  )
})

test('a cached task runs again after a change to code that it loads late, or to an imported package', () => {
  const project = createProject({
    'late.ts': "export { word } from './deeper.ts'",
    'deeper.ts': "export const word = 'a'",
    'node_modules/helper/package.json': '{ "version": "1.0.0" }',
    'node_modules/helper/index.js': 'exports.number = 1',
    'build.config.ts': buildFile(
      "settings: [taskKey('job', '').set(cached(from({}, async () => (await import('./late.ts')).word + number)))]",
      "import { number } from 'helper'",
    ),
  })
  const results = [project.lading('job')]
  project.write({ 'deeper.ts': "export const word = 'b'" })
  results.push(project.lading('job'))
  project.write({
    'node_modules/helper/package.json': '{ "version": "2.0.0" }',
    'node_modules/helper/index.js': 'exports.number = 2',
  })
  expect([...results, project.lading('job')]).toEqual(['a1', 'b1', 'b2'])
})
