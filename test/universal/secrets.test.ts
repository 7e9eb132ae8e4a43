import { generateKeyPairSync } from 'node:crypto'
import { chmodSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { type Files, listFiles, tempDirectory } from '#support/files.ts'
import { createRoot, ROOT_TOOLS } from '#support/linux-root.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { readArchive } from '../docker/support.ts'
import { debFiles, FORMATS, managerOf, packages, rpmQuery } from '../linux/support.ts'
import { link, packageAt } from '../node/support.ts'
import { MSITOOLS, table } from '../windows/support.ts'

const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' })
const KEY = privateKey.export({ type: 'pkcs8', format: 'pem' }).toString()
const PUBLIC_KEY = publicKey.export({ type: 'spki', format: 'pem' }).toString()
/** Made up as the test runs, so that no scanner takes this file for a leak. */
const token = (prefix: string, length: number) => prefix + 'AB2CD3EF4'.repeat(10).slice(0, length)

const IDENTITY = "name.set('app'), version.set('1.0.0'), maintainer.set('Ops <ops@example.org>')"
const NODE_APP = { 'package.json': '{ "name": "app" }', 'index.js': '' }

function projectOf(plugins: string, files: Files, { edition = 1, settings = '', ownerOnly = [] as string[] } = {}) {
  const project = createProject({
    'build.config.ts': buildFile(`edition: ${edition}, plugins: [${plugins}], settings: [${IDENTITY}, ${settings}]`),
    ...files,
  })
  for (const path of ownerOnly) chmodSync(project.path(path), statSync(project.path(path)).mode & 0o700)
  const build = (...args: string[]) => {
    const { status, stdout, stderr } = project.attempt(args)
    expect(status, stderr).toBe(0)
    const named = (outcome: string) => (stderr.match(new RegExp(`(?<=warning: )\\S+(?= ${outcome})`, 'g')) ?? []).sort()
    return { output: stdout.trim(), stderr, shipped: named('is packaged for'), leftOut: named('is left out, since it') }
  }
  return { ...project, build }
}

const below = (folder: string, files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([path, content]) => [`${folder}/${path}`, content]))
const modesIn = (directory: string) =>
  Object.fromEntries(
    listFiles(directory).map((path) => [path, statSync(join(directory, path)).mode.toString(8).slice(3)]),
  )

function expectNamed(secrets: Files, harmless: Files) {
  const { shipped } = projectOf('UniversalPlugin', below('src/universal', { ...secrets, ...harmless })).build('stage')
  expect(shipped).toEqual(Object.keys(below('src/universal', secrets)).sort())
}

