import { beforeAll, expect, test } from 'vitest'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { describeWith, run } from '#support/tools.ts'
import { debFile, debFiles, FORMATS, linuxProject, managerOf, type Packages, packages, rpmQuery } from './support.ts'

describeWith(ROOT_TOOLS, 'systemPackageName', () => {
  const built: Packages[] = []
  beforeAll(() => {
    const project = linuxProject(
      "systemPackageName.set('app-server')",
      { 'src/universal/conf/a': '1' },
      'ServicePlugin',
    )
    built.push(packages(project), packages(project, 'version=2', 'linuxStartScriptName=web'))
  })

  test.each(FORMATS)('renames the %s alone, and its scripts know the name', (format) => {
    const root = createRoot()
    const manager = managerOf(root, format, 'app-server')
    manager.install(built[0])
    root.sh('id app; ls /usr/share/app/bin/app /etc/app/a /etc/default/app /var/log/app; systemctl is-enabled app')
    expect(manager.install(built[1])).not.toMatch(/not installed|no packages/)
    expect(root.sh('ls /etc/systemd/system/multi-user.target.wants | grep -E "app|web"')).toBe('web.service')
    manager.purge()
    expect(root.attempt('ls /usr/share/app').status).not.toBe(0)
  })

  test('names the files and the documents, and is checked', () => {
    expect([run('dpkg-deb', ['-f', built[0].deb, 'Package']), rpmQuery(built[0].rpm, '--qf', '%{NAME}')]).toEqual([
      'app-server\n',
      'app-server',
    ])
    expect(debFiles(built[0].deb).join('\n')).toContain('/usr/share/doc/app-server/copyright')
    const { status, stderr } = linuxProject("systemPackageName.set('a b')").attempt(['Debian/packageBin'])
    expect([status, stderr]).toEqual([1, expect.stringContaining('systemPackageName.in(Debian).set')])
  })
})

describeWith(ROOT_TOOLS, 'a service', () => {
  const program = "#!/bin/sh\ntrap 'echo reloaded' USR1\necho ready\nwhile :; do sleep 0.1; done\n"
  const service = (settings: string, files = {}) =>
    linuxProject(settings, { 'src/universal/bin/app': program, ...files }, 'ServicePlugin')

  test('gets serviceReloadSignal from its init script', () => {
    const root = createRoot()
    managerOf(root, 'deb').install(
      packages(service("serviceReloadSignal.set('SIGUSR1'), serverLoading.set('systemv')")),
    )
    const until = (word: string) =>
      `timeout 30 sh -c 'until grep -q ${word} /var/log/app/stdout.log; do sleep 0.1; done'`
    root.sh(
      `: >/var/log/app/stdout.log; chown app /var/log/app/*; /etc/init.d/app start; ${until('ready')}; /etc/init.d/app reload; ${until('reloaded')}`,
    )
    expect(root.attempt('/etc/init.d/app reload').status).toBe(7)
  })

  test('has it in its job, and a template without it is warned of', () => {
    const project = service("serviceReloadSignal.set('SIGUSR1')", {
      'src/templates/systemloader/systemd/start-template': '[Service]',
    })
    expect(
      debFile(project.lading('--set', 'serverLoading=upstart', 'Debian/packageBin'), '/etc/init/app.conf'),
    ).toContain('\nreload signal SIGUSR1\n')
    expect(project.attempt(['Debian/packageBin']).stderr).toContain('serviceReloadSignal has no effect')
    expect(project.attempt(['--set', 'serviceReloadSignal=restart', 'Debian/packageBin']).stderr).toContain(
      'Only an init script',
    )
  })

  test.each(FORMATS)('is enabled from defaultLinuxStartScriptLocation, in a %s', (format) => {
    const root = createRoot()
    managerOf(root, format).install(packages(service("defaultLinuxStartScriptLocation.set('/etc/systemd/system')")))
    expect(root.sh('readlink /etc/systemd/system/multi-user.target.wants/app.service')).toBe(
      '/etc/systemd/system/app.service',
    )
  })

  test('is warned of in a directory that its init system does not read', () => {
    const { stderr } = service("defaultLinuxStartScriptLocation.set('/opt/units')").attempt(['Debian/packageBin'])
    expect(stderr).toContain('systemd does not look in /opt/units')
  })

  test("takes its settings from the init system's own template first", () => {
    const project = service('', {
      'src/templates/etc-default': 'A=any',
      'src/templates/etc-default-systemd': 'A=${{app_name}}',
    })
    const settings = (loader: string) =>
      debFile(project.lading('--set', `serverLoading=${loader}`, 'Debian/packageBin'), '/etc/default/app')
    expect([settings('systemd'), settings('systemv')]).toEqual(['A=app\n', 'A=any\n'])
  })
})
