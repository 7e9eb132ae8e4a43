import { afterAll, beforeAll, expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { copyExample } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'
import { failUnit, linuxProject } from '../linux/support.ts'
import { install } from '../node/support.ts'
import { archPackage, pacmanIn, standIn } from './support.ts'

const GREETER = 'example-greeter'

describeWith([...BOOT_TOOLS, 'mvn', 'npm'], 'pacman under booted systemd', () => {
  const built: Record<string, string> = {}
  let root: Awaited<ReturnType<typeof bootRoot>>
  let pacman: ReturnType<typeof pacmanIn>

  const property = (name: string, unit = 'app') => root.sh(`systemctl show --value -p ${name} ${unit}`)
  const state = (unit = 'app') => `${property('ActiveState', unit)} ${property('UnitFileState', unit)}`
  const commandLine = (unit: string) => root.sh(`ps -ww -o user:20=,args= -p ${property('MainPID', unit)}`)
  const onceOpen = (port: number, command: string) =>
    root.sh(`for try in $(seq 300); do bash -c ': </dev/tcp/127.0.0.1/${port}' 2>/dev/null && break; sleep 0.2; done
      ${command}`)
  const installAfresh = (file: string) => {
    pacman.attempt('-R app')
    root.sh('rm -f /root/refuse')
    pacman.install(file)
  }

  beforeAll(async () => {
    const java = copyExample('java-server')
    built.ledger = archPackage(java, 'version=1.1.0-rc.1', 'libraryDependencies=["com.h2database:h2:2.3.230"]')
    const ini = java.path('src/universal/conf/application.ini')
    java.write({ 'src/universal/conf/application.ini': `${readText(ini)}# New.\n` })
    built.nextLedger = archPackage(java)

    const node = copyExample('node-express')
    install(['npm', 'install', '--omit=dev', '--no-audit', '--no-fund'], node.dir)
    built.greeter = archPackage(node, 'version=1.2.0')
    built.nextGreeter = archPackage(node, 'version=1.3.0')

    const refusal = '[ ! -e /root/refuse ]'
    const scripts = { post_upgrade: refusal, pre_remove: `systemctl is-active app >/root/seen; ${refusal}` }
    const app = linuxProject(`archScripts.append(${JSON.stringify(scripts)})`, {}, 'ServicePlugin')
    built.first = archPackage(app)
    built.next = archPackage(app, 'version=2')
    built.manual = archPackage(app, 'serviceAutostart=false')
    built.none = archPackage(app, 'serverLoading=null', 'version=0.9')
    built.renamed = archPackage(app, 'linuxStartScriptName=web', 'version=2')
    built.base = standIn('shadow')
    built.runtimes = standIn('shadow', 'java-runtime-headless=17', `nodejs=${process.versions.node}`)

    root = await bootRoot()
    pacman = pacmanIn(root)
    root.sh(`mv ${root.add(process.execPath)} /usr/bin/node; chmod 755 /usr/bin/node`)
    pacman.install(built.runtimes)
  })
  afterAll(() => root?.stop())

  test('a server is not installed without its runtime', () => {
    pacman.install(built.base)
    expect(pacman.attempt(`-U ${root.add(built.ledger)}`).stdout).toMatch(/dependency 'java-runtime-headless>=\d+'/)
    expect(pacman.attempt(`-U ${root.add(built.greeter)}`).stdout).toMatch(/dependency 'nodejs\b/)
    pacman.install(built.runtimes)
  })

  test('a Java server is installed, verified, upgraded with edited files, and removed', () => {
    const sql = (port: number, statement: string) =>
      onceOpen(
        port,
        `java -cp '/usr/share/ledger/lib/*' org.h2.tools.Shell -url jdbc:h2:tcp://127.0.0.1:${port}/books \\
          -user sa -password sa -sql "${statement}"`,
      )
    pacman.install(built.ledger)
    expect(sql(9092, 'create table entries as select 42 amount; select h2version()')).toContain('2.3.230')
    expect(commandLine('ledger')).toMatch(/^ledger +\S*java /)
    expect(state('ledger')).toBe('active enabled')
    expect(root.sh('pacman -Qkk ledger 2>&1')).toMatch(/^ledger: \d+ total files, 0 altered files$/)
    expect(root.sh('stat -Lc %U /usr/share/ledger/logs /var/lib/ledger /usr/share/ledger/lib')).toBe(
      'ledger\nledger\nroot',
    )
    const account = root.sh('getent passwd ledger')

    root.sh('sed -i s/9092/9093/ /etc/ledger/application.ini; echo -Xmx99m >> /etc/default/ledger')
    expect(pacman.install(built.nextLedger)).toContain('upgrading ledger')
    expect(sql(9093, 'select h2version(), amount from entries')).toMatch(/2\.3\.232 +\| 42/)
    expect(commandLine('ledger')).toContain(' -Xmx99m ')
    expect(root.sh('cat /etc/ledger/application.ini.pacnew')).toMatch(/9092.*# New\./s)
    expect(pacman.altered('ledger')).toEqual([])

    root.sh('rm /etc/ledger/application.ini.pacnew; echo kept > /var/log/ledger/old.log')
    pacman.remove('ledger')
    expect(root.attempt('pgrep -u ledger').stdout).toBe('')
    expect(root.sh('find /etc /usr /run -path "*ledger*" ! -type d | sort')).toBe(
      '/etc/default/ledger.pacsave\n/usr/share/ledger/conf/application.ini.pacsave',
    )
    expect(root.sh('ls /var/lib/ledger/books.mv.db; cat /var/log/ledger/old.log; getent passwd ledger')).toBe(
      `/var/lib/ledger/books.mv.db\nkept\n${account}`,
    )
    expect(root.sh('systemctl --failed --no-legend')).toBe('')
  })

  test('so is a Node server', () => {
    const greet = (port: number) =>
      onceOpen(
        port,
        `node -e 'fetch("http://127.0.0.1:${port}/greet/ops").then((got) => got.text()).then(console.log)'`,
      )
    pacman.install(built.greeter)
    expect(greet(3000)).toBe('{"greeting":"Hello, ops"}')
    expect(root.sh(`pacman -Qkk ${GREETER} 2>&1`)).toMatch(/^\S+ \d+ total files, 0 altered files$/)

    root.sh(`echo PORT=3001 >> /etc/default/${GREETER}`)
    pacman.install(built.nextGreeter)
    expect(greet(3001)).toBe('{"greeting":"Hello, ops"}')
    expect(commandLine(GREETER)).toMatch(/^example-greeter +\/usr\/bin\/node /)
    expect(pacman.altered(GREETER)).toEqual([])

    pacman.remove(GREETER)
    expect(root.attempt(`pgrep -u ${GREETER}`).stdout).toBe('')
    expect(root.sh('find /etc /usr /var/log -path "*greeter*"')).toBe(`/etc/default/${GREETER}.pacsave`)
  })

  test('an upgrade restarts a running service, and leaves a stopped or disabled one so', () => {
    installAfresh(built.first)
    const before = property('MainPID')
    pacman.install(built.next)
    expect(state()).toBe('active enabled')
    expect(property('MainPID')).not.toBe(before)
    root.sh('systemctl disable --now app 2>&1')
    pacman.install(built.first)
    expect(state()).toBe('inactive disabled')
  })

  test('without serviceAutostart it is neither enabled nor started', () => {
    installAfresh(built.manual)
    expect(state()).toBe('inactive disabled')
  })

  test('an upgrade may add the service, rename it, and drop it', () => {
    installAfresh(built.none)
    pacman.install(built.first)
    expect(state()).toBe('active enabled')
    pacman.install(built.renamed)
    expect([property('ActiveState'), state('web')]).toEqual(['inactive', 'active enabled'])
    pacman.install(built.none)
    expect(root.attempt('pgrep -u app; find /etc/systemd -name app.service -o -name web.service').stdout).toBe('')
  })

  test("a script of the user's that fails is reported, and the service is still restarted or stopped", () => {
    installAfresh(built.first)
    const before = property('MainPID')
    root.sh('touch /root/refuse')
    expect(pacman.attempt(`-U ${root.add(built.next)}`).stdout).toContain('error: command failed')
    expect(state()).toBe('active enabled')
    expect(property('MainPID')).not.toBe(before)
    expect(pacman.attempt('-R app').stdout).toContain('error: command failed')
    expect(root.attempt('cat /root/seen; pgrep -u app').stdout).toBe('active\n')
  })

  test('a service that has failed is forgotten once it is removed', () => {
    installAfresh(built.first)
    failUnit(root, 'app')
    pacman.remove('app')
    expect(root.sh('systemctl --failed --no-legend')).toBe('')
  })
})
