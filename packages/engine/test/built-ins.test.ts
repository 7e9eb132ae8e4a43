// A Lading of the future, in miniature: a reworded key, new keys and a new configuration, beside builds that came first.

import {
  claimDeclarations,
  config,
  configuration,
  definePlugin,
  from,
  NoConfig,
  project,
  settingKey,
  taskKey,
  warningsAbout,
} from '@lading/engine'
import { describe, expect, test } from 'vitest'
import { load, problems } from './harness.ts'

const Universal = config('Universal')
const [Debian, Docker, Arch] = ['Debian', 'Docker', 'Arch'].map((name) => config(name, { extends: [Universal] }))
const packageSummary = settingKey('packageSummary', 'Reworded since the first release.')
const layout = settingKey('layout', 'New.')
const smokeTest = taskKey('smokeTest', 'New.')
const release = taskKey('release', 'New.')
const publish = taskKey('publish', 'Pushes the image.')
const stage = taskKey('stage', 'Stages.')
const plugins = [
  definePlugin({
    name: 'BuiltIn',
    configs: [Universal, Debian, Docker, Arch],
    settings: [
      packageSummary.set('default'),
      layout.set('plain'),
      layout.in(Arch).set(from({ configuration }, (values) => `pacman in ${values.configuration}`)),
      smokeTest.set('built-in'),
      release.set(from({ smokeTest, layout: layout.in(Arch) }, (values) => `${values.smokeTest}, ${values.layout}`)),
      publish.in(Docker).set('pushed'),
      publish.in(NoConfig).set(publish.in(Docker)),
      stage.in(Docker).set('staged'),
      stage.in(NoConfig).set(stage.in(Docker)),
    ],
  }),
]
claimDeclarations()

const job = taskKey('job', '')

describe('which key a declaration is', () => {
  test('one with the released description is still the built-in key after that is reworded, and is told so', async () => {
    const again = settingKey('packageSummary', 'A one-line description. Default: `name`.')
    const { run, build } = await load({ plugins, settings: [again.set('mine'), job.set(packageSummary)] })
    expect(await run('job')).toBe('mine')
    expect(warningsAbout(build)).toEqual([expect.stringContaining("is taken for Lading's own packageSummary")])
  })

  test("no rewording of a built-in key can make it capture a build's own", async () => {
    const own = [settingKey('packageSummary', packageSummary.description), settingKey('layout', layout.description)]
    const settings = [own.map((key) => key.set('mine')), job.set(from({ packageSummary, layout }, Object.values))]
    expect(await (await load({ plugins, settings })).run('job')).toEqual(['default', 'plain'])
  })

  test('a key that a build declares twice is one key', async () => {
    const settings = [settingKey('port', 'A port.').set(80), job.set(settingKey('port', 'A port.'))]
    const { run, build } = await load({ settings })
    expect([await run('job'), warningsAbout(build)]).toEqual([80, []])
  })
})

