import { beforeAll, expect, test } from 'vitest'
import { createRoot, ROOT_TOOLS, type Root } from '#support/linux-root.ts'
import { describeWith } from '#support/tools.ts'
import { linuxProject, managerOf, type Packages, packages } from '../linux/support.ts'

const UNIT = '/lib/systemd/system/app.service'
const SCRIPT = '/etc/init.d/app'

/** Installs a deb that treats its service as sbt-native-packager's does, and leaves it as /root/old.deb. */
function installOld(root: Root, definition: typeof UNIT | typeof SCRIPT) {
  const [enable, disable] =
    definition === UNIT ? ['systemctl enable app', 'systemctl disable app'] : [':', 'update-rc.d -f app remove']
  root.sh(`mkdir -p /root/old; cd /root/old; mkdir -p DEBIAN etc/default $(dirname .${definition})
    printf 'Package: app\\nVersion: 0.9\\nArchitecture: all\\nMaintainer: a <a@example.org>\\nDescription: old\\n' >DEBIAN/control
    echo /etc/default/app >DEBIAN/conffiles
    echo '# old' >etc/default/app
    printf '[Service]\\nExecStart=/usr/share/app/bin/app\\n[Install]\\nWantedBy=multi-user.target\\n' >.${definition}
    printf '#!/bin/sh\\n${enable}\\n' >DEBIAN/postinst
    printf '#!/bin/sh\\n${disable}\\n' >DEBIAN/prerm
    chmod 755 DEBIAN/p*
    dpkg-deb -b . ../old.deb; dpkg -i ../old.deb`)
}

describeWith(ROOT_TOOLS, "taking over another tool's package", () => {
  const built: Record<string, Packages> = {}
  const install = (root: Root, name: string, how = '-i') =>
    root.sh(`dpkg ${how} ${root.add(built[name].deb)} </dev/null 2>&1`)
  const state = (root: Root, unit = 'app') => root.attempt(`systemctl is-enabled ${unit}`).stdout.trim()
  const litter = (root: Root) => root.sh('find /etc /var/lib/misc -name "*.dpkg-held" -o -name "*.takeover*"')

  beforeAll(() => {
    const project = linuxProject(
      "maintainerScripts.append({ postinst: '[ ! -e /root/refuse ]' })",
      { 'other-settings': '# other\n' },
      'ServicePlugin',
    )
    built.unit = packages(project)
    built.script = packages(project, 'serverLoading=systemv')
    built.moved = packages(
      project,
      'version=2',
      'defaultLinuxStartScriptLocation=/etc/systemd/system',
      'linuxEtcDefaultTemplate=other-settings',
    )
  })

  test('enables the service again after a return to that package', () => {
    const root = createRoot()
    installOld(root, UNIT)
    install(root, 'unit')
    root.sh('dpkg -i /root/old.deb')
    install(root, 'unit')
    expect(state(root)).toBe('enabled')
  })

  test('enables it after a failed postinst and a restart', () => {
    const root = createRoot()
    installOld(root, UNIT)
    expect(root.attempt(`touch /root/refuse; dpkg -i ${root.add(built.unit.deb)}`).status).toBe(1)
    root.sh('rm /root/refuse /run/app.*; dpkg --configure app')
    expect([state(root), litter(root)]).toEqual(['enabled', ''])
  })

  test('keeps edits when it was only unpacked, whichever package comes next', () => {
    const root = createRoot()
    installOld(root, UNIT)
    const edits = 'PLAIN=a$b\nQUOTED="a$b"'
    root.sh(`echo '${edits}' >/etc/default/app`)
    install(root, 'unit', '--unpack')
    root.sh('dpkg -i /root/old.deb </dev/null')
    expect([root.sh('cat /etc/default/app'), litter(root)]).toEqual([edits, ''])
    install(root, 'unit', '--unpack')
    expect(install(root, 'moved')).toContain('Check QUOTED in /etc/default/app')
    expect([root.sh('cat /etc/default/app'), state(root), litter(root)]).toEqual([edits, 'enabled', ''])
  })

  test('keeps an init script only if it was edited, and names what that read otherwise', () => {
    const root = createRoot()
    installOld(root, SCRIPT)
    expect(install(root, 'script')).not.toMatch(/dpkg-bak|Check|sysconfig/)
    root.sh(`dpkg -P app; dpkg -i /root/old.deb; echo '# mine' >>${SCRIPT}
      printf '%s\\n' 'A=$HOME/a' 'export B=1 # one' 'C="$HOME"' D=1 >/etc/default/app
      mkdir /etc/sysconfig; echo E=1 >/etc/sysconfig/app`)
    const blocked = '/usr/share/app/libexec'
    const failing = `mkdir -p ${blocked}; mount -t tmpfs -o ro none ${blocked}; dpkg -i ${root.add(built.script.deb)}`
    expect(root.attempt(failing).stderr).toContain('Read-only')
    expect([root.sh(`tail -n 1 ${SCRIPT}`), litter(root)]).toEqual(['# mine', ''])
    const said = install(root, 'script')
    expect(said).toContain('Check A B in /etc/default/app')
    expect(said).toContain('/etc/sysconfig/app is no longer read')
    expect([root.sh(`tail -n 1 ${SCRIPT}.dpkg-bak`), litter(root)]).toEqual(['# mine', ''])
  })

  test('retires its unit of another name in an rpm, and not a unit that moves', () => {
    const root = createRoot()
    const unit = '[Service]\\nExecStart=/usr/share/app/bin/app\\n[Install]\\nWantedBy=multi-user.target\\n'
    const manager = managerOf(root, 'rpm')
    manager.install(
      packages(
        linuxProject(
          `version.set('0.9'), linuxPackageMappings.append(text('${unit}', '/usr/lib/systemd/system/old.service'))`,
        ),
      ),
    )
    root.sh('systemctl enable old')
    const wanted = () => root.sh('ls /etc/systemd/system/multi-user.target.wants').match(/^(app|old)\..*/gm)
    manager.install(built.unit)
    expect(wanted()).toEqual(['app.service'])
    manager.install(built.moved)
    expect([wanted(), state(root)]).toEqual([['app.service'], 'enabled'])
  })
})
