import { afterAll, beforeAll, describe, expect, test } from 'vitest'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { copyExample } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'
import { FORMATS, failUnit, linuxProject, managerOf, type Packages, packages } from './support.ts'

type Booted = Awaited<ReturnType<typeof bootRoot>>

/** systemd calls a service active as soon as it has forked. */
const PATIENCE = { timeout: 30_000 }

const property = (root: Booted, name: string, unit = 'app') => root.sh(`systemctl show --value -p ${name} ${unit}`)

describeWith([...BOOT_TOOLS, 'mvn'], 'an H2 server under booted systemd', () => {
  const built: Packages[] = []

  beforeAll(() => {
    const example = copyExample('java-server')
    built.push(
      packages(example, 'version=1.0.0', 'libraryDependencies=["com.h2database:h2:2.3.230"]'),
      packages(example),
    )
  })

  test.each(FORMATS)('is installed, upgraded, stopped, removed and purged as a %s', async (format) => {
    const root = await bootRoot()
    try {
      const manager = managerOf(root, format, 'ledger')
      const sql = (port: number, statement: string) =>
        root.sh(`for try in $(seq 300); do bash -c ': </dev/tcp/127.0.0.1/${port}' 2>/dev/null && break; sleep 0.2; done
          java -cp '/usr/share/ledger/lib/*' org.h2.tools.Shell -url jdbc:h2:tcp://127.0.0.1:${port}/books \\
            -user sa -password sa -sql "${statement}"`)
      const state = () => property(root, 'ActiveState', 'ledger')
      const commandLine = () => root.sh(`ps -ww -o user:20=,args= -p ${property(root, 'MainPID', 'ledger')}`)

      manager.install(built[0])
      expect(sql(9092, 'create table entries as select 42 amount; select h2version()')).toContain('2.3.230')
      expect(commandLine()).toMatch(/^ledger +\S*java .*-Dh2.bindAddress=127.0.0.1 /)
      expect(manager.changed()).toEqual([])
      expect(root.sh('systemd-analyze verify ledger.service 2>&1; systemctl is-enabled ledger')).toBe('enabled')
      expect(root.sh('stat -Lc %U /run/ledger /usr/share/ledger/logs /usr/share/ledger/lib')).toBe(
        'ledger\nledger\nroot',
      )
      const account = root.sh('getent passwd ledger')

      root.sh(`sed -i s/9092/9093/ /etc/ledger/application.ini
        printf '%s\\n' 'JAVA_OPTS="-Xms16m -Dfrom=variable"' '-Dfrom.line=a b' -Xmx99m >> /etc/default/ledger`)
      manager.install(built[1])
      expect(sql(9093, 'select h2version(), amount from entries')).toMatch(/2\.3\.232 +\| 42/)
      expect(commandLine()).toMatch(
        /^ledger .* -Xms16m -Dfrom=variable .*-Dfrom.line=a b -Xmx99m .*org.h2.tools.Server/,
      )
      expect(root.sh('getent passwd ledger')).toBe(account)
      expect(manager.changed().sort()).toEqual(['/etc/default/ledger', '/usr/share/ledger/conf/application.ini'])

      root.sh('systemctl stop ledger')
      expect([state(), property(root, 'Result', 'ledger')]).toEqual(['inactive', 'success'])
      root.sh('systemctl start ledger; echo kept > /var/log/ledger/old.log')
      expect(state()).toBe('active')

      manager.remove()
      expect(root.attempt('pgrep -u ledger').stdout).toBe('')
      if (format === 'deb') {
        expect(root.sh('cat /usr/share/ledger/conf/application.ini')).toContain('9093')
        manager.purge()
      }
      expect(root.sh('find /etc /usr /var/lib/systemd -path "*ledger*" ! -type d | sort')).toBe(
        format === 'deb' ? '' : '/etc/default/ledger.rpmsave\n/usr/share/ledger/conf/application.ini.rpmsave',
      )
      expect(root.sh('ls /var/lib/ledger/books.mv.db; cat /var/log/ledger/old.log; getent passwd ledger')).toBe(
        `/var/lib/ledger/books.mv.db\nkept\n${account}`,
      )
      expect(root.sh('systemctl --failed --no-legend')).toBe('')
    } finally {
      await root.stop()
    }
  })
})

