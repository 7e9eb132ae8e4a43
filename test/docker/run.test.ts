import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, test } from 'vitest'
import { readText } from '#support/files.ts'
import {
  basicAuth,
  loginEnvironment,
  passwordSettings,
  type Registry,
  skopeo,
  startRegistry,
  unpack,
} from '#support/images.ts'
import { H2, mavenJar } from '#support/maven.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { javaBase, nodeBase, serve } from './containers.ts'
import { filesIn, isolated, readArchive } from './support.ts'

const TOOLS = ['docker-registry', 'skopeo', 'umoci', 'runc', 'ldd', 'root']

describeWith([...TOOLS, 'htpasswd', 'jlink', 'javac', 'mvn'], 'Java on a base with no shell', () => {
  let open: Registry
  let locked: Registry
  let base: string
  beforeAll(async () => {
    ;[open, locked] = await Promise.all([startRegistry(), startRegistry(passwordSettings('ci', 'secret'))])
    base = `${open.host}/jre:17`
    skopeo('copy', '-q', '--dest-tls-verify=false', javaBase(), `docker://${base}`)
  })
  afterAll(() => Promise.all([open.stop(), locked.stop()]))

  const h2 = (repository: string) =>
    isolated(
      createProject({
        'build.config.ts': buildFile(`plugins: [JavaServer], settings: [
          name.set('h2'), version.set('2.3'), appJar.set('${mavenJar(H2)}'), mainClass.set('org.h2.tools.Server'),
          javaOptions.append('-Dh2.bindAddress=127.0.0.1', '-J-Xmx64m'), dockerExposedVolumes.append('/data'),
          dockerCmd.set(['-tcp', '-tcpPort', '0', '-ifNotExists', '-baseDir', '/data']),
          dockerBaseImage.set('${base}'), dockerRepository.set('${repository}'),
        ]`),
      }),
    )

  test('H2 is pushed with and without a password under one digest, and answers', async () => {
    const login = loginEnvironment({ auths: { [locked.host]: { auth: basicAuth('ci', 'secret') } } })
    const [, digest] = h2(open.host).lading('Docker/publish').split('@')
    expect(h2(locked.host).succeed(['Docker/publish'], login).stdout).toBe(`${locked.host}/h2:2.3@${digest}`)

    for (const bundle of [
      unpack(`docker://${open.host}/h2:2.3`),
      unpack(`docker://${locked.host}/h2:2.3`, '--src-creds=ci:secret'),
    ]) {
      expect(existsSync(join(bundle, 'rootfs/bin/sh'))).toBe(false)
      const { port, uid } = await serve(bundle)
      const sql = 'select x * 7 from system_range(6, 6)'
      const shell = [
        'org.h2.tools.Shell',
        '-url',
        `jdbc:h2:tcp://127.0.0.1:${port}/shop`,
        '-user',
        'sa',
        '-password',
        '',
        '-sql',
        sql,
      ]
      expect(run('java', ['-cp', mavenJar(H2), ...shell])).toMatch(/^42$/m)
      expect([uid, existsSync(join(bundle, 'rootfs/data/shop.mv.db'))]).toEqual([1001, true])
    }
  })

  test('the example applies javaOptions and writes to its volume under any uid', async () => {
    const project = isolated(copyExample('docker'))
    expect(project.lading('show', 'dockerBaseImage')).toMatch(/^eclipse-temurin:\d+-jre$/)
    const overrides = ['--set', `dockerBaseImage=${base}`, '--set', `dockerRepository=${open.host}/team`]
    project.lading(...overrides, 'Docker/publish')
    const bundle = unpack(`docker://${open.host}/team/visits:latest`)
    const { get, uid } = await serve(bundle, { uid: 54321, env: ['HOST=127.0.0.1', 'PORT=0'] })
    expect([uid, await get(), await get()]).toEqual([54321, 'Visit number 1\n', 'Visit number 2\n'])
    expect(existsSync(join(bundle, 'rootfs/data/visits'))).toBe(true)

    project.write({ 'src/universal/conf/application.ini': '-Da=b\n' })
    expect(project.succeed(['Docker/stage']).stderr).toContain('conf/application.ini is not read')
    const script = ['--set', 'dockerEntrypoint=["/opt/docker/bin/visits"]']
    expect(project.succeed([...script, 'Docker/stage']).stderr).not.toContain('is not read')
  })

  test('a bundled runtime is the first layer, and runs the app', async () => {
    const project = isolated(copyExample('docker'))
    project.write({
      'build.config.ts': buildFile(
        "plugins: [JlinkPlugin], settings: [javaOptions.append('-Dvisits.file=/tmp/visits')]",
      ),
    })
    expect(project.lading('show', 'dockerBaseImage')).toBe('debian:13-slim')
    const archive = project.lading('--set', `dockerBaseImage=${base}`, '--set', 'compression=none', 'Docker/packageBin')
    const bundle = unpack(`oci-archive:${archive}`)
    const { args, env } = JSON.parse(readText(bundle, 'config.json')).process
    expect(args.slice(0, 2)).toEqual([expect.stringMatching(/^\/opt\/docker\/.*\/java$/), '-Duser.home=/tmp'])
    expect(env).toEqual(expect.arrayContaining(['LANG=C.UTF-8', 'HOME=/tmp']))
    const { history } = JSON.parse(skopeo('inspect', '--config', `oci-archive:${archive}`))
    expect(history.flatMap(({ created_by }) => /^lading: (.*)/.exec(created_by)?.[1] ?? [])).toEqual([
      'runtime',
      'app',
      'configuration',
    ])
    expect(await (await serve(bundle, { env: ['HOST=127.0.0.1', 'PORT=0'] })).get()).toBe('Visit number 1\n')
  })
})

describeWith(TOOLS, 'Node on a base with no shell', () => {
  test('a server finds node off PATH, takes nodeOptions, and answers', async () => {
    const manifest = {
      name: '@example/hello',
      version: '1.0.0',
      main: 'server.js',
      engines: { node: '>=20' },
      dependencies: { word: '1' },
    }
    const project = isolated(
      createProject({
        'package.json': JSON.stringify(manifest),
        'node_modules/word/package.json': '{ "name": "word", "version": "1.0.0" }',
        'node_modules/word/index.js': 'module.exports = "hello"',
        'server.js': `const server = require('http').createServer((_, response) => response.end(require('word') + ' ' + process.execArgv))
          server.listen(0, '127.0.0.1', () => console.log('port ' + server.address().port))`,
        'build.config.ts': buildFile("plugins: [NodeApp], settings: [nodeOptions.append('--no-deprecation')]"),
      }),
    )
    expect(project.lading('show', 'dockerBaseImage')).toBe('node:20-slim')
    const archive = project.lading('--set', `dockerBaseImage=${nodeBase()}`, 'Docker/packageBin')
    expect(await (await serve(unpack(`docker-archive:${archive}`))).get()).toBe('hello --no-deprecation')

    const { layers, tags } = await readArchive(project.lading('--set', 'dockerBaseImage=scratch', 'Docker/packageBin'))
    expect(tags).toEqual(['example-hello:1.0.0'])
    expect(filesIn(layers[0])).toEqual(
      ['index.js', 'package.json'].map((name) => `opt/docker/app/node_modules/word/${name}`),
    )
  })
})
