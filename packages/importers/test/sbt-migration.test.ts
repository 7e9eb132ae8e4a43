import { join } from 'node:path'
import { expect, test } from 'vitest'
import { type Files, tempDirectory } from '#support/files.ts'
import { carryFiles } from '../src/sbt/carry-files.ts'
import { carryImage } from '../src/sbt/carry-image.ts'
import { carryLauncher } from '../src/sbt/carry-launcher.ts'
import { carryLinux } from '../src/sbt/carry-linux.ts'
import { Migration } from '../src/sbt/migration.ts'

/** A project whose build has a line for each of the values. */
function migrationOf(values: Record<string, unknown>, directory = tempDirectory()) {
  const lines = Object.keys(values).map((question) => {
    const [config, key] = question.split('/')
    return { config, key, task: null, isSbts: false, place: 'build.sbt:1' }
  })
  const all = { '*/version': '1.0', '*/target': join(directory, 'target'), ...values }
  return new Migration({ ref: 'app', id: 'app', directory, needs: [], plugins: [], values: all, lines })
}

const inBoth = (values: Record<string, unknown>) =>
  Object.fromEntries(
    ['debian', 'rpm'].flatMap((format) => Object.entries(values).map(([key, value]) => [`${format}/${key}`, value])),
  )
const written = ({ settings }: Migration, key: string) => settings.find((setting) => setting.key === key)?.args
const empty = (...paths: string[]): Files => Object.fromEntries(paths.map((path) => [path, '']))

test.each([
  ['Systemd', 'retries', 3, undefined, true],
  ['Systemd', 'termTimeout', 5, undefined, true],
  ['Systemd', 'startRunlevels', null, undefined, true],
  ['Systemd', 'killTimeout', 90, [90], false],
  ['Upstart', 'retries', 0, undefined, false],
  ['Upstart', 'retries', 3, [3], false],
])('under %s, %s of %s means what it meant', (serverLoader, key, value, args, isNoted) => {
  const migration = migrationOf(inBoth({ serverLoader, [key]: value }))
  carryLinux(migration, 'app', true)
  expect(written(migration, key)).toEqual(args)
  expect(migration.notes.some((note) => note.startsWith(key))).toBe(isNoted)
})

test.each([
  ['1001', undefined],
  [null, ['0:0']],
])('an image of the user root and the uid %s runs as it did', (uid, args) => {
  const migration = migrationOf({ 'docker/daemonUser': 'root', 'docker/daemonUserUid': uid })
  carryImage(migration, 'app', false)
  expect(written(migration, 'dockerUser')).toEqual(args)
})

test('an ini that javaOptions replaced is named', () => {
  const directory = tempDirectory(empty('src/universal/conf/application.ini'))
  const migration = migrationOf({ 'universal/javaOptions': ['-Da=1'] }, directory)
  carryLauncher(migration)
  expect(migration.notes).toEqual([expect.stringContaining('application.ini, which now applies too')])
})

test("a script that the build's own task makes is named, and the plugin's is not", () => {
  const directory = tempDirectory()
  const mappings = [
    ['target/universal/scripts/bin/app', 'bin/app'],
    ['target/universal/tmp/conf/application.ini', 'conf/application.ini'],
    ['target/tool', 'bin/tool'],
  ].map(([source, to]) => [join(directory, source), to])
  const migration = migrationOf({ 'universal/mappings': mappings }, directory)
  carryFiles(migration, 'app')
  expect(migration.notes).toEqual([expect.stringContaining('makes bin/tool. ')])
})

test("a Linux package's own settings file, modes and built files are named", () => {
  const mapped = [
    ['target/universal/scripts/bin/app', '/usr/share/app/bin/app', '0755'],
    ['target/app.jar', '/usr/share/app/lib/app.jar', '0644'],
    ['target/universal/tmp/etc/default/app', '/etc/default/app', '644'],
    ['defaults', '/etc/default/app', '644'],
    ['src/universal/conf/secret', '/usr/share/app/conf/secret', '600'],
    ['target/notes', '/usr/share/app/notes', '0644'],
  ]
  const directory = tempDirectory(empty(...mapped.map(([source]) => source)))
  const linuxPackageMappings = mapped.map(([source, to, mode]) => [
    [[join(directory, source), to]],
    ['root', 'root', mode, 'false', false],
    false,
  ])
  const migration = migrationOf(inBoth({ linuxPackageMappings, defaultLinuxInstallLocation: '/usr/share' }), directory)
  carryFiles(migration, 'app')
  expect([...new Set(migration.notes)]).toEqual([
    expect.stringContaining('To keep defaults, name it in linuxEtcDefaultTemplate'),
    expect.stringContaining('makes /usr/share/app/notes. '),
    expect.stringContaining('gives /usr/share/app/conf/secret the mode 600'),
    expect.stringContaining('whether /usr/share/app/conf/secret is configuration'),
  ])
})

test('jars and folders that the build adds or takes out are carried or named', () => {
  const directory = tempDirectory(empty('spool/.keep'))
  const jars = (...names: string[]) => names.map((name) => [`/cache/${name}.jar`, `lib/${name}.jar`])
  const migration = migrationOf(
    {
      'universal/mappings': [...jars('kept', 'agent'), [join(directory, 'spool'), 'spool']],
      '*/scriptClasspathOrdering': jars('kept', 'dropped'),
      ...inBoth({ linuxPackageSymlinks: [] }),
    },
    directory,
  )
  carryFiles(migration, 'app')
  expect(written(migration, 'mappings')).toEqual([
    { '()': ['file', expect.stringContaining('cache/agent.jar'), 'lib/agent.jar'] },
    { '()': ['emptyDirectory', 'spool'] },
  ])
  expect([...new Set(migration.notes)]).toEqual([
    expect.stringContaining('leaves out lib/dropped.jar.'),
    expect.stringContaining('no link at /usr/bin/'),
  ])
})
