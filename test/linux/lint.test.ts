import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { H2, mavenJar } from '#support/maven.ts'
import { checkout } from '#support/project.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { GENERATED_SCRIPT, linuxProject, packages, rpmQuery } from './support.ts'

const tagsIn = (report: string, level: string) =>
  [...new Set(report.match(new RegExp(`(?<=^${level}: app: |^app.noarch: ${level}: )\\S+`, 'gm')))].sort()

describeWith(['lintian', 'rpmlint', 'shellcheck', 'mvn'], 'the checkers, given a Java server', () => {
  let project: ReturnType<typeof linuxProject>

  beforeAll(() => {
    const settings = `appJar.set(${JSON.stringify(mavenJar(H2))}), mainClass.set('org.h2.tools.Server'), ${GENERATED_SCRIPT}`
    project = linuxProject(settings, { 'src/universal/conf/app.conf': 'a=1\n' }, 'JavaServer')
  })

  test('lintian finds only conffiles in /usr under the default layout, which can be accepted', () => {
    const { status, stderr } = project.attempt(['lintian'])
    expect(tagsIn(stderr, 'E')).toEqual(['file-in-usr-marked-as-conffile', 'non-etc-file-marked-as-conffile'])
    expect(stderr).toContain("linuxConfigLayout.set('etc')")
    expect(status).toBe(1)
    const options = JSON.stringify(['--check-part', 'conffiles', '--suppress-tags', tagsIn(stderr, 'E').join()])
    expect(project.attempt(['--set', `lintianOptions=${options}`, 'lintian']).status).toBe(0)
  })

  test.each([
    ['systemd', 'gzip'],
    ['systemv', 'zstd'],
  ])('lintian finds no error under the etc layout, with %s and %s', (loader, codec) => {
    const { status, stderr } = project.attempt([
      '--set',
      'linuxConfigLayout=etc',
      '--set',
      `serverLoading=${loader}`,
      '--set',
      `debianCompression=${codec}`,
      'lintian',
    ])
    expect(tagsIn(stderr, 'E')).toEqual([])
    expect(tagsIn(stderr, 'W')).toContain('no-manual-page')
    expect(status).toBe(0)
  })

  test('rpmlint says only what the manual lists', () => {
    const { status, stderr } = project.attempt(['rpmLint'])
    expect(tagsIn(stderr, 'E')).toEqual(['no-signature'])
    const manual = readText(checkout, 'docs/rpm.md')
    expect(tagsIn(stderr, 'W').filter((tag) => !manual.includes(`\`${tag}\``))).toEqual([])
    expect(status).toBe(0)
    expect(project.attempt(['--set', 'rpmLintOptions=["--strict"]', 'rpmLint']).status).toBe(1)
  })

  test.each(['systemd', 'systemv', 'upstart'])('shellcheck passes every script for %s', (loader) => {
    const { deb, rpm } = packages(project, `serverLoading=${loader}`)
    const scriptlets = ['PREIN', 'POSTIN', 'PREUN', 'POSTUN', 'POSTTRANS']
    const directory = tempDirectory(
      Object.fromEntries(scriptlets.map((tag) => [tag, rpmQuery(rpm, '--qf', `%{${tag}}`)])),
    )
    run('dpkg-deb', ['--raw-extract', deb, join(directory, 'deb')])
    const inDeb = ['preinst', 'postinst', 'prerm', 'postrm'].map((name) => `DEBIAN/${name}`)
    inDeb.push('usr/share/app/libexec/run-service', ...(loader === 'systemv' ? ['etc/init.d/app'] : []))
    const files = [...scriptlets, ...inDeb.map((path) => `deb/${path}`)]
    expect(attempt('shellcheck', ['-s', 'sh', ...files], { cwd: directory })).toMatchObject({ status: 0, stdout: '' })
  })
})