describe('what counts as a secret', () => {
  test('keys, env files and tokens do, and their public or empty likenesses do not', () => {
    const rsa = generateKeyPairSync('rsa', { modulusLength: 1024 }).privateKey
    expectNamed(
      {
        'jwt.pem': KEY,
        'both.pem': PUBLIC_KEY + KEY,
        'crlf.txt': KEY.replaceAll('\n', '\r\n'),
        'locked.txt': rsa.export({ type: 'pkcs1', format: 'pem', cipher: 'aes-128-cbc', passphrase: 'x' }),
        'account.json': JSON.stringify({ private_key: KEY }),
        'indented.yaml': `key: |\n${KEY.replace(/^/gm, '  ')}`,
        'pkcs8.der': privateKey.export({ type: 'pkcs8', format: 'der' }),
        'sec1.der': privateKey.export({ type: 'sec1', format: 'der' }),
        'pkcs1.der': rsa.export({ type: 'pkcs1', format: 'der' }),
        'server.key': 'unknown form',
        'ssh/id_ed25519': 'unknown form',
        '.env': 'A=1',
        'conf/.env.production': 'A=1',
        'prod.env': 'A=1',
        '.netrc': 'machine example.org login a password b',
        '.aws/credentials': '[default]',
        '.npmrc': '//registry.example.org/:_authToken=abc',
        '.yarnrc.yml': 'npmAuthToken: abc',
        '.docker/config.json': '{ "auths": { "example.org": { "auth": "YTpi" } } }',
        'settings.xml': '<server><password>abc</password></server>',
        'aws.properties': `id=${token('AKIA', 16)}`,
        'github.js': `const token = '${token('ghp_', 36)}'`,
        'npm.txt': token('npm_', 36),
      },
      {
        'public.pem': PUBLIC_KEY,
        'public.key': PUBLIC_KEY,
        'public.der': publicKey.export({ type: 'spki', format: 'der' }),
        'ssh/id_ed25519.pub': 'ssh-ed25519 AAAA',
        'parser.js': `const header = '${KEY.split('\n')[0]}\\n' + body`,
        '.env.example': 'A=',
        'sample.env': 'A=',
        'environment.js': '',
        'a/.npmrc': `//registry.example.org/:_authToken=\${NPM_TOKEN}\n# _auth=old\nfund=false`,
        'a/.docker/config.json': '{ "auths": { "example.org": {} } }',
        'a/settings.xml': `<server><password>\${env.PASSWORD}</password></server>`,
        'manual.md': `${token('AKIA', 9)}EXAMPLE ghp_${'x'.repeat(36)}`,
        'base64.txt': `Zm9v/${token('AKIA', 40)}`,
        '0.txt': '0123456789',
      },
    )
  })

  describeWith(['keytool'], 'a key store', () => {
    test('does when it holds a key, and a trust store does not', () => {
      const cwd = tempDirectory()
      const keytool = (line: string) => run('keytool', [...line.split(' '), '-storepass', 'changeit'], { cwd })
      keytool('-genkeypair -keyalg EC -dname CN=a -keystore own.p12')
      keytool('-genkeypair -keyalg EC -dname CN=a -keystore own.jks -storetype jks -keypass changeit')
      keytool('-exportcert -keystore own.p12 -file certificate.der')
      keytool('-importcert -noprompt -file certificate.der -keystore trust.p12')
      keytool('-importcert -noprompt -file certificate.der -keystore trust.jks -storetype jks')
      const read = (...names: string[]) =>
        Object.fromEntries(names.map((name) => [name, readFileSync(join(cwd, name))]))
      expectNamed(read('own.p12', 'own.jks'), read('trust.p12', 'trust.jks', 'certificate.der'))
    })
  })

  test('a source that only its owner may read does, unless a umask made them all so', () => {
    const files = below('src/universal', { 'a.conf': '', 'b.conf': '' })
    const staged = (...ownerOnly: string[]) => {
      const { shipped, output } = projectOf('UniversalPlugin', files, { edition: 2, ownerOnly }).build('stage')
      return [shipped, modesIn(output)]
    }
    expect(staged('src/universal/a.conf')).toEqual([['src/universal/a.conf'], { 'a.conf': '600', 'b.conf': '644' }])
    expect(staged(...Object.keys(files), 'build.config.ts')).toEqual([[], { 'a.conf': '644', 'b.conf': '644' }])
  })

  test("a dependency's files do not, and those of a workspace's package do", () => {
    const project = projectOf(
      'NodeApp',
      {
        ...NODE_APP,
        'package.json': JSON.stringify({ name: 'app', files: ['index.js'], dependencies: { tls: '1', own: '1' } }),
        ...packageAt('node_modules/tls', 'tls@1'),
        ...below('node_modules/tls', { 'test/server.key': KEY, '.env': 'A=1' }),
        ...packageAt('packages/own', 'own@1'),
        'packages/own/.env': 'A=1',
      },
      { edition: 2, ownerOnly: ['node_modules/tls/index.js'] },
    )
    link('../packages/own', project.path('node_modules/own'))
    const { shipped, leftOut, output } = project.build('stage')
    expect([shipped, leftOut]).toEqual([[], ['packages/own/.env']])
    expect(modesIn(join(output, 'app/node_modules/tls'))).toMatchObject({ 'test/server.key': '644', 'index.js': '644' })
  })

  test('a rule reaches a dependency or a generated file only when it is meant to', () => {
    const files = {
      ...NODE_APP,
      'package.json': JSON.stringify({ name: 'app', dependencies: { tls: '1' } }),
      ...packageAt('node_modules/tls', 'tls@1'),
      ...below('node_modules/tls', { 'ca.pem': PUBLIC_KEY, 'test/a.pem': KEY }),
    }
    const settings = `mappings.append(text('A=1', 'conf/made.env')),
      secretFiles.append({ drop: '**/*.pem' }, { drop: 'node_modules/tls/test' }, { drop: 'app' }, { drop: 'made.env' })`
    const staged = listFiles(projectOf('NodeApp', files, { settings }).build('stage').output)
    expect(staged.filter((path) => /\.(pem|env)$|app$/.test(path))).toEqual(['app/node_modules/tls/ca.pem', 'bin/app'])
  })

  test('only the final list counts, under whatever name and from whatever mapping', () => {
    const settings = `mappings.append(text('', 'replaced.txt'), file('.env', 'renamed'), file('key', 'key', { gzip: true }),
      text('A=1', 'conf/made.env')), mappings.update((all) => all.filter(({ to }) => to !== 'filtered.key')),
      universalArchiveOptions.set({ exclude: ['excluded.key'] })`
    const files = below('src/universal', { 'replaced.txt': KEY, 'filtered.key': KEY, 'excluded.key': KEY })
    const project = projectOf('UniversalPlugin', { ...files, '.env': 'A=1', key: KEY }, { settings })
    expect(project.build('dist').shipped).toEqual(['.env', 'key', 'made.env'])
    expect(project.build('dist').shipped).toEqual(['.env', 'key', 'made.env'])
  })
})

