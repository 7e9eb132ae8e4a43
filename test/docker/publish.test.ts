import { readdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest'
import { readText, sha256, tempDirectory } from '#support/files.ts'
import {
  type BaseOptions,
  baseLayout,
  basicAuth,
  digestOf,
  loginEnvironment,
  passwordSettings,
  programs,
  type Registry,
  skopeo,
  startRegistry,
  unpack,
} from '#support/images.ts'
import { describeWith, run } from '#support/tools.ts'
import { readArchive, shop } from './support.ts'

const raw = (name: string, ...flags: string[]) =>
  skopeo('inspect', '--raw', '--tls-verify=false', ...flags, `docker://${name}`)

async function pushBase(name: string, options?: BaseOptions, ...flags: string[]) {
  skopeo(
    'copy',
    '-q',
    '--all',
    '--dest-tls-verify=false',
    ...flags,
    `oci:${await baseLayout(options)}:base`,
    `docker://${name}`,
  )
}

test('a name with no registry is refused before the base is even read', () => {
  // With no base there can be no image, so nothing could be sent even without the check.
  const { stderr } = shop("dockerBaseImage.set('oci:nowhere'),").fail(['Docker/publish'])
  expect(stderr).toContain('The image shop:1.0.0 names no registry')
  expect(stderr).not.toContain('nowhere')
})

describeWith(['docker-registry', 'skopeo', 'umoci', 'root'], 'an open registry', () => {
  let registry: Registry
  beforeAll(async () => {
    registry = await startRegistry()
  })
  afterAll(() => registry.stop())

  test('is sent only what it lacks: never the base, and after a change to the app only that layer', async () => {
    const { host } = registry
    await pushBase(`${host}/base:1`, {}, '--format=v2s2')
    const project = shop(`dockerBaseImage.set('${host}/base:1'), dockerRepository.set('${host}/team'),
      dockerUpdateLatest.set(true), dockerAliases.append('${host}/mirror/shop:stable'),`)
    const publish = () => {
      const before = registry.uploads().length
      const { stdout } = project.succeed(['Docker/publish'])
      const manifest = raw(`${host}/team/shop:1.0.0`)
      expect(stdout).toBe(`${host}/team/shop:1.0.0@${digestOf(manifest)}`)
      const { config, layers } = JSON.parse(manifest)
      const sent = registry.uploads().slice(before).sort()
      return { manifest, sent, config: config.digest, layers: layers.map(({ digest }) => digest) }
    }
    const first = publish()
    expect(first.sent).toEqual([first.config, ...first.layers.slice(1)].sort())
    expect([raw(`${host}/team/shop:latest`), raw(`${host}/mirror/shop:stable`)]).toEqual([
      first.manifest,
      first.manifest,
    ])
    expect(first.manifest).not.toContain('vnd.docker')
    expect(publish().sent).toEqual([])

    project.write({ 'src/universal/bin/shop': 'changed' })
    const second = publish()
    expect(second.layers.map((digest, index) => digest === first.layers[index])).toEqual([true, true, false, true])
    expect(second.sent).toEqual([second.config, second.layers[2]].sort())
    const root = join(unpack(`docker://${host}/mirror/shop:stable`), 'rootfs')
    expect([readText(root, 'etc/base'), readText(root, 'opt/docker/bin/shop')]).toEqual(['base', 'changed'])
    const { index } = await readArchive(project.lading('Docker/packageBin'))
    expect(index.manifests[0].digest).toBe(digestOf(second.manifest))
  })

  test('gives one platform of a base, or takes an index of several', async () => {
    const { host } = registry
    await pushBase(`${host}/wide:1`, { platforms: ['linux/arm/v6', 'linux/arm/v7', 'linux/arm64/v8', 'linux/amd64'] })
    const project = shop(`dockerBaseImage.set('${host}/wide:1'), dockerRepository.set('${host}/wide'),`)
    const platformFile = (name: string) => readText(unpack(`docker://${name}`), 'rootfs/platform')
    const pinned = (name: string) => name.replace(':1.0.0', '')
    expect(platformFile(pinned(project.lading('--set', 'packageArchitecture=armhf', 'publish')))).toBe('linux/arm/v7')

    const several = ['--set', 'dockerPlatforms=["linux/amd64", "linux/arm64"]']
    const index = raw(pinned(project.lading(...several, 'publish')))
    const { manifests } = JSON.parse(index)
    expect(manifests.map(({ platform }) => platform.architecture)).toEqual(['amd64', 'arm64'])
    expect(manifests.map(({ digest }) => platformFile(`${host}/wide/shop@${digest}`))).toEqual([
      'linux/amd64',
      'linux/arm64/v8',
    ])
    const copy = `oci:${tempDirectory()}:all`
    skopeo('copy', '-q', '--all', `oci-archive:${project.lading(...several, 'Docker/packageBin')}`, copy)
    expect(skopeo('inspect', '--raw', copy)).toBe(index)

    const { stderr } = project.fail(['--set', 'dockerPlatforms=["linux/s390x"]', 'publish'])
    expect(stderr).toContain('It has: linux/arm/v6, linux/arm/v7, linux/arm64/v8, linux/amd64.')
  })

  test("takes Docker's media types, for one platform or several", async () => {
    const layout = await baseLayout({ platforms: ['linux/amd64', 'linux/arm64'] })
    const project = shop(`dockerBaseImage.set('oci:${layout}'), dockerRepository.set('${registry.host}/old'),
      dockerMediaTypes.set('docker'), dockerPlatforms.set(['linux/amd64', 'linux/arm64']),`)
    const [name, digest] = project.lading('Docker/publish').split('@')
    const list = raw(name)
    const manifest = raw(`${registry.host}/old/shop@${JSON.parse(list).manifests[1].digest}`)
    expect([digestOf(list), list + manifest]).toEqual([digest, expect.not.stringMatching(/vnd\.oci|annotations/)])
    expect(readText(unpack(`docker://${name}`), 'rootfs/etc/base')).toBe('base')
  })

  test("takes zstd layers, which serve as a base in turn, and which Docker's media types cannot name", () => {
    const squares = Array.from({ length: 500_000 }, (_, index) => index * index).join()
    const project = shop(`dockerRepository.set('${registry.host}/zstd'),`, { 'src/universal/squares': squares })
    const layerTypes = (...flags: string[]) =>
      JSON.parse(raw(project.lading(...flags, 'Docker/publish').replace(/@.*/, ''))).layers.map(({ mediaType }) =>
        mediaType.split('.').at(-1),
      )
    const ZSTD = ['--set', 'dockerCompression=zstd']
    expect([layerTypes(), layerTypes(...ZSTD)]).toEqual([Array(3).fill('tar+gzip'), Array(3).fill('tar+zstd')])
    const { stderr } = project.fail([...ZSTD, '--set', 'dockerMediaTypes=docker', 'Docker/publish'])
    expect(stderr).toMatch(/has a zstd layer[\s\S]*dockerCompression/)

    const above = shop(`dockerBaseImage.set('${registry.host}/zstd/shop:1.0.0'),`).lading('Docker/packageBin')
    expect(readText(unpack(`docker-archive:${above}`), 'rootfs/opt/docker/squares') === squares).toBe(true)
  })

  test("a base that is not there gives the registry's own words", () => {
    const { stderr } = shop(`dockerBaseImage.set('${registry.host}/absent:1'),`).fail(['Docker/packageBin'])
    expect(stderr).toContain('404, MANIFEST_UNKNOWN: manifest unknown')
  })

  test('a tag is followed when it moves, a damaged cache mends, and a pinned base builds offline', async () => {
    const own = await startRegistry()
    onTestFinished(() => own.stop())
    const base = `${own.host}/base:1`
    await pushBase(base)
    const project = shop(`dockerBaseImage.set('${base}'),`)
    const archive = project.lading('Docker/packageBin')
    await pushBase(base, { layers: [{ 'etc/patched': '' }] })
    const digest = digestOf(raw(base))
    expect(project.succeed(['Docker/packageBin']).stderr).toContain(`has moved to ${digest}`)
    expect((await readArchive(archive)).layers[0]).toHaveProperty(['etc/patched'])
    const expected = sha256(archive)

    const blobs = join(project.cache, 'images-v1')
    for (const name of readdirSync(blobs)) writeFileSync(join(blobs, name), 'damaged')
    rmSync(archive)
    expect(sha256(project.lading('Docker/packageBin'))).toBe(expected)
    rmSync(archive)
    project.succeed(['Docker/packageBin'], { LADING_CACHE_DIR: project.path('dependency.jar/unwritable') })
    expect(sha256(archive)).toBe(expected)

    await own.stop()
    expect(project.fail(['Docker/packageBin']).stderr).toContain(`dockerBaseImage.set('${base}@${digest}')`)
    project.configure(`dockerBaseImage.set('${base}@${digest}'),`)
    expect(sha256(project.lading('clean', 'Docker/packageBin'))).toBe(expected)
  })
})

describeWith(['docker-registry', 'skopeo', 'htpasswd', 'openssl'], 'a registry with HTTPS and a password', () => {
  const PASSWORD = 'pa:ss-wörd'
  const LOGIN = `ci:${PASSWORD}`
  let registry: Registry
  let trust: Record<string, string>
  let project: ReturnType<typeof shop>
  beforeAll(async () => {
    const [key, certificate] = ['key.pem', 'cert.pem'].map((name) => join(tempDirectory(), name))
    const request =
      'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1'
    run('openssl', [...request.split(' '), '-keyout', key, '-out', certificate])
    const tls = { REGISTRY_HTTP_TLS_CERTIFICATE: certificate, REGISTRY_HTTP_TLS_KEY: key }
    registry = await startRegistry({ ...passwordSettings('ci', PASSWORD), ...tls })
    trust = { NODE_EXTRA_CA_CERTS: certificate }
    await pushBase(`${registry.host}/base:1`, {}, `--dest-creds=${LOGIN}`)
    project = shop(`dockerBaseImage.set('${registry.host}/base:1'), dockerRepository.set('${registry.host}'),`)
  })
  afterAll(() => registry.stop())

  const loginFile = (password: string) =>
    loginEnvironment({ auths: { [registry.host]: { auth: basicAuth('ci', password) } } })
  const publish = (tag: string) => ['--verbose', '--debug', '--set', `version=${tag}`, 'Docker/publish']

  test("takes a login from Docker's file or a helper, and neither reaches the log", () => {
    const answer = JSON.stringify({ Username: 'ci', Secret: PASSWORD })
    const helper = `if (process.argv[2] === 'get' && require('fs').readFileSync(0, 'utf8') === '${registry.host}') console.log(${JSON.stringify(answer)})`
    const logins = {
      file: loginFile(PASSWORD),
      helper: { ...loginEnvironment({ credsStore: 'vault' }), PATH: programs({ 'docker-credential-vault': helper }) },
    }
    for (const [tag, env] of Object.entries(logins)) {
      const { stdout, stderr } = project.succeed(publish(tag), { ...env, ...trust })
      expect(stdout).toContain(digestOf(raw(`${registry.host}/shop:${tag}`, `--creds=${LOGIN}`)))
      expect(stderr).toContain(`PUT https://${registry.host}/v2/shop/manifests/${tag}: 201`)
      for (const secret of [PASSWORD, basicAuth('ci', PASSWORD), '_state']) expect(stderr).not.toContain(secret)
    }
  })

  test('says what is wrong with no login, a wrong one, or a certificate that is not trusted', () => {
    const none = project.fail(publish('x'), trust).stderr
    expect(none).toContain('401, UNAUTHORIZED: authentication required')
    expect(none).toContain(`docker login ${registry.host}`)
    const wrong = project.fail(publish('x'), { ...loginFile('mistaken'), ...trust }).stderr
    expect(wrong).toMatch(/The credentials came from \S+config\.json/)
    for (const secret of ['mistaken', basicAuth('ci', 'mistaken')]) expect(wrong).not.toContain(secret)
    expect(project.fail(publish('x'), loginFile(PASSWORD)).stderr).toContain('NODE_EXTRA_CA_CERTS')
  })
})
