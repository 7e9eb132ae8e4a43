import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import { createRoot, ROOT_TOOLS, type Root } from '#support/linux-root.ts'
import { H2, mavenJar } from '#support/maven.ts'
import { describeWith } from '#support/tools.ts'
import { debListing, FORMATS, GENERATED_SCRIPT, linuxProject, managerOf, packages } from './support.ts'

const TUNED = `linuxStartScriptName.set('web'), serviceRestart.set('on-failure'), retries.set(3), retryTimeout.set(7),
  killTimeout.set(11), fileDescriptorLimit.set(4096), systemdSuccessExitStatus.append('SIGHUP'), packageSummary.set('A "web" app'),
  startRunlevels.set('3 5'), stopRunlevels.set('0 6'), requiredStartFacilities.set('db'), requiredStopFacilities.set('cache')`

function staged(settings: string, path: string, files = {}) {
  return readText(linuxProject(settings, files, 'ServicePlugin').lading('Debian/stage'), path)
}

describe('the keys reach', () => {
  test.each([
    [
      'systemd',
      'usr/lib/systemd/system/web.service',
      [
        'Wants=network-online.target db.service',
        'After=network-online.target db.service cache.service',
        'Restart=on-failure',
        'RestartSec=7',
        'StartLimitBurst=4',
      ],
      ['TimeoutStopSec=11', 'LimitNOFILE=4096', 'SuccessExitStatus=143 SIGHUP', 'RuntimeDirectory=web'],
    ],
    [
      'systemv',
      'etc/init.d/web',
      ['# Required-Start:    $remote_fs $network db', '# Required-Stop:     $remote_fs $network cache'],
      ['# Default-Start:     3 5', '# Default-Stop:      0 6', '# chkconfig: 35 80 20', 'kill_timeout=11'],
    ],
    [
      'upstart',
      'etc/init/web.conf',
      ['description "A \\"web\\" app"', 'start on runlevel [35] and (db)', 'stop on runlevel [06] or (cache)'],
      ['respawn limit 3 268', 'normal exit 0 143 SIGHUP', 'kill timeout 11', 'limit nofile 4096 4096'],
    ],
  ])('the definition for %s', (loader, path, ...lines) => {
    const text = staged(`${TUNED}, serverLoading.set('${loader}')`, path)
    expect(text.split('\n')).toEqual(expect.arrayContaining(lines.flat()))
  })

  test("users' templates", () => {
    const files = {
      'src/templates/systemloader/systemd/start-template':
        '\uFEFF[Service]\r\nUser=${{daemon_user}}\r\nEnvironment=A=${{own}}',
      'init.in': '#!/bin/sh\n${{chdir}}/bin/${{exec}}',
      'defaults.in': 'DIR=${{config_dir}}',
    }
    const own = "linuxScriptReplacements.update((all) => ({ ...all, own: '5%' }))"
    expect(staged(own, 'usr/lib/systemd/system/app.service', files)).toBe('[Service]\nUser=app\nEnvironment=A=5%%\n')
    const named = `serverLoading.set('systemv'), linuxStartScriptTemplate.set('init.in'),
      linuxEtcDefaultTemplate.set('defaults.in'), defaultLinuxInstallLocation.set('/my apps')`
    const stage = linuxProject(named, files, 'ServicePlugin').lading('Rpm/stage')
    expect(readText(join(stage, 'etc/init.d/app'))).toBe("#!/bin/sh\n'/my apps/app'/bin/app\n")
    expect(readText(join(stage, 'etc/default/app'))).toBe('DIR=/etc/app\n')
  })
})

function startWith(root: Root, settings: string, shell = 'dash') {
  const encoded = Buffer.from(settings).toString('base64')
  return root.attempt(`echo ${encoded} | base64 -d > /etc/default/app; ${shell} /usr/share/app/libexec/run-service`)
}

