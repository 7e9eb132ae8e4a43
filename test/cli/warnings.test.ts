import { describe, expect, test } from 'vitest'
import { buildFile, createProject } from '#support/project.ts'
import * as lading from '../../packages/cli/src/index.ts'
import { withBuiltIns } from '../../packages/cli/src/load/load-build.ts'
import { inLoadOrder } from '../../packages/engine/src/declare/build.ts'
import { isLadingsOwn } from '../../packages/engine/src/declare/identity.ts'
import { claimDeclarations, warningsAbout } from '../../packages/engine/src/index.ts'

claimDeclarations()
const { definePlugin, from, settingKey, taskKey, sequential } = lading
const { Compile, Debian, Docker, Universal, DebianPlugin, JavaApp, UniversalPlugin } = lading
const { archiveName, debianSection, dockerExposedPorts, mainClass, maintainer, name, packageBin, version } = lading

async function warningsOf(definition) {
  const build = await withBuiltIns(lading.defineBuild(definition), { root: import.meta.dirname, version: 'test' })
  return warningsAbout(build).map((warning) => warning.replace(/^(\S+:\d+|plugin \w+): /, ''))
}

/** The same lines in plugins that are not Lading's own. Every project has Base already. */
const copies = new Map()
function copyOf(plugin) {
  if (plugin.name === 'Base') return plugin
  const { name, configs, settings, requires = [] } = plugin
  if (!copies.has(plugin)) copies.set(plugin, definePlugin({ name, configs, settings, requires: requires.map(copyOf) }))
  return copies.get(plugin)
}

const builtIns = new Map(Object.entries(lading).filter(([, { kind }]) => kind === 'plugin'))
const plugin = (name, settings, requires = []) => definePlugin({ name, settings, requires })

describe.each([
  ['Lading', (own) => own],
  ['a copy', copyOf],
])('with the plugins of %s', (_whose, use) => {
  const [debian, java, maven] = [DebianPlugin, JavaApp, lading.MavenPlugin].map(use)

  test('no standard build gets a warning', async () => {
    const builds = [
      ...builtIns.keys(),
      'JavaServer MavenPlugin AssemblyPlugin JlinkPlugin LauncherJarPlugin JDKPackagerPlugin',
      'JavaServer GradlePlugin ClasspathJarPlugin',
      'NodeServer DockerPlugin',
      'DebianPlugin RpmPlugin ServicePlugin',
    ].map((names) => names.split(' '))
    for (const names of [...builds, ...builds.filter(({ length }) => length > 1).map((list) => list.toReversed())]) {
      const plugins = names.map((exported) => use(builtIns.get(exported)))
      expect(await warningsOf({ edition: 2, plugins }), names.join()).toEqual([])
    }
  })

  test.each([
    ['Debian/packageBin', packageBin.in(Debian).update((deb) => deb)],
    ['Debian/packageBin', packageBin.in(Debian).set(sequential(name, packageBin.previous))],
    ['Debian/packageBin', packageBin.in(Debian).set('other.deb')],
    ['debianSection', debianSection.set('java')],
  ])('a line for %s is lost to a plugin that is listed later, and to no other', async (path, line) => {
    expect(await warningsOf({ plugins: [plugin('Mine', [line]), debian] })).toEqual([
      expect.stringContaining(
        `line for ${path} is hidden by plugin Debian, which loads later and sets it. List Mine after`,
      ),
    ])
    expect(await warningsOf({ plugins: [debian, plugin('Mine', [line])] })).toEqual([])
    expect(await warningsOf({ plugins: [plugin('Mine', [line], [debian]), debian] })).toEqual([])
  })

  test("a plugin may override another's choice, but is told when it is the one overridden", async () => {
    const mine = plugin('Mine', [name.set('orders'), maintainer.set('Ops <ops@example.org>')])
    expect(await warningsOf({ plugins: [maven, mine] })).toEqual([])
    expect(await warningsOf({ plugins: [mine, maven] })).toEqual([expect.stringContaining('line for name is hidden')])
  })

  test('two that exclude each other are named', async () => {
    const plugins = [lading.ClasspathJarPlugin, lading.LauncherJarPlugin].map(use)
    expect(await warningsOf({ plugins })).toEqual([expect.stringContaining('List ClasspathJar after LauncherJar')])
  })

  test.each([
    [mainClass.in(Compile).set('a.B'), 'nothing reads Compile/mainClass. Write mainClass.in(Universal)'],
    [
      version.in(Universal, lading.stage).set('1'),
      'nothing reads Universal/stage/version. Write version.in(Universal).',
    ],
    [archiveName.in(Debian).set('x'), 'nothing reads Debian/archiveName.'],
    [packageBin.update((zip) => zip), 'this line does not reach Universal/packageBin.'],
  ])("a plugin's line that nothing reads gets the warning that the build's would: %#", async (line, warning) => {
    const expected = [expect.stringContaining(warning)]
    expect(await warningsOf({ plugins: [java, plugin('Mine', [line])] })).toEqual(expected)
    expect(await warningsOf({ plugins: [java], settings: [line] })).toEqual(expected)
  })

  test("a plugin's line below every format's own default is unread", async () => {
    const mine = plugin('Mine', [lading.defaultLinuxInstallLocation.in(Universal).set('/srv')])
    expect(await warningsOf({ plugins: [use(lading.DockerPlugin), mine] })).toContainEqual(
      expect.stringContaining('Write defaultLinuxInstallLocation.in(Docker).'),
    )
  })

  test('a plugin may prepare for a format that is not loaded, and a build may replace what a plugin does', async () => {
    const mine = plugin('Mine', [dockerExposedPorts.append(80), version.in(Docker).set('1')])
    const settings = [packageBin.in(Debian).set(from({}, () => 'x'))]
    expect(await warningsOf({ plugins: [debian, mine], settings })).toEqual([])
  })
})