describeWith(BOOT_TOOLS, 'a service under booted systemd', () => {
  const built: Record<string, Packages> = {}

  beforeAll(() => {
    const refusal = (when: string) => `[ ! -e /root/refuse-${when} ]`
    const scripts = {
      preinst: refusal('install'),
      pre: refusal('install'),
      prerm: refusal('removal'),
      preun: refusal('removal'),
    }
    const settings = `maintainerScripts.append(${JSON.stringify(scripts)}), retries.set(1), fileDescriptorLimit.set(777),
      defaultLinuxInstallLocation.set('/usr/share/100% mine'), packageSummary.set('At 100% \\\\'),
      linuxPackageMappings.append(emptyDirectory('/usr/share/100% mine/app/work', { user: 'app' }))`
    const program = '#!/bin/sh\ntouch work/written logs/written\nexec sleep 1000\n'
    const project = linuxProject(settings, { 'src/universal/bin/app': program }, 'ServicePlugin')
    built.first = packages(project)
    built.next = packages(project, 'version=2')
    built.manual = packages(project, 'serviceAutostart=false')
    built.none = packages(project, 'serverLoading=null', 'version=0.9')
    built.systemv = packages(project, 'serverLoading=systemv', 'version=0.9')
    built.upstart = packages(project, 'serverLoading=upstart')
    built.renamed = packages(project, 'linuxStartScriptName=web', 'version=2')
    const heir = ['name=heir', 'executableScriptName=app', 'linuxStartScriptName=app', 'serviceAutostart=false']
    heir.push('debianPackageReplaces=["app"]', 'rpmObsoletes=["app"]')
    built.heir = packages(project, ...heir, 'debianPackageConflicts=["app"]')
    built.beside = packages(project, ...heir)
  })

  describe.each(FORMATS)('from a %s', (format) => {
    let root: Booted
    let manager: ReturnType<typeof managerOf>
    const state = () => `${property(root, 'ActiveState')} ${property(root, 'UnitFileState')}`
    const pid = () => property(root, 'MainPID')
    const installAfresh = (first: Packages) => {
      root.attempt('rm -f /root/refuse-* /usr/sbin/policy-rc.d; systemctl unmask app')
      root.attempt(format === 'deb' ? 'dpkg -P heir app' : 'rpm -e heir || rpm -e app')
      manager.install(first)
    }

    beforeAll(async () => {
      root = await bootRoot()
      manager = managerOf(root, format)
    })
    afterAll(() => root?.stop())

    test('has its limits and its directories, and is restarted by every upgrade', async () => {
      installAfresh(built.first)
      expect(root.sh('systemd-analyze verify app.service 2>&1')).toBe('')
      expect([property(root, 'Description'), property(root, 'LimitNOFILE')]).toEqual(['At 100%', '777'])
      for (const version of [built.next, built.first, built.next]) {
        const before = pid()
        manager.install(version)
        expect(state()).toBe('active enabled')
        expect(pid()).not.toBe(before)
      }
      const owners = 'stat -c %U "/usr/share/100% mine/app/work/written" /var/log/app/written'
      await expect.poll(() => root.attempt(owners).stdout, PATIENCE).toBe('app\napp\n')
    })

    test('stays as the administrator left it through an upgrade', () => {
      installAfresh(built.first)
      const states = ['disable', 'stop', 'enable', 'mask'].map((command) => {
        root.sh(`systemctl ${command} app`)
        expect(manager.install(built.next)).not.toMatch(/did not/)
        return state()
      })
      expect(states).toEqual(['active disabled', 'inactive disabled', 'inactive enabled', 'inactive masked'])
    })

    test('keeps running when an upgrade or a removal fails, and comes back after one that succeeds', () => {
      installAfresh(built.first)
      const before = pid()
      root.sh('touch /root/refuse-install /root/refuse-removal')
      expect(manager.tryInstall(built.next).status).toBe(1)
      expect(root.attempt(format === 'deb' ? 'dpkg -r app' : 'rpm -e app').status).toBe(1)
      expect([state(), pid()]).toEqual(['active enabled', before])
      root.sh('rm /root/refuse-*')
      manager.remove()
      expect(root.attempt('pgrep -u app').stdout).toBe('')
      manager.install(built.next)
      expect(state()).toBe('active enabled')
    })

    test.each(['first', 'systemv'])('that has failed is forgotten once it is removed: %s', (version) => {
      installAfresh(built[version])
      failUnit(root, 'app')
      manager.remove()
      expect(root.sh('systemctl --failed --no-legend')).toBe('')
    })

    test('that has failed stays so in a package that replaces its own', () => {
      installAfresh(built.first)
      root.sh('systemctl disable app')
      failUnit(root, 'app')
      manager.install(built.heir)
      if (format === 'deb') manager.purge()
      expect(state()).toBe('failed disabled')
    })

    test('that has failed and is masked stays so through an upgrade, and through one that fails', () => {
      installAfresh(built.first)
      failUnit(root, 'app')
      root.sh('systemctl mask app; touch /root/refuse-install')
      expect(manager.tryInstall(built.next).status).toBe(1)
      root.sh('rm /root/refuse-install')
      manager.install(built.next)
      expect(state()).toBe('failed masked')
      manager.remove()
      expect(root.sh('systemctl --failed --no-legend')).toBe('')
    })

    test.each(['upstart', 'systemv'])("for %s leaves the failure of an administrator's unit of its name", (version) => {
      installAfresh(built[version])
      root.attempt('systemctl stop app')
      root.sh("printf '[Service]\\nExecStart=/bin/sleep 1000\\n' >/run/systemd/system/app.service")
      try {
        failUnit(root, 'app')
        manager.purge()
        expect(property(root, 'ActiveState')).toBe('failed')
      } finally {
        root.sh('rm /run/systemd/system/app.service; systemctl daemon-reload; systemctl reset-failed')
      }
    })

    test('goes from systemv to systemd as one process', async () => {
      installAfresh(built.systemv)
      const before = root.sh('pgrep -u app')
      manager.install(built.first)
      expect(state()).toBe('active enabled')
      await expect.poll(() => root.attempt('pgrep -u app').stdout.trim(), PATIENCE).toBe(pid())
      expect(pid()).not.toBe(before)
    })

    test('is left alone without serviceAutostart, and once started is kept up', () => {
      installAfresh(built.manual)
      expect(state()).toBe('inactive disabled')
      root.sh('systemctl enable --now app')
      manager.install(built.manual)
      expect(state()).toBe('active enabled')
    })

    test('is enabled but not started when policy-rc.d forbids it', () => {
      installAfresh(built.none)
      root.sh('printf "#!/bin/sh\\nexit 101\\n" > /usr/sbin/policy-rc.d; chmod +x /usr/sbin/policy-rc.d')
      manager.install(built.first)
      expect(state()).toBe('inactive enabled')
    })

    test('follows versions that rename it, drop it and bring it back', () => {
      installAfresh(built.first)
      const units = () =>
        root.sh(`systemctl list-units --all --plain --no-legend app.service web.service | awk '{ print $1, $3 }'
          find /etc/systemd/system -name app.service -o -name web.service | sed 's,.*/,enabled ,'`)
      manager.install(built.renamed)
      expect(units()).toBe('web.service active\nenabled web.service')
      manager.install(built.none)
      expect(units()).toBe('')
      manager.install(built.first)
      expect(units()).toBe('app.service active\nenabled app.service')
    })

    test('passes to a package that replaces its own, and outlives the purge of that', () => {
      installAfresh(built.first)
      manager.install(built.heir)
      if (format === 'deb') manager.purge()
      expect([state(), property(root, 'User')]).toEqual(['active enabled', 'heir'])
      expect(root.attempt('pgrep -u app').stdout).toBe('')
    })

    test('stays stopped and disabled in a package that replaces its own', () => {
      installAfresh(built.first)
      root.sh('systemctl disable --now app')
      manager.install(built.heir)
      expect(state()).toBe('inactive disabled')
    })

    if (format === 'deb') {
      test('comes back, even if disabled, when a package fails to replace its own', () => {
        installAfresh(built.first)
        root.sh('systemctl disable app; touch /root/refuse-install')
        expect(manager.tryInstall(built.heir).status).toBe(1)
        expect(state()).toBe('active disabled')
      })

      test('is left alone by the removal of a package that it was taken from', () => {
        installAfresh(built.first)
        manager.install(built.beside)
        const before = pid()
        manager.purge()
        expect([state(), pid()]).toEqual(['active enabled', before])
      })
    }
  })
})
