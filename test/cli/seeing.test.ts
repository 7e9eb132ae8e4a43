import { existsSync } from 'node:fs'
import { expect, test } from 'vitest'
import { buildFile, createProject } from '#support/project.ts'

const layered = () =>
  createProject({
    'src/universal/a': '',
    'build.config.ts': buildFile(
      `plugins: [UniversalPlugin], configs: [Prod], aliases: { release: ['clean', 'dist'] }, projects: [project('lib')], settings: [
        version.in(ThisBuild).set('1'),
        version.set('2'),
        version.in(Prod).update({ name }, (v, { name }) => v + name),
        name.set('app'),
      ], environments: { live: [version.set('3')] }`,
      "const Prod = config('Prod', { extends: [Universal] })",
    ),
  })

test('inspect says where a value comes from', () => {
  expect(layered().lading('--env', 'live', 'inspect', 'Prod/packageBin/version')).toBe(
    `Prod/packageBin/version (setting)
  The application's version. Default: \`0.1.0-SNAPSHOT\`.
Value:
  3app
Defined by:
  Prod/version  update  build.config.ts:5 (project root)
Builds on:
  version  set  build.config.ts:7 (environment live)
Shadows:
  version            set  build.config.ts:4 (project root)
  ThisBuild/version  set  build.config.ts:3 (ThisBuild)
  version            set  plugin Base
Depends on:
  Prod/name
Lookup order:
  Prod/packageBin/version
  Prod/version
  Universal/packageBin/version
  Universal/version
  packageBin/version
  version
  in each: --set, environment, project, ThisBuild, plugins`,
  )
})

test('inspect runs no task, and explains a setting that fails', () => {
  const project = layered()
  expect(JSON.parse(project.lading('inspect', 'Universal/packageBin', '--json')).dependencies).toContain(
    'Universal/archiveName',
  )
  expect(existsSync(project.path('target'))).toBe(false)
  project.write({ 'build.config.ts': buildFile('settings: [version.set(1)]') })
  expect(project.lading('inspect', 'version')).toMatch(/fails: .*cannot be 1[\s\S]*build\.config\.ts:2/)
})

test('tree draws the graph, also for Graphviz', () => {
  const project = layered()
  expect(project.lading('tree', 'Prod/archiveName').split('\n')).toEqual([
    'Prod/archiveName',
    '├─ Prod/packageName',
    '│  └─ Prod/name',
    '└─ Prod/version',
    '   └─ Prod/name',
  ])
  const dot = project.lading('tree', 'Prod/archiveName', '--dot')
  const id = (label) => new RegExp(`(\\w+) \\[label="${label}"`).exec(dot)[1]
  expect(dot).toMatch(/^digraph build \{[\s\S]*\}$/)
  expect(dot).toContain(`${id('Prod/version')} -> ${id('Prod/name')}`)
  expect(dot.match(/->/g)).toHaveLength(4)
})

