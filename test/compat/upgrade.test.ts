import { copyFileSync, existsSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { listFiles, readText, tempDirectory } from '#support/files.ts'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { describeWith } from '#support/tools.ts'
import { startWine, WINE, windowsPath } from '#support/wine.ts'
import { FORMATS, managerOf, type Packages, packages } from '../linux/support.ts'
import { nodeRuntimeDeb } from '../node/support.ts'
import { MSITOOLS } from '../windows/support.ts'
import { type Example, installDependencies, RELEASE, releasedExample } from './release.ts'

const awaitPort = (port: number): string =>
  `for try in $(seq 600); do bash -c ': </dev/tcp/127.0.0.1/${port}' 2>/dev/null && break; sleep 0.1; done`

describeWith([...RELEASE, ...BOOT_TOOLS, 'mvn'], "the release's servers under booted systemd", () => {
  const built: Record<string, { old: Packages; today: Packages }> = {}
  let runtime: string

  beforeAll(() => {
    const both = (example: Example) => ({ old: packages(example.old), today: packages(example, 'version=2.0.0') })
    const express = releasedExample('node-express')
    installDependencies(express)
    built.ledger = both(releasedExample('java-server'))
    built['example-greeter'] = both(express)
    runtime = nodeRuntimeDeb()
  })

  describe.each(FORMATS)('from a %s', (format) => {
    let root: Awaited<ReturnType<typeof bootRoot>>
    beforeAll(async () => {
      root = await bootRoot()
      root.sh(`dpkg -i ${root.add(runtime)}`)
    })
    afterAll(() => root?.stop())

    /** Installs the release's package, lets `use` edit and use it, and upgrades to today's. */
    function upgrade(name: string, use: () => void, edited: string[]) {
      const manager = managerOf(root, format, name)
      const property = (key: string) => root.sh(`systemctl show --value -p ${key} ${name}`)
      const kept = () =>
        root.sh(`getent passwd ${name}; stat -c '%n %a %U:%G' ${edited.join(' ')}; cat ${edited.join(' ')}`)
      manager.install(built[name].old)
      use()
      const [pid, before] = [property('MainPID'), kept()]
      expect(pid).not.toBe('0')

      expect(manager.install(built[name].today)).not.toMatch(/did not|unable|failed|error/i)
      expect(root.sh(format === 'deb' ? `dpkg-query -W ${name}` : `rpm -q ${name}`)).toMatch(/^\S+\s?2\.0\.0\S*$/)
      expect([property('ActiveState'), property('UnitFileState')]).toEqual(['active', 'enabled'])
      expect(property('NeedDaemonReload')).toBe('no')
      expect(property('MainPID')).not.toBe(pid)
      expect(root.attempt(`kill -0 ${pid}`).status).not.toBe(0)
      expect(kept()).toBe(before)
      expect(manager.changed().sort()).toEqual(edited)
      return {
        commandLine: () => root.sh(`ps -ww -o user:20=,args= -p ${property('MainPID')}`),
        purge() {
          manager.purge()
          expect(root.attempt(`pgrep -u ${name}`).stdout).toBe('')
          expect(root.sh(`find /etc /usr /var/lib/systemd -path '*${name}*' ! -type d ! -name '*.rpmsave'`)).toBe('')
        },
      }
    }

    test("a JavaServer upgrades to today's with its edits, its account and its data", () => {
      const sql = (statement: string) =>
        root.sh(`${awaitPort(9093)}
          java -cp '/usr/share/ledger/lib/*' org.h2.tools.Shell -url jdbc:h2:tcp://127.0.0.1:9093/books \\
            -user sa -password sa -sql "${statement}"`)
      const use = () => {
        root.sh(`sed -i s/9092/9093/ /etc/ledger/application.ini
          printf '%s\\n' 'JAVA_OPTS="-Dfrom=variable"' -Xmx99m >> /etc/default/ledger; systemctl restart ledger`)
        sql('create table entries as select 4711 amount')
      }
      const service = upgrade('ledger', use, ['/etc/default/ledger', '/usr/share/ledger/conf/application.ini'])
      expect(sql('select amount from entries')).toContain('4711')
      expect(service.commandLine()).toMatch(/^ledger .* -Dfrom=variable .*-Xmx99m .*org.h2.tools.Server/)
      service.purge()
    })

    test("a NodeServer upgrades to today's with its edits and its account", () => {
      const name = 'example-greeter'
      const greeting = () =>
        root.sh(`${awaitPort(3001)}
          bash -c 'exec 3<>/dev/tcp/127.0.0.1/3001; printf "GET /greet/ops HTTP/1.0\\r\\n\\r\\n" >&3; cat <&3'`)
      const use = () => {
        root.sh(`printf '%s\\n' PORT=3001 '--motto=a b' >> /etc/default/${name}; systemctl restart ${name}`)
        expect(greeting()).toContain('Hello, ops')
      }
      const service = upgrade(name, use, [`/etc/default/${name}`])
      expect(greeting()).toContain('Hello, ops')
      expect(service.commandLine()).toMatch(/^example-greeter .*node .*server\.js --motto=a b$/)
      service.purge()
    })
  })
})

describeWith([...RELEASE, ...WINE, ...MSITOOLS], "the release's MSI under Wine", () => {
  test("upgrades to today's in the folder that was chosen, as one product, and then uninstalls whole", () => {
    const example = releasedExample('windows')
    const keep = (built: string) => {
      const msi = join(tempDirectory(), 'greeter.msi')
      copyFileSync(built, msi)
      return windowsPath(msi)
    }
    example.write({ 'src/universal/dropped.txt': 'Only in the first.' })
    const old = keep(example.old.lading('Windows/packageBin'))
    rmSync(example.path('src/universal/dropped.txt'))
    example.write({ 'src/universal/doc/manual.txt': 'Second edition.' })
    const today = keep(example.lading('--set', 'version=2.0.0', 'Windows/packageBin'))

    const wine = startWine()
    onTestFinished(() => wine.stop())
    const msiexec = (...args: string[]) => wine.attempt(['msiexec', ...args, '/qn']).status
    const versions = () => {
      const file = join(tempDirectory(), 'key.reg')
      wine.attempt([
        'reg',
        'export',
        'HKLM\\Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall',
        windowsPath(file),
      ])
      return readFileSync(file, 'utf16le').match(/(?<="DisplayVersion"=").*(?=")/g)
    }
    const home = wine.hostPath('C:\\chosen')

    expect(msiexec('/i', old, 'INSTALLDIR=C:\\chosen')).toBe(0)
    expect([versions(), listFiles(home)]).toEqual([['1.0.0'], ['bin/greeter.bat', 'doc/manual.txt', 'dropped.txt']])
    expect(msiexec('/i', today)).toBe(0)
    expect([versions(), listFiles(home)]).toEqual([['2.0.0'], ['bin/greeter.bat', 'doc/manual.txt']])
    expect(readText(home, 'doc/manual.txt')).toBe('Second edition.')
    expect(wine.batch(['echo %PATH%']).stdout.match(/chosen\\bin/g)).toHaveLength(1)
    expect(msiexec('/i', old)).not.toBe(0)
    expect(msiexec('/x', today)).toBe(0)
    expect([versions(), existsSync(home)]).toEqual([null, false])
  })
})