describe('a swept secret', () => {
  const SWEPT = { ...NODE_APP, '.env': 'A=1', 'config/[jwt].pem': KEY, 'config/db.json': '{}' }
  const NAMES = ['.env', 'config/[jwt].pem', 'config/db.json']
  const ownerOnly = ['config/db.json']

  test('ships as it did with no edition, and is named', () => {
    const { shipped, output } = projectOf('NodeApp', SWEPT, { ownerOnly }).build('stage')
    expect(shipped).toEqual(NAMES)
    expect(modesIn(join(output, 'app'))).toMatchObject(Object.fromEntries(NAMES.map((name) => [name, '644'])))
  })

  test('is left out and named under edition 2, and the lines of the warning work as printed', () => {
    const { leftOut, output, stderr } = projectOf('NodeApp', SWEPT, { edition: 2, ownerOnly }).build('stage')
    expect([leftOut, listFiles(join(output, 'app'))]).toEqual([NAMES, ['index.js', 'package.json']])

    const lines = (action: string) =>
      stderr.match(new RegExp(`secretFiles.append\\(\\{ ${action}: .*? \\}\\)`, 'g')).join()
    const outcomes = [lines('keep'), lines('drop'), lines('keep').replaceAll('keep', 'public')].map((settings) =>
      [1, 2].map((edition) => {
        const { stderr, output } = projectOf('NodeApp', SWEPT, { edition, ownerOnly, settings }).build('stage')
        expect(stderr).not.toContain('warning')
        return [...new Set(NAMES.map((name) => modesIn(join(output, 'app'))[name]))].join()
      }),
    )
    expect(outcomes).toEqual([
      ['600', '600'],
      ['', ''],
      ['644', '644'],
    ])
  })

  test('is meant once "files" or a mapping names it, or the app starts from it', () => {
    const files = {
      ...SWEPT,
      'package.json': JSON.stringify({ name: 'app', files: ['config', 'start.js', './.env'] }),
      'start.js': '',
    }
    const settings = `nodeMainScript.set('start.js'), mappings.append(file('config/db.json', 'app/config/db.json')),
      mappings.update((all) => all.map((mapping) => ({ ...mapping })))`
    const project = projectOf('NodeApp', files, { edition: 2, settings, ownerOnly: [...ownerOnly, 'start.js'] })
    const { shipped, leftOut } = project.build('stage')
    expect([shipped, leftOut]).toEqual([['.env', 'config/db.json', 'start.js'], ['config/[jwt].pem']])
  })

  test.each([
    [1, 'node index.js', 'index.js', 'stage'],
    [2, 'node -r ./pre.js index.js', 'pre.js', 'Debian/packageBin'],
    [2, 'tool', 'node_modules/tool/index.js', 'dist'],
  ])('cannot be dropped when the app starts from it: edition %i, %s', (edition, start, file, task) => {
    const settings = `secretFiles.append({ drop: '${file.replace('.js', '.*')}' })`
    const project = createProject({
      'build.config.ts': buildFile(`edition: ${edition}, plugins: [NodeApp], settings: [${IDENTITY}, ${settings}]`),
      'package.json': JSON.stringify({ scripts: { start }, dependencies: { tool: '1' } }),
      'index.js': '',
      'pre.js': '',
      ...packageAt('node_modules/tool', 'tool@1', { bin: 'index.js' }),
    })
    expect(project.attempt([task])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(`The app cannot start without ${file}, and the rule`),
    })
  })

  test.each([
    ["contentOf('.')", true],
    ["glob('**/*')", true],
    ["glob('**/*.pem')", false],
    ["directory('keys')", false],
  ])('%s sweeps: %s', (mapping, sweeps) => {
    const settings = `mappings.append(${mapping})`
    const { shipped, leftOut } = projectOf('UniversalPlugin', { 'keys/a.pem': KEY }, { edition: 2, settings }).build(
      'stage',
    )
    expect([leftOut, shipped]).toEqual(sweeps ? [['keys/a.pem'], []] : [[], ['keys/a.pem']])
  })
})

