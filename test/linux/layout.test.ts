import { mkdirSync, symlinkSync } from 'node:fs'
import { expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { describeWith } from '#support/tools.ts'
import { debControl, debFile, debFiles, linuxProject, packages, rpmQuery } from './support.ts'

const APP = {
  'src/universal/bin/app.bat': '',
  'src/universal/bin/script': '',
  'src/universal/conf/app.conf': 'a=1\n',
  'src/universal/lib/data': '',
  'src/universal/man/man1/app.1': '.TH APP 1\n',
  'src/linux/etc/cron.daily/app': '#!/bin/sh\n',
  'src/linux/etc/nginx/conf.d/app.conf': '',
  'src/linux/usr/share/man/man5/app.conf.5': '.TH APP.CONF 5\n',
}

describeWith(['dpkg-deb', 'rpm', 'tar', 'gzip'], 'the Linux layout', () => {
  // An upgrade finds conffiles by these paths, so they can never change.
  test('by default', () => {
    const { deb, rpm } = packages(linuxProject('', APP))
    expect(debFiles(deb)).toEqual([
      'lrwxrwxrwx root/root /etc/app -> /usr/share/app/conf',
      '-rwxr-xr-x root/root /etc/cron.daily/app',
      '-rw-r--r-- root/root /etc/nginx/conf.d/app.conf',
      'lrwxrwxrwx root/root /usr/bin/app -> ../share/app/bin/app',
      'lrwxrwxrwx root/root /usr/bin/app-script -> ../share/app/bin/script',
      '-rwxr-xr-x root/root /usr/share/app/bin/app',
      '-rwxr-xr-x root/root /usr/share/app/bin/script',
      '-rw-r--r-- root/root /usr/share/app/conf/app.conf',
      '-rw-r--r-- root/root /usr/share/app/lib/data',
      '-rw-r--r-- root/root /usr/share/app/man/man1/app.1.gz',
      '-rw-r--r-- root/root /usr/share/doc/app/changelog.gz',
      '-rw-r--r-- root/root /usr/share/doc/app/copyright',
      'lrwxrwxrwx root/root /usr/share/man/man1/app.1.gz -> ../../app/man/man1/app.1.gz',
      '-rw-r--r-- root/root /usr/share/man/man5/app.conf.5.gz',
    ])
    expect(debFile(deb, '/usr/share/app/man/man1/app.1.gz')).toBe('.TH APP 1\n')
    const configuration = '/etc/cron.daily/app\n/etc/nginx/conf.d/app.conf\n/usr/share/app/conf/app.conf'
    expect([debControl(deb, 'conffiles').trim(), rpmQuery(rpm, '-c')]).toEqual([configuration, configuration])
    expect(rpmQuery(rpm, '-d')).toBe('/usr/share/app/man/man1/app.1.gz\n/usr/share/man/man5/app.conf.5.gz')
    expect(rpmQuery(rpm, '-lv').match(/(?<=^d.* )\/.*/gm)).toEqual(
      ['', '/bin', '/conf', '/lib', '/man', '/man/man1'].map((path) => `/usr/share/app${path}`),
    )
  })

  test('moved, with the link turned round', () => {
    const project = linuxProject(
      `linuxConfigLayout.set('etc'), defaultLinuxInstallLocation.set('/opt/acme/'), defaultLinuxConfigLocation.set('/etc/opt'),
       mappings.append(file('src/universal/lib/data', 'conf/fixed', { config: false }), text('', 'conf/reset', { config: 'replace' })),
       linuxPackageMappings.append(text('', '/opt/acme/app/conf/late', { user: 'daemon', group: 'adm', mode: 0o640 })),
       linuxPackageSymlinks.remove(symlink('any', '/usr/bin/app')), linuxPackageSymlinks.append(symlink('app', '/opt/acme/now'))`,
      { 'src/universal/lib/data': '' },
    )
    mkdirSync(project.path('src/universal/conf'))
    symlinkSync('../lib/data', project.path('src/universal/conf/data'))
    const { deb, rpm } = packages(project)
    expect(debFiles(deb).filter((line) => !line.includes('/doc/'))).toEqual([
      'lrwxrwxrwx root/root /etc/opt/app/data -> /opt/acme/app/lib/data',
      '-rw-r--r-- root/root /etc/opt/app/fixed',
      '-rw-r----- daemon/adm /etc/opt/app/late',
      '-rw-r--r-- root/root /etc/opt/app/reset',
      '-rwxr-xr-x root/root /opt/acme/app/bin/app',
      'lrwxrwxrwx root/root /opt/acme/app/conf -> /etc/opt/app',
      '-rw-r--r-- root/root /opt/acme/app/lib/data',
      'lrwxrwxrwx root/root /opt/acme/now -> app',
    ])
    expect(rpmQuery(rpm, '--qf', '[%{FILENAMES} %{FILEUSERNAME} %{FILEFLAGS:fflags}\n]').match(/^\/etc.*\S/gm)).toEqual(
      [
        ...['/etc/opt/app root', '/etc/opt/app/data root', '/etc/opt/app/fixed root'],
        ...['/etc/opt/app/late daemon cn', '/etc/opt/app/reset root c'],
      ],
    )
  })

  test("follows a name that is the deb's alone, and takes nothing that is the zip's alone", () => {
    const settings = `name.in(Debian).set('My_Sérver'), mappings.in(Universal, packageBin).append(text('', 'zip-only')),
      executableScriptName.set('app'), mappings.append(text('', 'logs/.keep'))`
    const { deb, rpm } = packages(linuxProject(settings, {}, 'ServicePlugin'))
    expect(debFiles(deb).map((line) => line.replace(/^\S+ \S+ /, ''))).toEqual([
      '/etc/default/my-server',
      '/usr/bin/app -> ../share/my-server/bin/app',
      '/usr/lib/systemd/system-preset/80-my-server.preset',
      '/usr/lib/systemd/system/my-server.service',
      '/usr/share/doc/my-server/changelog.gz',
      '/usr/share/doc/my-server/copyright',
      '/usr/share/my-server/bin/app',
      '/usr/share/my-server/libexec/run-service',
      '/usr/share/my-server/logs -> /var/log/my-server',
      '/var/log/my-server/.keep',
    ])
    expect(debFile(deb, '/usr/lib/systemd/system/my-server.service')).toContain('\nUser=my-server\n')
    expect(rpmQuery(rpm, '-l')).not.toMatch(/server|zip-only/)
  })
})

test('the same inputs give the same bytes anywhere', () => {
  const build = (env) => {
    const project = linuxProject('', APP, 'ServicePlugin')
    const { stdout } = project.attempt(['all', 'Debian/packageBin', 'Rpm/packageBin', 'genChanges'], { env })
    return stdout.trim().split('\n').map(sha256)
  }
  const first = build({ TZ: 'UTC', PATH: '' })
  expect(first).toHaveLength(3)
  expect(build({ TZ: 'Pacific/Kiritimati', LC_ALL: 'tr_TR.UTF-8' })).toEqual(first)
})

test('all that is wrong with a deb is told at once', () => {
  const project = linuxProject(
    `maintainer.set(null), maintainerScripts.in(Debian).append({ post: 'true' }),
     linuxPackageMappings.append(text('', 'etc/x'), text('', '/opt/a\\nb'), emptyDirectory('/var/log', { user: 'app' }))`,
  )
  const { status, stderr } = project.attempt(['Debian/packageBin'])
  expect(status).toBe(1)
  for (const part of [
    "maintainer.set('Ops <ops@example.org>')",
    'no script named post',
    '"etc/x" is not absolute',
    'cannot hold the path "/opt/a\\nb"',
    '/var/log is a directory of the system',
  ]) {
    expect(stderr).toContain(part)
  }
})

test.each([
  ['Rpm', 'maintainer.set(null)', {}, "maintainer.set('Ops <ops@example.org>')"],
  ['Rpm', "rpmPrefix.set('/opt')", {}, "defaultLinuxInstallLocation.set('/opt')"],
  ['Rpm', "rpmRequirements.append('bash (>= 4)')", {}, 'expected the form "libfoo >= 1.2"'],
  ['Rpm', "maintainerScripts.append({ post: '#!<lua>\\nprint(1)' })", {}, 'one in Lua cannot be added'],
  ['Rpm', '', { 'src/rpm/changelog': '* Mon Feb 30 2025 Ops\n' }, 'line 1: "* Mon Feb 30 2025 Ops" is not the heading'],
  ['Debian', "debianPackageDependencies.append('bash >= 4')", {}, 'expected the form "libfoo (>= 1.2)'],
  ['Rpm', '', { 'src/rpm/changelog': '' }, 'has no changelog entry'],
  ['Debian', '', { 'src/debian/changelog': 'app (1.0) stable; urgency=low\n -- Ops  Monday\n' }, 'Mon, 06 Jan 2025'],
  ['Debian', "packageArchitecture.set('x 64')", {}, '"x 64" is not an architecture'],
  ['Debian', "name.set('日本')", {}, "packageName.in(Linux).set('my-app')"],
  ['Debian', "mappings.append(text('', '../x'))", {}, '"../x" leaves the app'],
  ['Debian', "maintainerScripts.append({ postinstall: 'true' })", {}, 'postinstall'],
  ['Debian', "maintainerScripts.append({ prerm: { file: 'gone.sh' } })", {}, 'gone.sh'],
  ['Debian', '', { 'src/debian/DEBIAN/postinstall': 'true' }, 'Did you mean postinst'],
  ['Debian', '', { 'src/debian/DEBIAN/prerm': '\n${{nme}}' }, 'prerm, line 2'],
  ['Debian', '', { 'src/debian/DEBIAN/conffiles': '/etc/gone\n' }, 'conffiles names /etc/gone'],
  ['Debian', '', { 'src/debian/changelog': 'New things.\n' }, 'does not start with a Debian changelog entry'],
  [
    'Debian',
    "executableScriptName.set('other')",
    {},
    'starts /usr/share/app/bin/other, which the package does not hold',
  ],
  ['Debian', "linuxPackageMappings.set([text('', '/srv/x')])", {}, 'serverLoading.set(null)'],
  ['Debian', "defaultLinuxInstallLocation.set('/opt/$x')", {}, 'systemd cannot start a program'],
])('%s refuses %s %j', (format, settings, files, complaint) => {
  const { status, stderr } = linuxProject(settings, files, 'ServicePlugin').attempt([`${format}/packageBin`])
  expect(stderr).toContain(complaint)
  expect(status).toBe(1)
})
