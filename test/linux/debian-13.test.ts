import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { BOOT_TOOLS, bootRoot, createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { describeWith } from '#support/tools.ts'
import { FORMATS, linuxProject, managerOf, type Packages, packages } from './support.ts'

const CONFIG = { 'src/universal/conf/app.conf': 'one\n' }

describeWith(BOOT_TOOLS, 'Debian 13, booted', () => {
  const built: Record<string, Packages> = {}
  let root: Awaited<ReturnType<typeof bootRoot>>
  const state = (unit = 'app') => root.sh(`systemctl show --value -p ActiveState -p UnitFileState ${unit} | xargs`)
  const pid = () => root.sh('systemctl show --value -p MainPID app')

  const DNF = 'dnf -y -q --releasever 1 --nogpgcheck'
  const APT = 'apt-get -y -q -o Dpkg::Options::=--force-confold'
  const MANAGERS = {
    deb: { install: (file: string) => `${APT} install ${file}`, remove: `${APT} purge app` },
    rpm: {
      install: (file: string) => `mkdir -p /srv/repo; cp ${file} /srv/repo; createrepo_c -q /srv/repo
        ${DNF} --refresh --repofrompath own,/srv/repo $(rpm -q --quiet app && echo upgrade || echo install) app`,
      remove: `${DNF} remove app`,
    },
  }

  beforeAll(async () => {
    const facilities =
      "requiredStartFacilities.set('$remote_fs $syslog absent, basic.target'), requiredStopFacilities.set('$time')"
    const project = linuxProject(
      `${facilities}, systemdSuccessExitStatus.append('sighup', 'EX_TEMPFAIL', '7')`,
      CONFIG,
      'ServicePlugin',
    )
    built.first = packages(project)
    built.next = packages(project, 'version=1.0-1-gabc1234')
    built.script = packages(project, 'serverLoading=systemv')
    built.renamed = packages(project, 'serverLoading=systemv', 'linuxStartScriptName=web', 'version=2')
    built.plain = packages(linuxProject("version.set('3')"))
    // rpm's database knows nothing of what dpkg installed.
    const base = `name.set('base'), linuxPackageMappings.set([]), linuxPackageSymlinks.set([]),
      rpmProvides.append('/bin/sh', '/usr/sbin/useradd', '/usr/sbin/groupadd')`
    const { rpm } = packages(linuxProject(base))
    root = await bootRoot([], 'trixie')
    root.sh(`${DNF} install ${root.add(rpm)}`)
  })
  afterAll(() => root?.stop())

  test.each([
    ['apt', 'deb'],
    ['dnf', 'rpm'],
  ] as const)('%s installs, upgrades and removes a service', (_, format) => {
    const { install, remove } = MANAGERS[format]
    root.sh(install(root.add(built.first[format])))
    expect(state()).toBe('active enabled')
    expect(root.sh('systemd-analyze verify app.service 2>&1; systemctl show --value -p SuccessExitStatus app')).toBe(
      '7 75 143 HUP',
    )
    expect(root.sh('systemctl show --value -p After app').split(' ')).toEqual(
      expect.arrayContaining(['remote-fs.target', 'absent.service', 'time-sync.target']),
    )
    const before = pid()
    root.sh(`echo mine > /etc/app/app.conf; ${install(root.add(built.next[format]))}`)
    expect([state(), pid() === before, root.sh('cat /etc/app/app.conf')]).toEqual(['active enabled', false, 'mine'])
    root.sh(remove)
    expect(root.attempt('pgrep -u app').stdout).toBe('')
    expect(root.sh('find /etc /usr/bin /usr/lib/systemd -name app -o -name app.service -o -name "*-app.preset"')).toBe(
      '',
    )
    root.sh('rm -rf /usr/share/app')
  })

  test('an init script that is renamed is stopped under systemd too', () => {
    const manager = managerOf(root, 'deb')
    manager.install(built.script)
    const before = root.sh('pgrep -u app')
    manager.install(built.renamed)
    expect(root.sh('pgrep -u app; systemctl --failed --no-legend')).toBe(root.sh('cat /run/web.pid'))
    expect(root.attempt(`kill -0 ${before}`).status).not.toBe(0)
    manager.purge()
  })

  test.each(FORMATS)('a %s that is no service any more stops and disables the old unit', (format) => {
    const manager = managerOf(root, format)
    manager.install(built.first)
    expect(state()).toBe('active enabled')
    manager.install(built.plain)
    expect(root.attempt('pgrep -u app; find /etc/systemd -name app.service').stdout).toBe('')
    manager.purge()
  })
})

describeWith(ROOT_TOOLS, 'Debian 13', () => {
  const built: Record<string, Packages> = {}

  beforeAll(() => {
    const project = linuxProject('', {}, 'ServicePlugin')
    built.unit = packages(project)
    built.manual = packages(project, 'serviceAutostart=false')
    built.script = packages(project, 'serverLoading=systemv')
    built.job = packages(project, 'serverLoading=upstart')
    built.renamed = packages(project, 'serverLoading=systemv', 'linuxStartScriptName=web', 'version=2')
    built.none = packages(linuxProject("version.set('3')"))
  })

  describe.each(FORMATS)('with a %s', (format) => {
    test('keeps serviceAutostart through presets, whichever their default', () => {
      const root = createRoot('trixie')
      const manager = managerOf(root, format)
      const preset = (policy: string) =>
        root.attempt(
          `echo '${policy} *' > /usr/lib/systemd/system-preset/99-all.preset; systemctl preset-all; systemctl is-enabled app`,
        ).stdout
      manager.install(built.manual)
      expect(preset('enable')).toBe('disabled\n')
      manager.purge()
      manager.install(built.unit)
      expect(preset('disable')).toBe('enabled\n')
    })

    test('says when the init system cannot start the service', () => {
      const root = createRoot('trixie')
      const manager = managerOf(root, format)
      expect(manager.install(built.unit) + manager.install(built.script)).not.toContain('cannot start')
      root.sh('rm /usr/lib/systemd/system-generators/systemd-sysv-generator')
      expect(manager.install(built.script)).toContain('cannot start on this system: it has an init script')
      expect(manager.install(built.job)).toContain('cannot start on this system: it has an upstart job')
    })
  })

  test('enables a new service although a restart cut its installation short', () => {
    const root = createRoot('trixie')
    const [none, deb, rpm] = [built.none.deb, built.unit.deb, built.unit.rpm].map(root.add)
    const restart = 'rm /run/app.*'
    const state = 'systemctl is-enabled app; find /var/lib/misc -name "app.*"'
    root.sh(`dpkg -i ${none}; dpkg --unpack ${deb}; ${restart}; dpkg --configure app`)
    expect(root.sh(state)).toBe('enabled')
    const failing = linuxProject(
      "version.set('9'), maintainerScripts.append({ preinst: 'exit 1' })",
      {},
      'ServicePlugin',
    )
    const refused = `! dpkg -i ${root.add(failing.lading('Debian/packageBin'))} || exit 1`
    expect(root.sh(`{ dpkg -P app; dpkg -i ${none}; ${refused}; } >&2; find /var/lib/misc -name "app.*"`)).toBe('')
    expect(root.sh(`{ dpkg --unpack ${deb}; ${refused}; dpkg --configure app; } >&2; ${state}`)).toBe('enabled')
    // The files are there, but rpm has no record of them.
    root.sh(`dpkg -P app; rpm -i --nodeps --nopost --noposttrans ${rpm}; rpm -e --justdb --noscripts app; ${restart}`)
    expect(root.sh(`rpm -i --nodeps ${rpm} >&2; ${state}`)).toBe('enabled')
  })

  test('enables the service of an rpm that comes before systemd', () => {
    const root = createRoot('trixie')
    root.sh('mv /usr/bin/systemctl /root')
    managerOf(root, 'rpm').install(built.unit)
    expect(root.sh('mv /root/systemctl /usr/bin; systemctl is-enabled app')).toBe('enabled')
  })

  test('under sysvinit, starts a service at boot, and stops one that is renamed or dropped', () => {
    const root = createRoot('trixie')
    const [script, renamed, none, unit] = ['script', 'renamed', 'none', 'unit'].map((name) => {
      root.sh(`mv ${root.add(built[name].deb)} /root/${name}.deb; mv ${root.add(built[name].rpm)} /root/${name}.rpm`)
      return `/root/${name}`
    })
    root.sh(`dpkg -P --force-remove-protected systemd-sysv; dpkg -i /usr/src/sysvinit/*.deb; dpkg -i ${script}.deb`)
    const session = `
      note() { echo "$1: $(pgrep -c -u app -r S)" $(ls /run | grep '^\\(app\\|web\\).pid') $(ls /etc/rc2.d | grep -o 'app\\|web'); }
      note boot
      dpkg -i ${renamed}.deb >&2; note renamed
      dpkg -i ${none}.deb >&2; note dropped
      dpkg -i ${unit}.deb 2>&1 | grep -o 'it has a systemd unit'
      dpkg -i ${script}.deb >&2; note back
      setpriv --reuid nobody /etc/init.d/app stop; echo "stop as nobody: $?"
      dpkg -r app >&2; /etc/init.d/app start; note "removed $?"
      dpkg -P app >&2
      rpm -i --nodeps ${script}.rpm >&2; note rpm
      rpm -U --nodeps ${renamed}.rpm >&2; note renamed
      rpm -U --nodeps ${none}.rpm >&2; note dropped`
    // The system's other scripts would set up the hardware, which is the host's.
    root.sh(`find /etc/rc?.d -type l ! -name '*app' -delete; touch /etc/init.d/.legacy-bootordering
      cat > /root/session <<'END'\n${session}\nEND
      printf '%s\\n' id:2:initdefault: 'l2:2:wait:/etc/init.d/rc 2' 'go:2:wait:/bin/sh -c "sh /root/session >/root/seen 2>/root/log; echo >/root/done"' > /etc/inittab
      rm -f /dev/console; mkfifo /root/done; touch /run/utmp /root/console`)
    root.sh(
      'unshare --pid --fork --mount-proc --kill-child env CONSOLE=/root/console /sbin/init >/dev/null 2>&1 & timeout 200 cat /root/done',
    )
    expect(root.sh('cat /root/seen').split('\n'), root.sh('cat /root/log')).toEqual([
      ...[
        'boot: 1 app.pid app',
        'renamed: 1 web.pid web',
        'dropped: 0',
        'it has a systemd unit',
        'back: 1 app.pid app',
      ],
      ...['stop as nobody: 4', 'removed 0: 0 app', 'rpm: 1 app.pid', 'renamed: 1 web.pid', 'dropped: 0'],
    ])
  })
})

test.each([
  ["requiredStartFacilities.set('started db')", /ignore the "started" of requiredStartFacilities/],
  ["requiredStartFacilities.set('$all')", /ignore the "\$all".*\$remote_fs/s],
  ["systemdSuccessExitStatus.append('SIGTERN')", /ignore the "SIGTERN".*SIGTERM/s],
  ["systemdSuccessExitStatus.append('256')", /ignore the "256"/],
])('%s is refused for systemd', (settings, message) => {
  const result = linuxProject(settings, {}, 'ServicePlugin').attempt(['Debian/packageBin'])
  expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
})
