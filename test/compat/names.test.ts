// Builds that had a name before Lading did. packages/engine/test/built-ins.test.ts has the rules in detail.

import { readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { createProject } from '#support/project.ts'
import * as lading from '../../packages/cli/src/index.ts'
import { inLoadOrder } from '../../packages/engine/src/declare/build.ts'
import { referencesOf } from '../../packages/engine/src/declare/recipe.ts'
import released from '../../packages/engine/src/declare/released-keys.json' with { type: 'json' }
import { assignmentsOf } from '../../packages/engine/src/declare/setting.ts'

const exported = Object.values(lading)
const builtInKeys = new Set([
  ...exported.flatMap((item) => item['~computation']?.key ?? []),
  ...inLoadOrder(exported.filter(({ kind }) => kind === 'plugin'))
    .flatMap(({ name, settings }) => assignmentsOf(settings, name))
    .flatMap((line) => [line, ...referencesOf(line.recipe)].map(({ key }) => key)),
])
const builtInNames = [...builtInKeys].map(({ name }) => name)
const laterNames = [
  ...new Set(['release', 'repository', 'sbom', 'smokeTest', ...builtInNames.filter((name) => !(name in released))]),
]

const serverWith = (definition, preamble = '') =>
  createProject({
    'package.json': '{ "name": "app", "version": "1.0.0", "bin": "main.js" }',
    'main.js': '',
    'src/arch/notes.txt': 'for the archive',
    'build.config.ts': `import * as L from 'lading'\n${preamble}\nexport default L.defineBuild({ plugins: [L.NodeServer], ${definition} })`,
  })

test('every released key is still there, and no two built-in keys share a name', () => {
  expect(Object.keys(released).filter((name) => !builtInNames.includes(name))).toEqual([])
  expect(builtInNames.filter((name, index) => builtInNames.indexOf(name) !== index)).toEqual([])
})

test("a build's keys keep every name that Lading has taken since, and do not reach its plugins", () => {
  const project = serverWith(
    `settings: ${JSON.stringify(laterNames)}.map((name) => L.settingKey(name, 'Ours.').set('our ' + name))`,
  )
  expect(project.attempt(['--set', 'sbom=given', ...laterNames])).toMatchObject({
    stdout: laterNames.map((name) => (name === 'sbom' ? 'given\n' : `our ${name}\n`)).join(''),
    stderr: '',
  })
  const listed = ['tasks', 'settings'].flatMap((kind) => JSON.parse(project.lading('--json', kind)))
  expect(listed.filter(({ name }) => laterNames.includes(name)).map(({ description }) => description)).toEqual(
    laterNames.map(() => 'Ours.'),
  )
  expect(project.lading('dist')).toMatch(/app-1\.0\.0\.zip$/)
})

test('so do its aliases and projects', () => {
  const project = serverWith(
    `aliases: { release: ['clean', 'version'], smokeTest: 'release' },
     projects: ['Arch', 'repository'].map((id) => L.project(id, { settings: [L.version.set(id + '-1')] })), aggregate: []`,
  )
  expect(project.attempt(['release', 'smokeTest', 'Arch/version', 'repository/version'])).toMatchObject({
    stdout: '1.0.0\n1.0.0\nArch-1\nrepository-1\n',
    stderr: expect.not.stringContaining('warning'),
  })
  expect(project.lading('tasks').match(/^release .*/gm)).toEqual([expect.stringContaining('An alias for')])
})

test('its own Arch is a zip in target/arch, with nothing of a pacman package', () => {
  const project = serverWith(
    "configs: [Arch], settings: [L.mappings.in(Arch).append(L.contentOf('src/arch'))]",
    "const Arch = L.config('Arch', { extends: [L.Universal] })",
  )
  const { stdout, stderr } = project.attempt(['--set', 'Arch/version=2', 'Arch/packageBin', 'Arch/sourceDirectory'])
  const zip = project.path('target/arch/app-2.zip')
  expect([stdout, stderr]).toEqual([`${zip}\nsrc/universal\n`, expect.not.stringContaining('warning')])
  const filesOf = (stage) => readdirSync(project.lading(stage), { recursive: true }).sort()
  expect(filesOf('Arch/stage')).toEqual([...filesOf('stage'), 'notes.txt'].sort())
})

test('a build that reached an unexported key by declaring it again still does', () => {
  const project = serverWith(
    "settings: [L.taskKey('main', '').set(L.from({ packageJson }, (values) => JSON.stringify(values.packageJson)))]",
    "const packageJson = L.settingKey('packageJson', \"The app's package.json.\")",
  )
  expect(project.attempt(['main'])).toMatchObject({
    stdout: expect.stringContaining('main.js'),
    stderr: expect.stringContaining("build.config.ts:2: this key is taken for Lading's own packageJson"),
  })
})

test('a build may depend on a short form from inside another configuration, and build on one', () => {
  const project = serverWith(`settings: [
    L.mappings.in(L.Debian).append(L.from({ wxs: L.wixFile }, ({ wxs }) => L.file(wxs, 'app.wxs'))),
    L.publish.update((pushed) => pushed),
    L.maintainer.set('Ops <ops@example.org>'),
  ]`)
  const { stdout, stderr } = project.attempt(['show', 'Debian/mappings', 'tree', 'publish'])
  expect(stderr).not.toMatch(/warning: build|error/)
  expect(stdout).toMatch(/app\.wxs[\s\S]*Docker\/publish/)
})
