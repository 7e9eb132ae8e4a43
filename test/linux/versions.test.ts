import { basename } from 'node:path'
import { expect, test } from 'vitest'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { linuxProject } from './support.ts'

const SHOW = ['Debian/debianVersion', 'Rpm/rpmVersion', 'Rpm/rpmRelease', 'Arch/archVersion'].flatMap((key) => [
  'show',
  key,
])

test("package.json's version is SemVer, which is warned of without edition 2, and the build's own is not", () => {
  const spelled = (edition: number, ...flags: string[]) => {
    const { stdout, stderr } = createProject({
      'package.json': '{ "name": "app", "version": "1.0.1-2" }',
      'build.config.ts': buildFile(`edition: ${edition}, plugins: [NodeApp]`),
    }).attempt([...flags, ...SHOW])
    return [stdout.trim().replaceAll('\n', ' '), stderr.includes('linuxStrictVersions.set(true)')]
  }
  expect(spelled(1)).toEqual(['1.0.1-2 1.0.1 2 1.0.1A2', true])
  expect(spelled(2)).toEqual(['1.0.1~2 1.0.1~~2 1 1.0.1A2', false])
  expect(spelled(1, '--set', 'version=1.0.1-3')).toEqual(['1.0.1-3 1.0.1 3 1.0.1.r3', false])
  expect(spelled(1, '--set', 'versionScheme=maven')).toEqual(['1.0.1-2 1.0.1 2 1.0.1.r2', false])
})

test('a dated snapshot is warned of, unless the build spells it, and a plain one is not', () => {
  const warnings = (settings: string) =>
    linuxProject(settings).attempt(['all', 'Debian/packageBin', 'Rpm/packageBin']).stderr
  const dated = "version.set('1.0-20260102.030405-7')"
  expect(warnings(dated)).toContain('spells it 1.0~snapshot.20260102.030405.7.')
  expect(warnings(`${dated}, debianVersion.set('1'), rpmVersion.set('1'), rpmRelease.set('1')`)).not.toContain(
    'outrank',
  )
  expect(warnings("version.set('1.0.CR1-SNAPSHOT')")).not.toContain('outrank')
})

test.each([
  ['1.0.0-rc10', 'semver', 'SemVer compares the "rc10" of 1.0.0-rc10 as text'],
  ['1.0b2', 'maven', 'write 1.0-b2.'],
  ['1.0.0-rc9.20260102.3f2a1b9', 'semver', ''],
])('%s in %s gives the warning "%s" in any format', (version, scheme, warning) => {
  const settings = `version.set('${version}'), versionScheme.set('${scheme}'), linuxStrictVersions.set(true)`
  const project = linuxProject(settings, {}, 'DebianPlugin, ArchPlugin')
  for (const key of ['Debian/debianVersion', 'Arch/archVersion']) {
    expect(project.attempt(['show', key]).stderr).toEqual(warning && expect.stringContaining(warning))
  }
})

describeWith(['git'], 'in git', () => {
  test('a tag that the commits before it outrank is warned of', () => {
    const project = linuxProject()
    const commit = 'git -c user.name=a -c user.email=a@example.org commit -q --allow-empty -m a'
    run('sh', ['-ec', `git init -q; ${commit}; git tag v1.0; git tag 2-rc.1; for n in 1 2 3; do ${commit}; done`], {
      cwd: project.dir,
    })
    const advice = (version: string) =>
      /use (\S+),/.exec(project.attempt(['--set', `version=${version}`, 'show', 'Debian/debianVersion']).stderr)?.[1]
    const [overtaken, sound] = [
      ['1.0-1', '2-rc.1.2'],
      ['1.0-2', '2-rc.1.3', '1.1-1'],
    ]
    expect(overtaken.map(advice)).toEqual(['1.0-2', '2-rc.1.3'])
    expect(sound.filter(advice)).toEqual([])
  })
})

test('the first revision is more than none in a strict rpm, and otherwise the build says that it is not', () => {
  const project = linuxProject("version.set('1.0-1')")
  expect(project.attempt(['Rpm/packageBin']).stderr).toContain('As an rpm, 1.0-1 does not upgrade 1.0.')
  expect(project.lading('--set', 'linuxStrictVersions=true', 'show', 'Rpm/rpmRelease')).toBe('1.0')
})

test.each([
  ["rpmRelease.set('2.el9')", 'app-1.0.r3-2.el9.noarch.rpm'],
  ["rpmRelease.update((release) => release + '.el9')", 'app-1.0-3.el9.noarch.rpm'],
  ["rpmVersion.set('7')", 'app-7-3.noarch.rpm'],
])('with %s, the revision is kept', (settings, name) => {
  expect(basename(linuxProject(`version.set('1.0-3'), ${settings}`).lading('Rpm/packageBin'))).toBe(name)
})

test('an epoch is in no file name', () => {
  const project = linuxProject(
    "version.set('1:2.0'), dockerBaseImage.set('scratch')",
    {},
    'DebianPlugin, RpmPlugin, ArchPlugin, DockerPlugin',
  )
  const files = project.lading(
    'all',
    ...['Universal', 'Debian', 'Rpm', 'Arch', 'Docker'].map((format) => `${format}/packageBin`),
  )
  expect(files.split('\n').map((file) => basename(file))).toEqual([
    'app-2.0.zip',
    'app_2.0_all.deb',
    'app-2.0-1.noarch.rpm',
    'app-2.0-1-any.pkg.tar.zst',
    'app-2.0.tar',
  ])
})
