import { copyFileSync, existsSync, readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, beforeEach, describe, expect, test } from 'vitest'
import { listFiles, readText, sha256, tempDirectory, writeFiles } from '#support/files.ts'
import { compileJava, jarOf } from '#support/jars.ts'
import { H2, mavenJar } from '#support/maven.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { attempt, describeWith } from '#support/tools.ts'
import { eventually } from '#support/wait.ts'
import { buildStandInExe, MINGW, startWine, WINE, type Wine, windowsPath } from '#support/wine.ts'
import { RUNTIME_CLIENTS, windowsJava, windowsNode } from './runtimes.ts'
import { openDialogs, SCREEN, startScreen } from './screen.ts'
import { ICON, windowsBuild, windowsProject } from './support.ts'

const ENVIRONMENT = 'HKLM\\System\\CurrentControlSet\\Control\\Session Manager\\Environment'
const BARE_PATH = 'C:\\windows\\system32'
const HOME = 'C:\\Program Files\\h2'
// Wine puts shortcuts in the user's Start menu, even those of an installation for all users.
const MENU = 'C:\\users\\root\\AppData\\Roaming\\Microsoft\\Windows\\Start Menu\\Programs'

const JAVA_SERVER = `
import com.sun.net.httpserver.HttpServer;
import java.nio.file.*;
public class Server {
  public static void main(String[] args) throws Exception {
    Path home = Path.of(System.getProperty("user.home"));
    Runtime.getRuntime().addShutdownHook(new Thread(() -> { try { Thread.sleep(500); Files.writeString(home.resolve("stopped"), "hook"); } catch (Exception e) {} }));
    HttpServer server = HttpServer.create(new java.net.InetSocketAddress("127.0.0.1", 8081), 0);
    server.createContext("/", exchange -> {
      exchange.sendResponseHeaders(200, 0);
      exchange.getResponseBody().write((System.getProperty("built") + " " + System.getProperty("edited") + " " + home).getBytes());
      exchange.close();
    });
    server.start();
    System.out.println("listening");
  }
}`

const NODE_SERVER = `
const { appendFileSync } = require('node:fs')
process.on('SIGTERM', () => setTimeout(() => process.exit(appendFileSync(require('node:os').homedir() + '/stopped', 'handled ')), 500))
require('node:http').createServer((request, response) => {
  const facts = [require('./package.json').version, process.env.NODE_ENV, process.env.MOTTO, process.argv[2], process.cwd()]
  response.end(facts.join('|'), () => request.url === '/crash' && process.exit(3))
}).listen(8082, '127.0.0.1', () => console.log('listening'))`

/** It and its child ignore the stop, or it ends at once if its home holds a file that says so. */
const STUBBORN_SERVER = `
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => {})
setInterval(() => {}, 1000)
if (process.argv[2] === 'child') console.log('listening')
else if (require('node:fs').existsSync(require('node:os').homedir() + '/fail')) process.exit(console.log('failing') ?? 3)
else require('node:child_process').spawn(process.execPath, [__filename, 'child'], { stdio: 'inherit', detached: true })`

const TOOLS = [...WINE, ...SCREEN, ...RUNTIME_CLIENTS, MINGW, 'ip', 'pgrep', 'msiinfo', 'mvn', 'javac']