describe('a new built-in leaves a build its name', () => {
  test.each(['smokeTest', 'smoke-test', 'SmokeTest'])('for a key called %s, in every spelling', async (name) => {
    const definition = { plugins, settings: [taskKey(name, 'Ours.').set('mine')] }
    const { runAll, build } = await load(definition)
    expect(await runAll('smokeTest', 'smoke-test', 'release')).toEqual(['mine', 'mine', 'built-in, pacman in Arch'])
    expect(build.definitions.listedKeys.filter((key) => /smoke/i.test(key.name))).toMatchObject([
      { description: 'Ours.' },
    ])
    expect(warningsAbout(build)).toEqual([])
    const overridden = await load(definition, { overrides: ['smokeTest=set'] })
    expect(await overridden.runAll(name, 'release')).toEqual(['set', 'built-in, pacman in Arch'])
  })

  const Own = config('Arch', { extends: [Universal] })
  test.each([
    ['the build lists', { configs: [Own] }],
    ['a plugin brings', { plugins: [...plugins, definePlugin({ name: 'Mine', configs: [Own] })] }],
    ['another extends', { configs: [config('Child', { extends: [Own] })] }],
    ['has another case', { configs: [config('arch')] }],
    ['has it as an alias', { configs: [config('Archive', { aliases: ['arch'] })] }],
  ])('for a configuration that %s', async (_how, definition) => {
    const { runAll } = await load({ plugins, ...definition })
    expect(await runAll('Arch/layout', 'arch:layout', 'LadingArch/layout')).toEqual([
      'plain',
      'plain',
      'pacman in LadingArch',
    ])
    const overridden = await load({ plugins, ...definition }, { overrides: ['Arch/layout=set'] })
    expect(await overridden.runAll('Arch/layout', 'release')).toEqual(['set', 'built-in, pacman in LadingArch'])
  })

  test('for a configuration that only lines name', async () => {
    const settings = [job.set(from({ a: layout.in(Own), b: configuration.in(Own) }, Object.values))]
    expect(await (await load({ plugins, settings })).run('job')).toEqual(['plain', 'Arch'])
  })

  test('and a build can use both configurations', async () => {
    const Child = config('Child', { extends: [Arch] })
    const settings = [layout.in(Own).set('mine'), layout.in(Arch).update((text) => `${text}!`)]
    const { runAll, build } = await load({ plugins, configs: [Own, Child], settings })
    expect(await runAll('Arch/layout', 'Child/layout')).toEqual(['mine', 'pacman in Child!'])
    expect(warningsAbout(build)).toEqual([])
  })

  test('for a project, and for a key that scopes another', async () => {
    const arch = taskKey('arch', '')
    const projects = [project('Arch', { plugins })]
    expect(await (await load({ plugins, projects })).run('Arch/layout')).toBe('plain')
    const scoped = await load({ plugins, settings: [arch.set(layout), layout.in(arch).set('mine')] })
    expect(await scoped.runAll('arch/layout', 'Arch/layout')).toEqual(['mine', 'mine'])
    const unscoped = await load({ plugins, settings: [arch.set('x86')] })
    expect(await unscoped.runAll('arch/layout', 'Arch/layout')).toEqual(['plain', 'pacman in Arch'])
  })

  test('but a released configuration is still one with any other of its name', async () => {
    const settings = [layout.in(config('Debian')).set('deb')]
    expect(await (await load({ plugins, settings })).run('Debian/layout')).toBe('deb')
  })
})

describe('a short form', () => {
  const announce = publish.update((done) => `${done} and announced`)
  const refusal = { remedy: 'Debian has no such task. It is defined as Docker/publish: ask for it there.' }

  test.each([
    ['on the command line', 'Debian/publish', []],
    ['with a line on the short form', 'Debian/publish', [announce]],
    ['with a line that builds on nothing', 'Debian/publish', [publish.in(Debian).update(String)]],
    ['by a dependency', 'job', [job.set(publish.in(Debian))]],
  ])('does not answer for another configuration that is asked for %s', async (_how, asked, settings) => {
    const { run } = await load({ plugins, settings })
    const message = expect.stringMatching(/Debian\/publish(, which)? is not defined/)
    expect(await problems(run(asked))).toMatchObject([{ ...refusal, message }])
  })

  test('that held everywhere in the first release still serves a dependency, with the lines on it', async () => {
    const { runAll, build } = await load({ plugins, settings: [announce, job.in(Debian).set(publish)] })
    const announced = 'pushed and announced'
    expect(await runAll('Debian/job', 'publish', 'Docker/publish')).toEqual([announced, announced, 'pushed'])
    expect(warningsAbout(build)).toEqual([])
    await expect(runAll('Debian/publish')).rejects.toThrow('Debian/publish is not defined')
  })

  test('that never did still does not', async () => {
    const { run } = await load({ plugins, settings: [job.in(Debian).set(stage)] })
    await expect(run('Debian/job')).rejects.toThrow('needs Debian/stage, which is not defined')
  })

  test("gives way to a build's own definition with no scope", async () => {
    expect(await (await load({ plugins, settings: [publish.set('mine')] })).run('Debian/publish')).toBe('mine')
  })
})