describe('a secret that was meant', () => {
  const MEANT = below('src/universal', { 'conf/server.key': KEY, 'bin/app': '#!/bin/sh\n', 'bin/admin': '#!/bin/sh\n' })
  const options = { edition: 2, ownerOnly: ['src/universal/bin/admin'] }

  test('keeps a mode that its mapping gives, and a private one needs no warning', () => {
    const settings = `mappings.append(file('a.key', 'a', { mode: 0o440 }), file('b.key', 'b', { mode: 0o644 }),
      file('c.txt', 'c', { mode: 0o644 }))`
    const files = { 'a.key': KEY, 'b.key': KEY, 'c.txt': '' }
    const project = projectOf('UniversalPlugin', files, { edition: 2, settings, ownerOnly: ['c.txt'] })
    const { shipped, output } = project.build('stage')
    expect([shipped, modesIn(output)]).toEqual([['b.key'], { a: '440', b: '644', c: '644' }])
  })

  test('follows the last rule that matches, in its scope, and a bad rule is refused', () => {
    const settings = `secretFiles.append({ drop: '**/*.key' }, { keep: './src/universal/bin/' }),
      secretFiles.in(Universal, stage).append({ public: 'src/*/bin/app' })`
    const project = projectOf('UniversalPlugin', MEANT, { settings })
    expect(modesIn(project.build('stage').output)).toEqual({ 'bin/admin': '700', 'bin/app': '755' })
    const { status, stderr } = project.attempt(['--set', 'secretFiles=[{"accept":"a"}]', 'dist'])
    expect([status, stderr]).toEqual([2, expect.stringContaining("expected { keep: 'path' }")])
  })

  describeWith(['zipinfo', 'tar', 'dpkg-deb', 'rpm', ...MSITOOLS], 'in every format', () => {
    test('is named, and private wherever files have modes', async () => {
      const settings = "dockerBaseImage.set('scratch'), dockerUser.set('1001:1002'), windowsService.set(false)"
      const project = projectOf('ServicePlugin, DockerPlugin, WindowsPlugin', MEANT, { ...options, settings })
      const built = (task: string, readers: string) => {
        const { output, shipped, stderr } = project.build(task)
        expect(shipped).toEqual(['src/universal/bin/admin', 'src/universal/conf/server.key'])
        expect(stderr).toContain(`server.key is packaged for ${readers} to read`)
        return output
      }
      const [owner, group] = ['only its owner', 'only its owner and the group app']
      expect(run('zipinfo', [built('dist', owner)])).toMatch(/^-rw------- .*server.key$/m)
      expect(run('tar', ['-tvf', built('packageZipTarball', owner)])).toMatch(/^-rwx------ .*admin$/m)
      expect(debFiles(built('Debian/packageBin', group))).toEqual(
        expect.arrayContaining([
          '-rwxr-x--- root/app /usr/share/app/bin/admin',
          '-rw-r----- root/app /usr/share/app/conf/server.key',
        ]),
      )
      expect(rpmQuery(built('Rpm/packageBin', group), '-lv')).toMatch(/^-rw-r----- +1 root +app .*server.key$/m)
      const { layers } = await readArchive(built('Docker/packageBin', group))
      expect(Object.assign({}, ...layers)).toMatchObject({ 'opt/docker/conf/server.key': '640 0:1002' })
      expect(table(built('Windows/packageBin', 'every user'), 'File')).toHaveLength(4)
    })

    test("is root's alone in a deb with no service", () => {
      const { output } = projectOf('DebianPlugin', MEANT, options).build('Debian/packageBin')
      expect(debFiles(output)).toContain('-rw------- root/root /usr/share/app/conf/server.key')
    })
  })

  test('is named among the resources of a jar, which has no modes', () => {
    const project = projectOf('JavaApp', { 'src/main/resources/tls.pem': KEY }, { edition: 2 })
    expect(project.build('Compile/packageBin').stderr).toContain(
      'src/main/resources/tls.pem is packaged for every user',
    )
  })

  describeWith(ROOT_TOOLS, 'once installed', () => {
    test.each(FORMATS)("from a %s, is read by the service's account and by no other", (format) => {
      const root = createRoot()
      const project = projectOf('ServicePlugin', MEANT, options)
      const manager = managerOf(root, format)
      const key = '/etc/app/server.key'
      const can = (user: string, test: string) => root.attempt(`runuser -u ${user} -- test ${test} ${key}`).status === 0
      manager.install(packages(project))
      expect([can('app', '-r'), can('app', '-w'), can('nobody', '-r')]).toEqual([true, false, false])

      // What docs/editions.md says of adopting the key.
      manager.purge()
      manager.install(packages(project, 'protectSecrets=false'))
      manager.install(packages(project, 'version=2.0.0'))
      expect(root.sh(`stat -c '%a %G' ${key} /usr/share/app/bin/admin`)).toBe(
        `${format === 'deb' ? '644 root' : '640 app'}\n750 app`,
      )
    })
  })
})
