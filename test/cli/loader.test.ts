import { cpSync, readdirSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { buildFile, checkout, createProject } from '#support/project.ts'
import { attempt, run } from '#support/tools.ts'

const FILES = {
  'package.json':
    '{ "name": "own", "imports": { "#plain": "./plain.mjs", "#fs": "fs-like" }, "exports": "./self.mjs" }',
  'self.mjs': "export const self = 'self'",
  'plain.mjs': "export const a = 1, b = 2\nexport default 'plain'",
  'with space.mjs': "export default 'space'",
  'data.json': '{ "version": "3", "default": "own" }',
  'list.json': '[1, 2]',
  'object.cjs': "exports.v = 'v'\nthis.viaThis = true",
  'function.cjs': "module.exports = (x) => x + 1\nreturn\nmodule.exports = 'unreached'",
  'sloppy.cjs': 'leaked = 010\nwith (Math) module.exports = max(leaked, 1)',
  'requiring.cjs': `module.exports = [require('./object.cjs'), require('./list'), require('node:path').basename(require.resolve('./list')),
    typeof module.require, require.main === module, require('common').named]`,
  'loop-a.cjs': "exports.early = 1\nexports.seen = require('./loop-b.cjs').seen\nexports.late = 2",
  'loop-b.cjs': "exports.seen = Object.keys(require('./loop-a.cjs'))",
  'counter.mjs': 'export let count = 0, unset\nexport function add() { count++ }\nexport { count as alias }',
  'relay.mjs':
    "import { count } from './counter.mjs'\nexport { count }\nexport * as all from './plain.mjs'\nexport { default } from './plain.mjs'",
  'star.mjs': "export * from './plain.mjs'\nexport * from 'modern'\nexport const b = 'own'",
  'patterns.mjs':
    "export const { x: first, y = 2, ...rest } = { x: 1, z: 3 }, [, second] = [1, 2]\nconst s = 's'\nexport { s as 'a string' }",
  'anonymous.mjs': 'export default function () { return 1 }\n[1].map(String)',
  'class.mjs': 'export default class Named { static self = Named.name }',
  'even.mjs':
    "import odd from './odd.mjs'\nexport function even(n) { return n === 0 || odd(n - 1) }\nexport const late = 1",
  'odd.mjs': `import { even, late } from './even.mjs'
    export default function odd(n) { return n !== 0 && even(n - 1) }
    export const hoisted = even(0)
    export const tooEarly = (() => { try { return late } catch (error) { return error.name } })()`,
  'slow.mjs': "await new Promise((done) => setTimeout(done, 20))\nexport const ready = 'ready'",
  'throws.mjs': "export const partial = 1\nthrow new Error('boom')",
  'fresh.mjs': 'export const token = {}\nexport const url = import.meta.url',
  'real/linked.mjs': "export { beside } from './beside.mjs'\nexport const url = import.meta.url",
  'real/beside.mjs': "export const beside = 'real'",
  'beside.mjs': "export const beside = 'link'",
  'node_modules/modern/package.json':
    '{ "type": "module", "exports": { ".": { "import": "./main.js" }, "./package.json": "./package.json" } }',
  'node_modules/modern/main.js': 'export let ticks = 0\nexport const tick = () => ticks++',
  'node_modules/common/index.js': "exports.named = 'named'",
  'node_modules/fs-like/index.js': "module.exports = 'mapped'",
}

/** Each is a module whose default export is compared. */
const FORMS = {
  'several declarators': "import text, { a, b as c } from './plain.mjs'\nexport default [text, a, c]",
  namespace: "import * as all from './plain.mjs'\nexport default [{ ...all }, all.nope, all[Symbol.toStringTag]]",
  'JSON, static': "import data from './data.json' with { type: 'json' }\nexport default data",
  'JSON, dynamic': "export default (await import('./data.json', { with: { type: 'json' } })).default",
  'a JSON list, dynamic': "export default (await import('./list.json', { with: { type: 'json' } })).default",
  "a package's JSON": "import data from 'modern/package.json' with { type: 'json' }\nexport default data.type",
  'CommonJS, static':
    "import whole, { v } from './object.cjs'\nimport * as all from './object.cjs'\nexport default [whole, v, all.default === whole]",
  'CommonJS, dynamic': "const all = await import('./object.cjs')\nexport default [all.default, all.v]",
  'a CommonJS function':
    "import add from './function.cjs'\nexport default [add(1), (await import('./function.cjs')).default === add]",
  'sloppy CommonJS': "export { default } from './sloppy.cjs'",
  require:
    "import got from './requiring.cjs'\nimport object from './object.cjs'\nexport default [got, got[0] === object]",
  'a CommonJS cycle': "export { default } from './loop-a.cjs'",
  'live bindings': `import { add, alias, unset } from './counter.mjs'\nimport { count } from './relay.mjs'\nimport { tick, ticks } from 'modern'
    add(), tick()\nexport default [count, alias, unset, ticks]`,
  're-exports':
    "import text, { all } from './relay.mjs'\nimport * as star from './star.mjs'\nexport default [text, all.a, Object.keys(star).sort(), star.b]",
  patterns:
    "import { first, y, rest, second, 'a string' as s } from './patterns.mjs'\nexport default [first, y, rest, second, s]",
  'default declarations':
    "import f from './anonymous.mjs'\nimport C from './class.mjs'\nexport default (0, [f(), C.self])",
  'a cycle':
    "import { even } from './even.mjs'\nimport { hoisted, tooEarly } from './odd.mjs'\nexport default [even(4), hoisted, tooEarly]",
  'hoisted and shadowed imports':
    "const early = a\nimport { a } from './plain.mjs'\nexport default [early, ((a) => a)(5), { a }]",
  'assigning to an import': "import { a } from './plain.mjs'\na = 2",
  'two imports at once': "export default await Promise.all([1, 2].map(async () => (await import('./slow.mjs')).ready))",
  'a failed module, twice':
    "const load = () => import('./throws.mjs').then(Object.keys, String)\nexport default [await load(), await load()]",
  'a missing file, caught': "export default await import('./nope.mjs').catch((error) => error.code)",
  'a missing package, caught': "export default await import('nope').catch((error) => error.code)",
  URLs: "import text from './with%20space.mjs'\nexport default [text, (await import(new URL('./plain.mjs', import.meta.url))).a]",
  'a query':
    "import * as one from './fresh.mjs'\nimport * as two from './fresh.mjs?again'\nexport default [one.token === two.token, two.url]",
  'a data URL': "export { default } from 'data:text/javascript,export default 7'",
  'a link':
    "import * as link from './link.mjs'\nimport * as real from './real/linked.mjs'\nexport default [link.beside, link.url, link === real]",
  'import.meta': 'const { url, dirname, filename } = import.meta\nexport default [url, dirname, filename]',
  'import.meta.resolve':
    "export default ['./plain.mjs', './nope', 'modern', 'fs', '#plain'].map((name) => import.meta.resolve(name))",
  'imports and exports of package.json':
    "import { a } from '#plain'\nimport mapped from '#fs'\nimport { self } from 'own'\nexport default [a, mapped, self]",
  "Node's modules":
    "import path, { sep } from 'path'\nimport module from 'node:module'\nexport default [path.sep, sep, module.createRequire(import.meta.url)('./list.json')]",
  'a CommonJS package': "import whole, { named } from 'common'\nexport default [whole, named]",
  'text that looks like syntax':
    "const o = { import: (x) => x }\nexport default [o.import('a'), `import('./x') ${'import.meta'}`, /export default/.source, this]",
  'a missing name': "import { nope } from './plain.mjs'",
  'a missing default': "import nope from './counter.mjs'",
  'a missing name, passed on': "export { nope } from './plain.mjs'",
  'a missing name of a package': "import { nope } from 'modern'",
  'a missing name of CommonJS': "import { nope } from './object.cjs'",
  "a missing name of Node's": "import { nope } from 'node:fs'",
}

test('each form of import gives what it gives under Node', () => {
  const probe = `const results = {}
    for (const [index, form] of ${JSON.stringify(Object.keys(FORMS))}.entries()) {
      results[form] = await import('./form-' + index + '.mjs').then((form) => ({ gives: form.default }), () => 'fails')
    }
    console.log(JSON.stringify(results))`
  const project = createProject({
    ...FILES,
    ...Object.fromEntries(Object.values(FORMS).map((text, index) => [`form-${index}.mjs`, text])),
    'probe.mjs': probe,
    'build.config.ts': buildFile('', "import './probe.mjs'"),
  })
  symlinkSync('real/linked.mjs', project.path('link.mjs'))
  const underNode = JSON.parse(run(process.execPath, [project.path('probe.mjs')]))
  const failing = Object.keys(underNode).filter((form) => underNode[form] === 'fails')
  expect(failing).toEqual(Object.keys(FORMS).filter((form) => /^assigning|^a missing (name|default)/.test(form)))
  for (const _run of ['transpiling', 'from the cache']) {
    expect(JSON.parse(project.lading('projectId').split('\n')[0])).toEqual(underNode)
  }
})

test('what the first release took beyond Node still loads', () => {
  const project = createProject({
    'data.json': '{ "v": "json" }',
    'function.cjs': "module.exports = () => 'called'",
    'compiled.cjs': "Object.defineProperty(exports, '__esModule', { value: true })\nexports.default = 'compiled'",
    'mixed.cts': "import path = require('node:path')\nexport = path.sep",
    'types.ts':
      "export interface Shape {}\nexport type Size = 1\nexport const value = 'value'\nnamespace Unused { export const a = 1 }",
    'lib/index.ts': "export { Shape, value } from '../types'\nimport { Size } from '../types.js'\nexport { Size }",
    'shared/linked.ts': "export { local } from './local'",
    'local.ts': "export const local = 'local'",
    'build.config.ts': buildFile(
      'settings: [packageDescription.set(words.join())]',
      `import { v } from './data.json'
      import old from './data.json' assert { type: 'json' }
      import compiled from './compiled.cjs'
      import sep from './mixed.cts'
      import { Shape, value } from './lib'
      import { local } from './link.ts'
      const __dirname: Shape = 'own'
      const late = [JSON.stringify(await import('./data.json')), (await import('./function.cjs'))()]
      const words = [v, old.v, compiled, sep, value, local, __dirname, ...late, require('./data.json').v]`,
    ),
  })
  symlinkSync('shared/linked.ts', project.path('link.ts'))
  expect(project.lading('packageDescription')).toBe('json,json,compiled,/,value,local,own,{"v":"json"},called,json')
})

test('TypeScript is loaded through a # name and from a linked package, and CommonJS gets the running Lading', () => {
  const project = createProject({
    'package.json': '{ "imports": { "#word": "./word.ts" } }',
    'word.ts': "export const word: string = 'word'",
    'tools/package.json': '{ "exports": "./main.ts" }',
    'tools/main.ts': "export const tool: string = 'tool'",
    'node_modules/lading/index.js': "throw new Error('another copy')",
    'node_modules/old-plugin/index.js':
      "exports.line = require('lading').version.set(typeof require('lading/plugin').defineFormat)",
    'build.config.ts': buildFile(
      'settings: [line, name.set(word + tool)]',
      "import { word } from '#word'; import { tool } from 'tools'; import { line } from 'old-plugin'",
    ),
  })
  symlinkSync('../tools', project.path('node_modules/tools'))
  expect(project.attempt(['name', 'version'])).toMatchObject({ stdout: 'wordtool\nfunction\n', stderr: '' })
})

describe('a slip in an import is an error with its line', () => {
  test.each([
    [
      "import { prodSetings } from './shared.ts'\nprodSetings",
      /'.\/shared.ts' has no export named prodSetings.\n.*ts:1, build.config.ts:2\n.*Did you mean prodSettings/,
    ],
    ["import { verison } from 'lading'\nconst later = () => verison", /'lading' has no export named verison/],
    [
      "import { prodSetings } from './index.ts'\nprodSetings",
      /'.\/shared.ts' has no export named prodSetings.\n.*at index.ts:2/,
    ],
    ["import L from 'lading'\nL.name", /'lading' has no default export.\n.*\n.*import { defineBuild }/],
    ["import { defineFormat } from 'lading'\ndefineFormat", /Import it from 'lading\/plugin'/],
    ["import * as L from 'lading'\nL.verison", /no export named verison.\n.*ts:2/],
    ["\nimport './nope.ts'", /'.\/nope.ts' does not exist.\n.*ts:2/],
    ["namespace N { export const v = '1' }\nN.v", /namespace N has no value.\n.*ts:2\n.*Write const N =/],
    ["import { N } from './shared.ts'\nN.v", /no export named N.\n.*\n.*namespace holds only types/],
  ])('%j', (text, message) => {
    const project = createProject({
      'shared.ts': 'export const prodSettings = []\nexport namespace N { export const v = 1 }',
      'index.ts': "\nexport { prodSetings } from './shared.ts'",
      'build.config.ts': text,
    })
    expect(project.attempt(['name'])).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
  })
})

test('a cached task is skipped until a value that it imports changes, however it imports it', () => {
  const project = createProject({
    'words.ts': 'export const one = process.env.ONE, two = process.env.TWO',
    'tail.cjs': "module.exports = require('./end.json')",
    'end.json': '"."',
    'build.config.ts': buildFile(
      `settings: [taskKey('job', '').set(cached(from({}, async (_, ctx) => {
        ctx.log.info('ran')
        return one + Object.values(words).at(-1) + (await import('./tail.cjs')).default + require('./end.json') + typeof import.meta.url
      })))]`,
      "import { one } from './words.ts'; import * as words from './words.ts'",
    ),
  })
  const job = (ONE, TWO) => {
    const { stdout, stderr } = project.attempt(['job'], { env: { ONE, TWO } })
    return [stdout.trim(), /\bran\b/.test(stderr)]
  }
  expect([job('a', 'b'), job('a', 'b'), job('c', 'b'), job('c', 'd')]).toEqual([
    ['ab..string', true],
    ['ab..string', false],
    ['cb..string', true],
    ['cd..string', true],
  ])
})

test("a second copy of Lading does not run the first one's compiled code", () => {
  const copy = tempDirectory()
  cpSync(join(checkout, 'dist'), join(copy, 'dist'), { recursive: true })
  const project = createProject({ 'build.config.ts': buildFile('') })
  const env = { LADING_CACHE_DIR: project.cache }
  expect(attempt(process.execPath, [join(copy, 'dist/lading.cjs'), 'name'], { cwd: project.dir, env }).status).toBe(0)
  expect(project.lading('inspect', 'version')).toMatch(/version +set +plugin Base$/m)
})

test('the code that a build of many files compiled serves the next run', () => {
  const many = "Array.from({ length: 30_000 }, (_, index) => file('a', String(index)))"
  const project = createProject({
    a: '',
    'build.config.ts': buildFile(`plugins: [UniversalPlugin], settings: [mappings.in(Universal).set(${many})]`),
  })
  const timesAfterRun = () => {
    project.lading('Universal/validatePackage')
    const folder = join(project.cache, 'compiled')
    return readdirSync(folder).map((name) => statSync(join(folder, name)).mtimeMs)
  }
  expect(timesAfterRun()).toEqual(timesAfterRun())
})