test('every built-in plugin is known as one, which spares a standard build the search for unread lines', () => {
  expect(inLoadOrder([...builtIns.values()]).flatMap((one) => (isLadingsOwn(one) ? [] : [one.name]))).toEqual([])
})

test('of two plugins that set one key, the later is silent only if it requires the earlier', async () => {
  const first = plugin('First', [version.set('1')])
  expect(await warningsOf({ plugins: [first, plugin('Second', [version.set('2')])] })).toEqual([
    expect.stringContaining('hidden by plugin Second'),
  ])
  expect(await warningsOf({ plugins: [plugin('Second', [version.set('2')], [first])] })).toEqual([])
})

test("a plugin's own configuration and tasks count as asked for", async () => {
  const Prod = lading.config('Prod', { extends: [Universal] })
  const [report, mail] = [taskKey('report', ''), taskKey('mail', '')]
  const settings = [
    name.in(Prod).set('prod'),
    report.set(name),
    report.in(Prod).set(version),
    mail.set(report.in(Universal)),
  ]
  const mine = definePlugin({ name: 'Mine', requires: [JavaApp], configs: [Prod], settings })
  expect(await warningsOf({ plugins: [mine] })).toEqual([])
})

describe('keys of one name', () => {
  test("a build's own `version` is said not to be Lading's, unless Lading's is not in the build", async () => {
    const settings = [settingKey('version', 'Ours.').set('2'), settingKey('rpmRelease', 'Ours.').set('2')]
    expect(await warningsOf({ plugins: [UniversalPlugin], settings })).toEqual([
      expect.stringMatching(/^this key is not Lading's own version\..* Import version from 'lading'/),
    ])
  })

  test('a key that was declared again with other words is told from two that are both in use', async () => {
    const [port, again] = [settingKey('port', 'The port.'), settingKey('port', 'A port.')]
    const serving = (name, key) => plugin(name, [key.set(80), taskKey(name, '').set(key)])
    expect(await warningsOf({ plugins: [serving('web', port)], settings: [again.set(81)] })).toEqual([
      expect.stringMatching(/^this key is not the port of warnings.test.ts:\d+, whose description differs/),
    ])
    expect(await warningsOf({ plugins: [serving('web', port), serving('admin', again)] })).toEqual([])
  })
})

describe('the command line', () => {
  const stderrOf = (args, settings = '', rest = '') =>
    createProject({
      'build.config.ts': buildFile(`plugins: [UniversalPlugin], ${rest} settings: [${settings}]`),
    }).attempt(args.split(' ')).stderr

  test.each([
    ['Debian/packageBin', '', /no configuration Debian\.\n.*Add DebianPlugin to/],
    ['assembly', '', /no key named assembly.*\n.*Add AssemblyPlugin to/],
    ['name', "version.in(Rpm).set('1')", /nothing reads Rpm\/version\. Add RpmPlugin to/],
    ['name', 'dockerExposedPorts.append(80)', /Add DockerPlugin, or remove the line/],
    ['name', 'name.set(debianSection)', /needs debianSection, which is not defined[\s\S]*Add DebianPlugin to/],
    ['rpmRelease', 'rpmRelease.update(String)', /no earlier value[\s\S]*or add RpmPlugin\./],
    ['lib/Rpm/name', '', /project lib has no such configuration\.\n.*Add RpmPlugin to that project/],
  ])('names the forgotten plugin: %s with %j', (args, settings, message) => {
    const projects = "projects: [project('lib'), project('app', { plugins: [RpmPlugin] })],"
    expect(stderrOf(args, settings, args.startsWith('lib/') ? projects : '')).toMatch(message)
  })

  test('gives the line of a plugin that is hidden', () => {
    const project = createProject({
      'build.config.ts': buildFile(
        'plugins: [Signing, DebianPlugin]',
        "\nconst Signing = definePlugin({ name: 'Signing', settings: [packageBin.in(Debian).update(String)] })",
      ),
    })
    expect(project.attempt(['name']).stderr).toMatch(/^warning: build.config.ts:2: .* hidden by plugin Debian.*\n$/)
  })

  test('suggests keys, aliases and commands in one sentence, the nearest first', () => {
    expect(stderrOf('dsit').match(/Did you mean .*?\?/g)).toEqual(['Did you mean dist?'])
    expect(stderrOf('shipp', '', "aliases: { ship: 'dist' },").match(/Did you mean \w+/g)).toEqual([
      'Did you mean ship',
    ])
  })

  test('says that a function given to a setting needs from()', () => {
    expect(stderrOf('version', "version.set(() => '2')")).toContain('version.set(from({}, () => ...))')
  })
})