describeWith(TOOLS, 'an MSI under Wine', () => {
  let screen: Awaited<ReturnType<typeof startScreen>>
  let wine: Wine
  beforeAll(async () => {
    screen = await startScreen()
    wine = startWine({ display: screen.display, withServices: true })
  })
  afterAll(() => {
    wine?.stop()
    screen?.stop()
  })
  // Wine leaves the semicolon behind when it takes a directory off PATH, and its cmd stops searching at two in a row.
  beforeEach(() => {
    wine.attempt(['reg', 'add', ENVIRONMENT, '/v', 'PATH', '/t', 'REG_EXPAND_SZ', '/d', BARE_PATH, '/f'])
  })

  const msiexec = (action: string, msi: string, ...more: string[]) =>
    wine.attempt(['msiexec', action, windowsPath(msi), '/qn', ...more]).status
  const digests = (directory: string) => listFiles(directory).map((path) => [path, sha256(join(directory, path))])
  /** A registry key with all below it, as text. `reg query` would print it in the console's code page. */
  const registry = (key: string) => {
    const file = join(tempDirectory(), 'key.reg')
    wine.attempt(['reg', 'export', key, windowsPath(file)])
    return existsSync(file) ? readFileSync(file, 'utf16le') : ''
  }
  const products = () => registry('HKLM\\Software\\Microsoft\\Windows\\CurrentVersion\\Uninstall')
  const pathOfNewShell = () => wine.batch(['echo %PATH%']).stdout.trim().split(';').filter(Boolean)

  test('installs H2, upgrades it, refuses a downgrade, and uninstalls without a trace', () => {
    const project = createProject({
      'build.config.ts': buildFile(`plugins: [JavaApp], settings: [
        name.set('h2'), maintainer.set('Zoë Ж <ops@example.org>'), wixPackageInfo.set({ title: 'H2 データ & $(more)' }),
        appJar.set(${JSON.stringify(mavenJar(H2))}), mainClass.set('org.h2.tools.Shell'), mappings.append(emptyDirectory('logs/old')),
        wixFeatures.append(windowsFeature({ id: 'Menu', components: [addShortcuts(['bin/h2.bat'])] }))]`),
      'src/universal/doc/説明 é/A$$b$(c) [1] & ~u41~.txt': 'awkward',
      'src/universal/doc/empty': '',
      'src/universal/old/dropped.txt': 'only in the first',
      'src/universal/changed.txt': 'one',
      'src/windows/icon.ico': ICON,
    })
    const build = (version: string) => {
      const msi = join(tempDirectory(), 'h2.msi')
      copyFileSync(project.lading('--set', `version=${version}`, 'Windows/packageBin'), msi)
      return { msi, files: digests(project.lading('--set', `version=${version}`, 'Windows/stage')) }
    }
    const first = build('1.0.0')
    rmSync(project.path('src/universal/old'), { recursive: true })
    project.write({ 'src/universal/changed.txt': 'two' })
    const [candidate, second] = [build('2.0.0-rc1'), build('2.0.0')]
    const installed = wine.hostPath(HOME)

    expect(msiexec('/i', first.msi)).toBe(0)
    expect(digests(installed)).toEqual(first.files)
    expect(sha256(join(installed, 'lib/h2-2.3.232.jar'))).toBe(sha256(mavenJar(H2)))
    expect(statSync(join(installed, 'logs/old')).isDirectory()).toBe(true)
    expect(listFiles(wine.hostPath(`${MENU}\\h2`))).toEqual(['h2.lnk'])
    expect(products()).toContain('"DisplayName"="H2 データ & $(more)"')
    expect(products()).toContain('"InstallLocation"="C:\\\\Program Files\\\\h2\\\\"')
    expect(products()).toContain('"Publisher"="Zoë Ж <ops@example.org>"')
    expect(registry('HKLM\\Software\\Classes\\Installer\\Products')).toMatch(/"ProductIcon"=".*product\.ico"/)

    const javaHome = tempDirectory({ 'bin/java.exe': readFileSync(buildStandInExe()) })
    const started = wine.batch(['h2 -no-version-check hello'], { env: { JAVA_HOME: windowsPath(javaHome) } })
    expect(JSON.parse(started.stdout).slice(-2)).toEqual(['org.h2.tools.Shell', 'hello'])

    expect(msiexec('/i', candidate.msi)).toBe(0)
    expect(msiexec('/i', second.msi)).toBe(0)
    expect(msiexec('/i', first.msi)).not.toBe(0)
    expect(digests(installed)).toEqual(second.files)
    expect(existsSync(join(installed, 'old'))).toBe(false)
    expect(products().match(/"DisplayVersion"=.*"/g)).toEqual(['"DisplayVersion"="2.0.0"'])
    expect(pathOfNewShell()).toEqual([BARE_PATH, `${HOME}\\bin`])

    expect(msiexec('/x', second.msi)).toBe(0)
    expect([installed, wine.hostPath(`${MENU}\\h2`)].filter(existsSync)).toEqual([])
    expect(products()).not.toContain('DisplayName')
    expect(registry('HKCU\\Software\\h2')).not.toContain('shortcut')
    expect(pathOfNewShell()).toEqual([BARE_PATH])
  })

  test("installs only the example's chosen features", () => {
    const msi = copyExample('windows').lading('Windows/packageBin')
    const installed = wine.hostPath('C:\\Program Files\\greeter')
    expect(msiexec('/i', msi, 'ADDLOCAL=Main')).toBe(0)
    expect(listFiles(installed)).toEqual(['bin/greeter.bat'])
    expect(pathOfNewShell()).toEqual([BARE_PATH])
    expect(msiexec('/i', msi, 'ADDLOCAL=Manual,AddBinToPath')).toBe(0)
    expect(listFiles(installed)).toEqual(['bin/greeter.bat', 'doc/manual.txt'])
    expect(wine.batch(['greeter']).stdout.trim()).toBe('Hello from Greeter')
    expect(msiexec('/x', msi)).toBe(0)
  })

  test('upgrades in the folder that was chosen, unless another is given', () => {
    const project = windowsProject()
    const install = (version: string, ...more: string[]) =>
      msiexec('/i', project.lading('--set', `version=${version}`, 'Windows/packageBin'), ...more)
    const folders = ['C:\\Program Files\\orders', 'C:\\chosen', 'C:\\other']
    const inUse = () => folders.filter((folder) => existsSync(wine.hostPath(folder)))
    expect([install('1.0.0', 'INSTALLDIR=C:\\chosen'), install('2.0.0')]).toEqual([0, 0])
    expect(inUse()).toEqual(['C:\\chosen'])
    expect(install('3.0.0', 'INSTALLDIR=C:\\other')).toBe(0)
    expect(inUse()).toEqual(['C:\\other'])
    expect(msiexec('/x', project.path('target/windows/orders.msi'))).toBe(0)
    expect(inUse()).toEqual([])
    expect(registry('HKLM\\Software\\orders')).not.toContain('InstallLocation')
  })

  test('installs all of a feature that is too large for one', () => {
    const many = Array.from({ length: 1610 }, (_, index) => [`src/universal/lib/${index}`, index % 2 ? '' : 'x'])
    const msi = windowsProject("name.set('many')", Object.fromEntries(many)).lading('Windows/packageBin')
    expect(msiexec('/i', msi, 'ADDLOCAL=Main')).toBe(0)
    expect(listFiles(wine.hostPath('C:\\Program Files\\many'))).toHaveLength(1611)
    expect(msiexec('/x', msi)).toBe(0)
    expect(existsSync(wine.hostPath('C:\\Program Files\\many\\lib'))).toBe(false)
  })

  test('keeps edited configuration through upgrades, even from a version that did not, and renews the rest', () => {
    const project = windowsProject()
    const installed = wine.hostPath('C:\\Program Files\\kept\\conf')
    const names = ['early.conf', 'late (1) & [2].conf', 'sub/untouched.conf']
    const install = (version: string, edition: number) => {
      project.write({
        'build.config.ts': windowsBuild("name.set('kept')", `edition: ${edition}, plugins: [WindowsPlugin]`),
        ...Object.fromEntries(names.map((name) => [`src/universal/conf/${name}`, version])),
      })
      expect(msiexec('/i', project.lading('--set', `version=${version}`, 'Windows/packageBin'))).toBe(0)
    }
    const contents = (suffix = '') => names.map((name) => readText(installed, name + suffix))
    install('1', 1)
    writeFiles(installed, { [names[0]]: 'e' })
    install('2', 2)
    expect([contents(), contents('.default')]).toEqual([
      ['e', '1', '1'],
      ['2', '2', '2'],
    ])

    rmSync(installed, { recursive: true })
    install('3', 2)
    // With the mark that an upgrade leaves if it is cut off.
    writeFiles(installed, { [names[1]]: 'l', [`${names[1]}.untouched`]: '3' })
    install('4', 2)
    expect([contents(), contents('.default')]).toEqual([
      ['4', 'l', '4'],
      ['4', '4', '4'],
    ])
    expect(msiexec('/i', project.path('target/windows/kept.msi'), 'REINSTALL=ALL')).toBe(0)
    expect(msiexec('/x', project.path('target/windows/kept.msi'))).toBe(0)
    expect(contents()).toEqual(['4', 'l', '4'])
    expect(listFiles(installed)).toEqual(names)
  })

  test('is installed, changed, repaired and removed through its dialogs', async () => {
    const project = copyExample('windows')
    project.write({
      'src/windows/License.rtf': Buffer.from('{\\rtf1\\ansi {\\b Terms}\\par Caf\xe9 [only]}', 'latin1'),
    })
    const msi = project.lading('Windows/packageBin')
    const installed = wine.hostPath('C:\\picked')
    const open = () => openDialogs(msi, wine, screen.display)

    const cancelled = open()
    await cancelled.press('Welcome', 'Cancel')
    await cancelled.press('ConfirmCancel', 'Yes')
    expect(await cancelled.close('Cancelled')).toBe(1602 % 256)

    const setup = open()
    await setup.press('Welcome', 'Next')
    const licence = await setup.next('Licence')
    // Were the first press to count, the next ones would land on the page after.
    for (const control of ['Next', 'Accept', 'Next']) licence.click(control)
    const options = await setup.next('Options')
    options.click('Browse')
    const browse = await setup.next('Browse')
    browse.click('Path')
    browse.replaceText('C:\\picked')
    browse.click('OK')
    await browse.closed()
    options.click('Next')
    expect(await setup.close('Finished')).toBe(0)
    expect(listFiles(installed)).toEqual(['bin/greeter.bat', 'doc/manual.txt'])

    const changing = open()
    await changing.press('Maintenance', 'Change')
    const change = await changing.next('Change')
    change.leaveOutFeature(2)
    change.click('Next')
    expect(await changing.close('Finished')).toBe(0)
    expect(listFiles(installed)).toEqual(['bin/greeter.bat'])

    rmSync(join(installed, 'bin/greeter.bat'))
    for (const choice of ['Repair', 'Remove']) {
      const again = open()
      await again.press('Maintenance', choice)
      await again.press(choice, 'Next')
      expect(await again.close('Finished')).toBe(0)
      expect(existsSync(join(installed, 'bin/greeter.bat'))).toBe(choice === 'Repair')
    }
  })

  describe('as a service', () => {
    let node: string
    beforeAll(() => {
      node = windowsPath(windowsNode())
    })
    const get = (port: number, path = '/') => {
      const answer = join(tempDirectory(), 'answer')
      const script = tempDirectory({
        'get.js': `require('http').get('http://127.0.0.1:${port}${path}', (r) => r.pipe(process.stdout))`,
      })
      wine.batch([`"${node}\\node.exe" "${windowsPath(script)}\\get.js" >"${windowsPath(answer)}" 2>&1`])
      return existsSync(answer) ? readText(answer) : ''
    }
    const data = (name: string, path: string) => {
      const file = wine.hostPath(`C:\\ProgramData\\${name}\\${path}`)
      return existsSync(file) ? readText(file) : ''
    }
    const starts = (name: string) => data(name, 'logs\\stdout.log').match(/listening/g)?.length ?? 0
    /** Wine's processes are the host's too. */
    const running = () => {
      const pids = attempt('pgrep', ['-x', '(java|node|nssm)\\.exe']).stdout.match(/\d+/g) ?? []
      const facts = pids.map((pid) => attempt('cat', [`/proc/${pid}/comm`, `/proc/${pid}/environ`]).stdout)
      return facts.flatMap((text) => (text.includes(wine.prefix) ? text.split('\n', 1) : [])).sort()
    }
    const server = (plugin: string, settings: string, files) =>
      createProject({
        'build.config.ts': buildFile(
          `edition: 2, plugins: [${plugin}], settings: [maintainer.set('Ops'), retryTimeout.set(1), ${settings}]`,
        ),
        ...files,
      })

    test('a JavaServer answers with the options of its script, runs its hooks, and leaves its data', async () => {
      const project = server(
        'JavaServer',
        "name.set('ledger'), version.set('1.0.0'), appJar.set('app.jar'), javaOptions.append('-Dbuilt=a b')",
        {
          'app.jar': await jarOf(compileJava({ 'Server.java': JAVA_SERVER })),
          'src/universal/conf/application.ini': '-Dedited=ini',
          'src/universal/conf/windows-service.conf': `JAVA_HOME=${windowsPath(windowsJava())}`,
        },
      )
      const msi = project.lading('Windows/packageBin')
      expect(msiexec('/i', msi)).toBe(0)
      await eventually(() => data('ledger', 'logs\\stdout.log')).toContain('listening')
      expect(get(8081)).toBe('a b ini C:\\ProgramData\\ledger\\data')
      const definition = registry('HKLM\\System\\CurrentControlSet\\Services\\ledger')
      expect(definition).toContain('"ObjectName"="NT SERVICE\\\\ledger"')
      expect(definition).toContain('"Start"=dword:00000002')
      expect(running()).toEqual(['java.exe', 'nssm.exe'])
      expect(readText(wine.hostPath('C:\\Program Files\\ledger\\libexec\\nssm-licence.txt'))).toContain('public domain')

      expect(msiexec('/x', msi)).toBe(0)
      await eventually(running).toEqual([])
      expect([data('ledger', 'data\\stopped'), starts('ledger')]).toEqual(['hook', 1])
    })

    test('a NodeServer is restarted after a crash and by an upgrade, with its settings, and gets its SIGTERM', async () => {
      const manifest = (version: string) => ({
        'package.json': JSON.stringify({ name: 'shop', version, main: 'server.js', files: ['server.js'] }),
      })
      const settings = `\uFEFFPATH=${node}\r\nSERVICE_ARGUMENTS="a & b"\r\n`
      const project = server('NodeServer', '', {
        ...manifest('1.0.0'),
        'server.js': NODE_SERVER,
        'src/universal/conf/windows-service.conf': settings,
      })
      expect(msiexec('/i', project.lading('Windows/packageBin'))).toBe(0)
      await eventually(() => data('shop', 'logs\\stdout.log')).toContain('listening')
      expect(get(8082, '/crash')).toBe('1.0.0|production||a & b|C:\\Program Files\\shop\\app')
      await eventually(() => starts('shop')).toBe(2)

      writeFiles(wine.hostPath('C:\\Program Files\\shop\\conf'), {
        'windows-service.conf': `${settings}MOTTO=x=1 & y\r\n`,
      })
      project.write(manifest('2.0.0'))
      const msi = project.lading('Windows/packageBin')
      expect(msiexec('/i', msi)).toBe(0)
      await eventually(() => starts('shop')).toBe(3)
      expect(get(8082)).toMatch(/^2\.0\.0\|production\|x=1 & y\|/)

      expect(msiexec('/x', msi)).toBe(0)
      await eventually(running).toEqual([])
      expect(data('shop', 'data\\stopped')).toBe('handled handled ')
    })

    test('one that is started by hand stays as it was through upgrades, gives up after its retries, and is ended by force', async () => {
      const project = server('NodeServer', 'serviceAutostart.set(false), retries.set(2), termTimeout.set(1)', {
        'package.json': JSON.stringify({ name: 'mule', version: '1.0.0', main: 'server.js', files: ['server.js'] }),
        'server.js': STUBBORN_SERVER,
        'src/universal/conf/windows-service.conf': `PATH=${node}`,
      })
      const build = (version: string) => project.lading('--set', `version=${version}`, 'Windows/packageBin')
      const key = 'HKLM\\System\\CurrentControlSet\\Services\\mule'
      const nssm = (...args: string[]) => wine.attempt(['C:\\Program Files\\mule\\libexec\\nssm.exe', ...args])
      const first = build('1.0.0')
      wine.attempt(['sc', 'create', 'mule', 'binpath=', 'C:\\other.exe'])
      expect(msiexec('/i', first)).not.toBe(0)
      expect(registry(key)).toContain('other.exe')
      wine.attempt(['sc', 'delete', 'mule'])

      expect([msiexec('/i', first), msiexec('/i', build('2.0.0')), running()]).toEqual([0, 0, []])
      expect(registry(key)).toContain('"Start"=dword:00000003')

      // As on Windows. Under Wine the MSI turns force off.
      nssm('set', 'mule', 'AppStopMethodSkip', '0')
      nssm('set', 'mule', 'Start', 'SERVICE_AUTO_START')
      nssm('start', 'mule')
      await eventually(() => starts('mule')).toBe(1)
      expect(running()).toEqual(['node.exe', 'node.exe', 'nssm.exe'])
      writeFiles(wine.hostPath('C:\\ProgramData\\mule\\data'), { fail: '' })
      const last = build('3.0.0')
      expect(msiexec('/i', last)).toBe(0)
      expect(registry(key)).toContain('"Start"=dword:00000002')
      const log = () => data('mule', 'logs\\stdout.log')
      await eventually(log).toContain('was started again 2 times')
      await eventually(running).toEqual([])
      expect(log().match(/failing/g)).toHaveLength(3)
      expect(msiexec('/x', last)).toBe(0)
    })
  })

  test('installs for one user', () => {
    const msi = windowsProject("wixPackageInfo.set({ installScope: 'perUser' })").lading('Windows/packageBin')
    expect(msiexec('/i', msi)).toBe(0)
    expect(pathOfNewShell()).toContain('C:\\users\\root\\AppData\\Local\\Programs\\orders\\bin')
    expect(wine.attempt(['reg', 'query', ENVIRONMENT]).stdout).not.toContain('orders')
    expect(listFiles(wine.hostPath('C:\\users\\root\\AppData\\Local\\Programs'))).toEqual(['orders/bin/orders.bat'])
    expect(msiexec('/x', msi)).toBe(0)
  })
})