test('tasks, settings, projects and plugins list with descriptions', () => {
  const project = layered()
  expect(project.lading('tasks')).toMatch(
    /^clean +Removes what Lading wrote[\s\S]*^release +An alias for: clean; dist/m,
  )
  expect(project.lading('settings')).toMatch(/^version +The application's version/m)
  expect(project.lading('settings')).not.toMatch(/^clean/m)
  expect(project.lading('projects')).toMatch(/^root +in \.; the default; aggregates lib; .*Prod\nlib +in lib/)
  expect(project.lading('plugins')).toMatch(/^Universal +Stage.*\(in root\)$/m)
})

test('--verbose says why each task ran or did not', () => {
  const project = layered()
  const why = () => project.attempt(['--verbose', 'dist']).stderr
  expect(why()).toMatch(/validatePackage runs: Universal\/packageBin needs it[\s\S]*packageBin runs: no earlier run/)
  expect(why()).toContain('Universal/packageBin is skipped: nothing changed')
  project.write({ 'src/universal/a': 'edited' })
  expect(why()).toContain('Universal/packageBin runs: the value of packageContents changed')
})

const warningsFor = (settings, rest = '') =>
  createProject({
    'build.config.ts': buildFile(
      `plugins: [UniversalPlugin], ${rest} settings: [${settings}]`,
      "const Prod = config('Prod', { extends: [Universal] }), own = settingKey('own', ''), job = taskKey('job', '')",
    ),
  }).attempt(['show', 'root/baseDirectory']).stderr

test.each([
  ["name.in(Universal, packageBin).set('x')", 'nothing reads Universal/packageBin/name. Write name.in(Universal).'],
  [
    "archiveName.in(stage).set('x')",
    'nothing reads stage/archiveName. Write archiveName.in(Universal), or archiveName with no scope.',
  ],
  [
    "version.in(Prod).set('x')",
    'nothing reads Prod/version. Add the plugin that brings Prod, or list it in the build\'s "configs".',
  ],
  [
    "appJar.set('x')",
    'nothing reads appJar. No plugin in this build uses that key. Add JavaLibrary, or remove the line.',
  ],
  [
    'own.in(Docs).set(1), own.set(2), archiveName.in(Src).set(from({ own }, String)), job.set(1)',
    'nothing reads Docs/own. Write own.in(Src), or own with no scope.',
  ],
])('%s gets a warning that names a scope that works', (settings, warning) => {
  expect(warningsFor(settings)).toBe(`warning: build.config.ts:2: ${warning}\n`)
})

test.each([
  "mappings.in(Universal, packageZipTarball).append(text('', 'a')), topLevelDirectory.in(Docs).set(null)",
  "version.in(Prod).set('1'), version.in(Prod).set('2'), maintainer.in(ThisBuild).set('m'), own.set(1)",
  'own.in(Prod).set(1), job.set(from({ own }, () => {}))',
  'own.in(Prod).set(1), name.in(Docs).set(own.in(Docs)), own.in(Docs).set("d"), job.set(dynamic({}, () => own.in(Prod)))',
])('%s gets no warning', (settings) => {
  expect(warningsFor(settings, 'configs: [Prod],')).toBe('')
})

test('a server build is warned of the usual slips, and of nothing else', () => {
  const project = createProject({
    'build.config.ts': buildFile(`plugins: [JavaServer], settings: [
      mainClass.in(Compile).set('a.B'),
      archiveName.in(Debian).set('x'),
      packageBin.update((zip) => zip),
      name.in(Debian).set('srv'), debianSection.in(Debian).set('java'), rpmRelease.in(Rpm).set('2'), daemonUser.in(Linux).set('u'),
      maintainer.in(Windows).set('m'), dockerExposedPorts.in(Docker).append(80), javacOptions.in(Compile).append('-g'),
      javaOptions.in(Universal).append('-Xmx1g'), stage.in(Debian).update((path) => path), mappings.in(Compile).append(text('', 'a')),
    ]`),
  })
  expect(project.attempt(['show', 'baseDirectory']).stderr.trim().split('\n')).toEqual([
    'warning: build.config.ts:5: this line does not reach Universal/packageBin. Write packageBin.in(Universal).',
    'warning: build.config.ts:3: nothing reads Compile/mainClass. Write mainClass.in(Universal), or mainClass with no scope.',
    'warning: build.config.ts:4: nothing reads Debian/archiveName. Write archiveName.in(Universal), or archiveName with no scope.',
  ])
})

test('an environment or --set that loses to a narrower scope gets a warning', () => {
  const project = createProject({
    'build.config.ts': buildFile(`plugins: [UniversalPlugin],
      settings: [version.in(Universal).set('1'), mappings.in(Universal).append(text('dev', 'conf'))],
      environments: { prod: [mappings.append(text('prod', 'conf'))] }`),
  })
  const { stderr } = project.attempt(['--env', 'prod', '--set', 'version=9', 'dist'])
  expect(stderr).toContain('warning: --set: version loses to Universal/version at build.config.ts:3')
  expect(stderr).toMatch(/warning: conf: .* Give build\.config\.ts:4 the narrower scope of build\.config\.ts:3/)
})

test('a hidden key works, and is neither listed nor suggested', () => {
  const project = createProject({
    'build.config.ts': buildFile(
      "settings: [plumbing.set('lead'), plumbed.set(plumbing), draining.set('dry')]",
      `const plumbing = settingKey('plumbing', 'Connects.', undefined, { hidden: true })
       const draining = taskKey('draining', 'Connects.', undefined, { hidden: true })
       const plumbed = settingKey('plumbed', 'Shown.')`,
    ),
  })
  expect(project.lading('--set', 'plumbing=copper', 'plumbed', 'draining')).toBe('copper\ndry')
  const listed = project.lading('tasks', 'settings')
  expect(listed).toContain('plumbed')
  expect(listed).not.toMatch(/plumbing|draining/)
  expect(project.attempt(['plumbin']).stderr).toContain('Did you mean plumbed? ')
})
