import { expect, test } from 'vitest'
import { sha256 } from '#support/files.ts'
import { jarOf, mainClasses } from '#support/jars.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'

const LINUX = ['Debian/packageBin', 'Rpm/packageBin']
const OTHERS = ['packageZipTarball', 'packageXzTarball', 'packageOsxDmg', 'Windows/packageBin', 'Docker/packageBin']
const COMMON = `name.set('orders'), version.set('1.2.0-rc1'), maintainer.set('Ops <ops@example.org>'),
  dockerBaseImage.set('scratch'), dockerEntrypoint.update((words) => ['/opt/docker/bin/orders', ...words]),
  maintainerScripts.append({ postinst: 'echo deb', post: 'echo rpm' }),`

const SERVERS = {
  JavaServer: async () => ({
    'app.jar': await jarOf(mainClasses(['org.example.Main'], 17)),
    'build.config.ts': buildFile(`plugins: [JavaServer], settings: [${COMMON} appJar.set('app.jar')]`),
  }),
  NodeServer: async () => ({
    'package.json': JSON.stringify({
      name: 'orders',
      main: 'server.js',
      files: ['server.js'],
      engines: { node: '20' },
    }),
    'server.js': 'setInterval(() => {}, 1000)\n',
    'build.config.ts': buildFile(`plugins: [NodeServer], settings: [${COMMON}]`),
  }),
}

describeWith(['wixl', 'msibuild', 'xorriso'], 'the bytes of every format', () => {
  test.each(Object.keys(SERVERS))('%s', async (server) => {
    const project = createProject({ ...(await SERVERS[server]()), 'src/universal/conf/app.conf': 'port=80\n' })
    const digests = (tasks, ...options) =>
      project
        .lading(...options, ...tasks)
        .split('\n')
        .map((file, index) => `${options.join(' ')} ${tasks[index]} ${sha256(file)}\n`.trimStart())
    const lines = [
      ...digests(['packageBin', ...OTHERS, ...LINUX]),
      ...['systemv', 'upstart', 'null'].flatMap((loader) => digests(LINUX, '--set', `serverLoading=${loader}`)),
    ]
    await expect(lines.join('')).toMatchFileSnapshot(`${server}.pins`)
  })
})
