import { readFileSync } from 'node:fs'
import { beforeAll, expect, test } from 'vitest'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { describeWith } from '#support/tools.ts'
import { archPackage, pacmanIn, standIn } from '../arch/support.ts'
import { linuxProject, managerOf, type Packages, packages, rpmQuery } from './support.ts'

const caps = (path: string, text: string) => `linuxFileCapabilities.set({ '${path}': '${text}' })`
const trigger = "{ type: 'triggerin', packages: ['other'], script: 'true' }"

test.each([
  ['Rpm', "rpmConflicts.append('(a if b)')", /rpmConflicts.*"if" would nearly always hold/s],
  ['Rpm', "rpmRequirements.append('((a and b) with c)')", /"and" cannot stand inside/],
  ['Rpm', "rpmGhostFiles.append('/usr/share/app/bin/app')", /cannot be a ghost, since the package holds the file/],
  ['Rpm', "rpmMissingOkFiles.append('/etc/nope')", /names \/etc\/nope, which is not a file in the package/],
  ['Rpm', `rpmTriggers.append(${trigger}, ${trigger})`, /two of triggerin for other/],
  ['Rpm', caps('/usr/bin/app', 'cap_net_row=ep'), /Did you mean .?cap_net_raw/],
  ['Debian', caps('/usr/bin/app', 'cap_net_raw=ep cap_chown=p'), /cannot be the capabilities/],
  ['Debian', caps('/usr/bin/app', 'cap_net_raw=ep'), /not a compiled program/],
  ['Debian', "debianControlFields.set({ depends: 'x' })", /Set it with debianPackageDependencies/],
  ['Debian', "debianControlFields.set({ 'Multi-Arch': 'same' })", /it can be: no, foreign, allowed\./],
  ['Debian', "debianTriggers.append('watch /x')", /interest-noawait/],
])('%s refuses %s', (format, settings, message) => {
  expect(linuxProject(settings).attempt([`${format}/packageBin`])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(message),
  })
})

describeWith(['rpm'], 'rpmPrerequisites', () => {
  test('can be set to nothing, with a warning', () => {
    const { stdout, stderr } = linuxProject('rpmPrerequisites.set([])', {}, 'ServicePlugin').attempt(['Rpm/packageBin'])
    expect(stderr).toContain('on a host without /usr/sbin/groupadd and /usr/sbin/useradd')
    expect(rpmQuery(stdout.trim(), '--requires')).not.toContain('useradd')
  })
})

describeWith(ROOT_TOOLS, 'what nfpm and fpm offer', () => {
  const note = (word: string) => `echo ${word} "$@" >> /root/calls`
  const types = ['triggerprein', 'triggerin', 'triggerun']
  const triggers = [
    ...types.map((type) => ({ type, packages: ['absent', 'other >= 1'], script: note(type) })),
    { type: 'triggerin', packages: ['other < 1'], script: note('never') },
    { type: 'triggerpostun', packages: ['other'], script: { file: 'gone' } },
  ]
  const settings = `${caps('/usr/bin/probe', 'cap_net_raw,cap_chown=ep')}, rpmTriggers.set(${JSON.stringify(triggers)}),
    rpmGhostFiles.append('/var/log/app/app.log', { path: '/var/cache/app', directory: true, user: 'app', mode: 0o700 }),
    rpmMissingOkFiles.append('/etc/app/optional'), debianControlFields.set({ 'Multi-Arch': 'foreign', 'X-Team': 'shop' }),
    debianTriggers.append('interest-noawait /usr/share/other'), maintainerScripts.append({ postinst: '${note('postinst')}' })`
  const CAPABILITIES = '/usr/share/app/bin/probe cap_chown,cap_net_raw=ep'
  let project: ReturnType<typeof linuxProject>
  let built: Packages
  let other: Packages

  beforeAll(() => {
    const files = {
      'src/universal/bin/probe': readFileSync('/usr/bin/true'),
      'src/universal/conf/optional': 'x',
      gone: `#!/bin/bash\r\n[[ -n $1 ]] && ${note('${{app_name}}-postun')}`,
    }
    project = linuxProject(settings, files, 'ServicePlugin')
    built = packages(project)
    other = packages(linuxProject("name.set('other'), linuxPackageSymlinks.set([])"))
  })

  test('an rpm has ghosts, optional files, capabilities and triggers, and provides its account', () => {
    expect(rpmQuery(built.rpm, '--provides')).toBe('app = 1.0-1\ngroup(app)\nuser(app)')
    const root = createRoot('trixie')
    const manager = managerOf(root, 'rpm')
    manager.install(built)
    expect(root.sh('getcap /usr/share/app/bin/probe; ls /var/log/app /var/cache | grep -c "^app" || true')).toBe(
      `${CAPABILITIES}\n0`,
    )
    root.sh('rm /etc/app/optional; echo x > /var/log/app/app.log; install -d -o app -m 700 /var/cache/app')
    manager.install(packages(project, 'version=2'))
    expect(manager.changed()).toEqual([])
    expect(root.sh('ls /etc/app/; cat /var/log/app/app.log')).toBe('x')
    root.sh(`rpm -i --nodeps ${root.add(other.rpm)}; rpm -e other`)
    expect(root.sh('cut -d" " -f1 /root/calls').split('\n')).toEqual([...types, 'app-postun'])
    manager.remove()
    expect(root.attempt('ls -d /var/log/app /var/cache/app').stdout).toBe('')
  })

  test('a deb has further fields, capabilities and triggers, and so has pacman capabilities', () => {
    const root = createRoot('trixie')
    const manager = managerOf(root, 'deb')
    manager.install(built)
    expect(root.sh("dpkg-query -W -f '${Multi-Arch} ${X-Team} ${Depends}' app")).toBe('foreign shop libcap2-bin')
    expect(root.sh('getcap /usr/share/app/bin/probe')).toBe(CAPABILITIES)
    manager.install(other)
    expect(root.sh('tail -n 1 /root/calls')).toBe('postinst triggered /usr/share/other')
    manager.purge()
    const pacman = pacmanIn(root)
    pacman.install(standIn('shadow', 'libcap'))
    pacman.install(archPackage(project))
    expect(root.sh('getcap /usr/share/app/bin/probe')).toBe(CAPABILITIES)
  })

  test("the build says that the service's unit holds capabilities back", () => {
    expect(project.attempt(['Debian/validatePackage']).stderr).toMatch(/NoNewPrivileges.*AmbientCapabilities/s)
  })
})