describeWith(ROOT_TOOLS, '/etc/default', () => {
  test('gives variables and arguments, however it was saved', () => {
    const program = '#!/bin/sh\nprintf "[%s]\\n" "$A" "$B" "$C" "$D" "$E" "$@"\n'
    const root = createRoot()
    managerOf(root, 'deb').install(packages(linuxProject('', { 'src/universal/bin/app': program }, 'ServicePlugin')))
    const lines = [
      '\uFEFFA=pa$$ w&rd; *',
      '# B=no',
      '',
      '  export B="two $C" # note',
      "C='one",
      "more'",
      'D=',
      'E="$A!"',
    ]
    const settings = [...lines, '  --name=a "b" $A *  ', '-p', '8080', 'F = slip', '-n'].join('\r\n')
    const values = ['pa$$ w&rd; *', 'two ', 'one\nmore', '', 'pa$$ w&rd; *!', '--name=a "b" $A *', '-p', '8080', '-n']
    for (const shell of ['dash', 'bash']) {
      expect(startWith(root, settings, shell)).toMatchObject({
        stdout: values.map((value) => `[${value}]\n`).join(''),
        stderr: '/etc/default/app: line 12 is neither NAME=value nor an option.\n',
      })
    }
    expect(startWith(root, 'A=1\nB="open\nC=3\n')).toMatchObject({
      status: 1,
      stderr: '/etc/default/app: the quote on line 2 is never closed.\n',
    })
    expect(root.sh('rm /etc/default/app; /usr/share/app/libexec/run-service')).toBe('[]\n[]\n[]\n[]\n[]')
  })
})

describeWith([...ROOT_TOOLS, 'mvn'], "a Java server's /etc/default", () => {
  let project: ReturnType<typeof linuxProject>

  beforeAll(() => {
    const settings = `appJar.set(${JSON.stringify(mavenJar(H2))}), mainClass.set('org.h2.tools.Server'), ${GENERATED_SCRIPT}`
    project = linuxProject(
      settings,
      {
        'src/templates/etc-default': '-Dlogback.configurationFile=/etc/${{app_name}}/logback.xml',
        'src/linux/opt/java/bin/java': '#!/bin/sh\nprintf "%s\\n" "$@" | grep -v "^-cp$\\|jar$"\n',
      },
      'JavaServer',
    )
  })

  test.each(['launcherFlags=jvm', 'launcherFlags=none', 'launcherFlagsFirst=true'])(
    'sorts options for the JVM from those for the app, with %s',
    (flags) => {
      const root = createRoot()
      managerOf(root, 'deb').install(packages(project, flags))
      const more = [
        'JAVA_HOME=/opt/java',
        '-Xmx1g',
        'JAVA_OPTS=-ea -Da=b',
        `-Dq=it's "so"`,
        '--port=1',
        '-J-Xss1m',
        '--add-opens  java.base/java.io=ALL-UNNAMED',
        '--',
        '-Dapp',
      ]
      const settings = [root.sh('chmod +x /opt/java/bin/java; cat /etc/default/app'), ...more].join('\n')
      expect(startWith(root, settings).stdout.trim().split('\n')).toEqual([
        ...['-ea', '-Da=b', '-Dlogback.configurationFile=/etc/app/logback.xml', '-Xmx1g', `-Dq=it's "so"`, '-Xss1m'],
        ...['--add-opens=java.base/java.io=ALL-UNNAMED', 'org.h2.tools.Server', '--port=1', '-Dapp'],
      ])
    },
  )
})

describeWith(ROOT_TOOLS, 'with a stand-in for upstart', () => {
  const initctl = `case $1 in
    version) echo upstart;; status) cat /root/state;;
    start | stop) echo "app $1/" > /root/state; echo $1 >> /root/calls;;
  esac`

  test.each(FORMATS)('a %s starts the job, restarts it only while it runs, and stops it', (format) => {
    const built = packages(linuxProject("serverLoading.set('upstart')", {}, 'ServicePlugin'))
    const root = createRoot()
    const manager = managerOf(root, format)
    root.sh(`printf '%s\\n' '#!/bin/sh' '${initctl}' > /usr/sbin/initctl; chmod +x /usr/sbin/initctl`)
    const calls = () => root.sh('touch /root/calls; xargs < /root/calls; rm /root/calls')
    manager.install(built)
    expect(calls()).toBe('start')
    manager.install(built)
    expect(calls()).toBe('stop start')
    root.sh('initctl stop')
    manager.install(built)
    expect(calls()).toBe('stop')
    root.sh('initctl start')
    manager.remove()
    expect(calls()).toBe('start stop')
  })
})

describeWith(['dpkg-deb'], 'daemonHome', () => {
  test.each(['/usr/share/app', '/var/log'])("leaves %s root's", (home) => {
    const deb = linuxProject(`daemonHome.set('${home}')`, {}, 'ServicePlugin').lading('Debian/packageBin')
    expect(debListing(deb)).toContain(`drwxr-xr-x root/root ${home}/`)
  })
})
