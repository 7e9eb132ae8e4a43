import { expect, test } from 'vitest'
import { type ArgumentValues, jpackageArguments } from '../src/java/jdk-packager/arguments.ts'

const values: ArgumentValues = {
  type: 'installer',
  launcher: 'Notes',
  icon: '/p/Logo.ICO',
  jvmArgs: [],
  appArgs: [],
  properties: {},
  associations: [],
  jars: [{ path: '/p/a.jar', name: 'a.jar', layer: 'app' }],
  homepage: 'https://example.org',
  license: 'MIT',
  mainClass: 'Main',
  maintainer: 'Ops <ops@example.org>',
  hasRuntime: false,
  packageName: 'notes',
  packageSummary: '@work',
  scriptClasspath: ['*'],
  version: '1.2.3-rc1',
}

test.each([
  ['win32', '1.2.3', ['--win-menu', '--win-menu-group', 'Notes']],
  ['darwin', '1.2.3', []],
  [
    'linux',
    '1.2.3~rc1',
    [
      '--linux-package-name',
      'notes',
      '--linux-deb-maintainer',
      'ops@example.org',
      '--linux-rpm-license-type',
      'MIT',
      '--linux-shortcut',
    ],
  ],
])('on %s, jpackage gets a version that it accepts and the options of that system alone', (platform, version, own) => {
  expect(jpackageArguments(values, platform)).toEqual(
    [
      ['--name', 'Notes', '--app-version', version, '--description', '@@work', '--vendor', 'Ops', '--icon', 'icon.ico'],
      ['--input', 'app', '--resource-dir', 'resources', '--main-jar', 'lib/a.jar', '--main-class', 'Main'],
      ['--java-options', '-Djava.class.path=$APPDIR/lib/a.jar', '--about-url', 'https://example.org'],
      own,
    ].flat(),
  )
})

test('an app with no main class is refused', () => {
  expect(() => jpackageArguments({ ...values, mainClass: null }, 'linux')).toThrow('needs a jar and a main class')
})
