import { beforeAll, expect, test } from 'vitest'
import { BOOT_TOOLS, bootRoot } from '#support/linux-root.ts'
import { copyExample } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'
import { install, nodeRuntimeDeb } from './support.ts'

const NAME = 'example-greeter'

describeWith([...BOOT_TOOLS, 'npm'], 'an Express server under booted systemd', () => {
  let project: ReturnType<typeof copyExample>
  const build = (...args: string[]) => project.lading('--set', 'compression=none', ...args)
  beforeAll(() => {
    project = copyExample('node-express')
    install(['npm', 'install', '--omit=dev', '--no-audit', '--no-fund'], project.dir)
  })

  test.each([
    ['deb', 'Debian', 'dpkg -i', 'dpkg -P', []],
    // The root's rpm database is empty, so it knows no Node, and no useradd either.
    ['rpm with its own Node', 'Rpm', 'rpm -U --nodeps', 'rpm -e', ['--set', `nodeBinary=${process.execPath}`]],
  ])('is installed, upgraded, stopped and removed as a %s', async (_, config, add, remove, options) => {
    const [first, second] = ['1.2.0', '1.3.0'].map((version) =>
      build(...options, '--set', `version=${version}`, `${config}/packageBin`),
    )
    const runtime = config === 'Debian' ? nodeRuntimeDeb() : null
    const root = await bootRoot()
    try {
      const property = (name: string) => root.sh(`systemctl show --value -p ${name} ${NAME}`)
      const get = (port: number, path: string) =>
        root.sh(`for try in $(seq 300); do bash -c ': </dev/tcp/127.0.0.1/${port}' 2>/dev/null && break; sleep 0.1; done
          bash -c 'exec 3<>/dev/tcp/127.0.0.1/${port}; printf "GET %s HTTP/1.0\\r\\n\\r\\n" "$0" >&3; cat <&3' '${path}'`)
      if (runtime) root.sh(`dpkg -i ${root.add(runtime)}`)

      root.sh(`${add} ${root.add(first)}`)
      expect(get(3000, '/greet/ops')).toContain('{"greeting":"Hello, ops"}')
      // Express shows a stack trace for this unless NODE_ENV is production.
      expect(get(3000, '/greet/%')).toContain('<pre>Bad Request</pre>')

      root.sh(`printf '%s\\n' PORT=3001 '--motto=a b' >> /etc/default/${NAME}; ${add} ${root.add(second)}`)
      expect(get(3001, '/help.txt')).toContain('200 OK')
      const node = runtime ? '/usr/bin/node' : `/usr/share/${NAME}/node/bin/node`
      expect(root.sh(`ps -ww -o user:15=,args= -p ${property('MainPID')}`)).toBe(
        `${NAME} ${node} --max-old-space-size=256 /usr/share/${NAME}/app/server.js --motto=a b`,
      )

      const directory = `/usr/share/${NAME}/app`
      expect([property('WorkingDirectory'), root.sh(`readlink /proc/${property('MainPID')}/cwd`)]).toEqual([
        directory,
        directory,
      ])

      root.sh(`systemctl stop ${NAME}`)
      expect([property('ActiveState'), property('Result')]).toEqual(['inactive', 'success'])
      root.sh(`systemctl start ${NAME}; ${remove} ${NAME}`)
      expect(root.attempt(`pgrep -u ${NAME}; ls /usr/share/${NAME}`).stdout).toBe('')
    } finally {
      await root.stop()
    }
  })
})

test("a server's image runs in production mode", () => {
  expect(JSON.parse(copyExample('node-express').lading('show', 'Docker/dockerEnvVars', '--json'))).toEqual({
    NODE_ENV: 'production',
  })
})
