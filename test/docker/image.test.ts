import { chmodSync, cpSync, readdirSync, readFileSync, readlinkSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { readText, sha256, tempDirectory } from '#support/files.ts'
import { baseLayout, skopeo, unpack } from '#support/images.ts'
import { describeWith } from '#support/tools.ts'
import { project2 } from '../node/support.ts'
import { filesIn, readArchive, shop } from './support.ts'

const on = (layout: string) => `dockerBaseImage.set(${JSON.stringify(`oci:${layout}`)}),`

describe('an image', () => {
  test('has the keys in its config, and runs as 1001:0 from /opt/docker', async () => {
    const project = shop(`
      version.set('1.0.0+build.5'), maintainer.set('Ops <ops@example.org>'), license.set('MIT'),
      homepage.set('https://example.org'), packageDescription.set('Sells\\nthings.'),
      dockerRepository.set('registry.example.org/team'), dockerUpdateLatest.set(true),
      dockerExposedPorts.append(8080, 443), dockerExposedUdpPorts.append(53), dockerExposedVolumes.append('/data/'),
      dockerEnvVars.set({ CONF: '\${{app_home}}/conf', TEXT: 'a "b"\\n$c' }), dockerCmd.set(['--serve']),
      dockerLabels.set({ team: 'sales', 'org.opencontainers.image.title': 'Shop' }),`)
    const archive = project.lading('Docker/packageBin')
    expect(archive).toBe(project.path('target/docker/shop-1.0.0+build.5.tar'))
    const { image, config, tags, layers } = await readArchive(archive)
    expect(tags).toEqual(['registry.example.org/team/shop:1.0.0_build.5', 'registry.example.org/team/shop:latest'])
    expect(image).toMatchObject({ os: 'linux', architecture: 'amd64', created: '2010-01-01T00:00:00Z' })
    expect(config).toEqual({
      User: '1001:0',
      WorkingDir: '/opt/docker',
      Entrypoint: ['/opt/docker/bin/shop'],
      Cmd: ['--serve'],
      Env: ['CONF=/opt/docker/conf', 'TEXT=a "b"\n$c'],
      ExposedPorts: { '443/tcp': {}, '53/udp': {}, '8080/tcp': {} },
      Volumes: { '/data': {} },
      Labels: {
        'org.opencontainers.image.authors': 'Ops <ops@example.org>',
        'org.opencontainers.image.created': '2010-01-01T00:00:00Z',
        'org.opencontainers.image.description': 'Sells things.',
        'org.opencontainers.image.licenses': 'MIT',
        'org.opencontainers.image.title': 'Shop',
        'org.opencontainers.image.url': 'https://example.org',
        'org.opencontainers.image.version': '1.0.0+build.5',
        team: 'sales',
      },
    })
    expect(layers.at(-1)?.['data/']).toBe('1777 1001:0')
  })

  test('has layers from least to most changeable, which dockerGroupLayers can regroup', async () => {
    const settings = `mappings.append(text('vm', 'jre/vm', { layer: 'runtime' }), text('x', 'lib/x-SNAPSHOT.jar', { layer: 'dependencies' })),
      mappings.in(Universal, packageBin).append(text('zip', 'for-the-zip')), version.in(Universal, packageBin).set('2'),`
    const project = shop(settings, { 'src/docker/etc/motd': 'hello' })
    const grouped = async () => (await readArchive(project.lading('Docker/packageBin'))).layers.map(filesIn)
    expect(await grouped()).toEqual([
      ['opt/docker/jre/vm'],
      ['opt/docker/lib/dependency.jar', 'opt/docker/lib/x-SNAPSHOT.jar'],
      ['opt/docker/bin/shop'],
      ['etc/motd', 'opt/docker/conf/shop.conf'],
    ])
    expect(readdirSync(project.path('target/docker'))).toContain('shop-1.0.0.tar')
    project.configure(`${settings} dockerGroupLayers.set(({ path, layer }) =>
      path.includes('SNAPSHOT') ? 2.5 : layer === 'configuration' ? 'app' : undefined),`)
    expect(await grouped()).toEqual([
      ['opt/docker/jre/vm'],
      ['opt/docker/lib/dependency.jar'],
      ['opt/docker/lib/x-SNAPSHOT.jar'],
      ['etc/motd', 'opt/docker/bin/shop', 'opt/docker/conf/shop.conf'],
    ])
  })

  test('is the same from any directory, and only what changed is built again', async () => {
    const layout = await baseLayout()
    const [first, second] = [shop("dockerBaseImage.set('oci:base'),"), shop("dockerBaseImage.set('oci:./base:base'),")]
    for (const project of [first, second]) cpSync(layout, project.path('base'), { recursive: true })
    const archive = first.lading('Docker/packageBin')
    const unwritableCache = { LADING_CACHE_DIR: second.path('dependency.jar/cache'), TZ: 'Asia/Tokyo' }
    expect(sha256(second.succeed(['Docker/packageBin'], unwritableCache).stdout)).toBe(sha256(archive))

    const layers = ['dependencies', 'app'].map((name) => first.path(`target/docker/layers/linux-amd64/${name}.tar.gz`))
    const times = () => [...layers, archive].map((file) => statSync(file).mtimeMs)
    const rewritten = (change: () => void) => {
      const before = times()
      change()
      first.lading('Docker/packageBin')
      return times().map((time, index) => time !== before[index])
    }
    expect(rewritten(() => {})).toEqual([false, false, false])
    expect(rewritten(() => first.write({ 'src/universal/bin/shop': 'new' }))).toEqual([false, true, true])
    expect(rewritten(() => chmodSync(layers[0], 0o600))).toEqual([true, false, true])
    const moved = await baseLayout({ layers: [{ 'etc/base': 'patched' }] })
    expect(rewritten(() => cpSync(moved, first.path('base'), { recursive: true }))).toEqual([false, false, true])
    first.lading('clean')
    expect([...layers, archive].filter((file) => statSync(file, { throwIfNoEntry: false }))).toEqual([])
  })

  test("keeps the base's environment, and drops what described or started the base", async () => {
    const config = {
      Env: ['PATH=/jdk/bin:/usr/bin', 'LANG=C', 'JAVA_VERSION=jdk-11.0.9+9'],
      Entrypoint: ['/start'],
      Cmd: ['jshell'],
      ExposedPorts: { '1/tcp': {} },
      StopSignal: 'SIGQUIT',
      Labels: { vendor: 'v', 'org.opencontainers.image.source': 'of the base' },
    }
    const base = on(await baseLayout({ config }))
    const project = shop(`${base} dockerEnvVars.set({ LANG: 'C.UTF-8' }), launchCommand.set(['java']),
      runtimeRequirement.set({ runtime: 'java', version: 17 }),`)
    const { stdout, stderr } = project.succeed(['Docker/packageBin'])
    const built = (await readArchive(stdout)).config
    expect(built.Env).toEqual(['PATH=/jdk/bin:/usr/bin', 'JAVA_VERSION=jdk-11.0.9+9', 'LANG=C.UTF-8'])
    expect(built).toMatchObject({ ExposedPorts: { '1/tcp': {} }, StopSignal: 'SIGQUIT', Labels: { vendor: 'v' } })
    expect([built.Cmd, built.Labels['org.opencontainers.image.source']]).toEqual([undefined, undefined])
    expect(stderr).toContain('The image has no java')
    expect(stderr).toContain("needs java 17, but the base image's JAVA_VERSION says 11")

    project.configure(`${base} dockerEntrypoint.set(null),`)
    const inherited = (await readArchive(project.lading('Docker/packageBin'))).config
    expect(inherited).toMatchObject({ Entrypoint: ['/start'], Cmd: ['jshell'] })
  })

  test('warns of a base whose Node is outside engines.node', async () => {
    const base = await baseLayout({ config: { Env: ['NODE_VERSION=20.11.1'] } })
    const warningsFor = (node) =>
      project2({ engines: { node } }, { 'index.js': '' }, on(base)).attempt(['Docker/packageBin']).stderr
    for (const range of ['18.x', '>=20.19']) {
      expect(warningsFor(range)).toContain(`needs node ${range}, but the base image's NODE_VERSION says 20.11.1`)
    }
    expect(warningsFor('^18 || ^20.9')).toMatch(/^(?!.*NODE_VERSION).*Docker\/packageBin/s)
  })

  test('can have another place and account, and takes any named owner for that account', async () => {
    const project = shop(`defaultLinuxInstallLocation.in(Docker).set('/app'), dockerUser.set('500:600'),
      mappings.append(text('s', 'conf/secret', { mode: 0o600, user: 'shop', group: 'shop' }), text('r', 'conf/root', { mode: 0o600 })),
      dockerPackageMappings.append(text('n', '/srv/n', { user: '33' })), dockerEnvVars.set({ PATH: '/x:$PATH' }),`)
    const { stdout, stderr } = project.succeed(['Docker/packageBin'])
    const { config, layers } = await readArchive(stdout)
    expect(config).toMatchObject({ User: '500:600', WorkingDir: '/app', Entrypoint: ['/app/bin/shop'] })
    expect(Object.assign({}, ...layers)).toMatchObject({
      'app/bin/shop': '755 0:0',
      'app/conf/secret': '600 500:600',
      'srv/n': '644 33:0',
    })
    expect(stderr).toContain('cannot read /app/conf/root (mode 600).')
    expect(stderr).toContain('$PATH in it, which is not expanded')
  })
})

describe('what is refused', () => {
  test('all problems of the content come at once', () => {
    const { stderr } =
      shop(`mappings.append(text('', '.wh.x'), file('absent')), dockerExposedVolumes.append('/opt/docker/bin/shop'),
      packageArchitecture.set('aarch64'), dockerPlatforms.append('linux/amd64'), dockerEntrypoint.set(['x'.repeat(131072)]),`).fail(
        ['Docker/packageBin'],
      )
    expect(stderr).toContain('/opt/docker/.wh.x cannot be in an image')
    expect(stderr).toContain('absent does not exist')
    expect(stderr).toContain('cannot also be a volume')
    expect(stderr).toContain('code for aarch64, so it cannot run on linux/amd64')
    expect(stderr).not.toContain('linux/arm64')
    expect(stderr).toContain('longer than the 128 KiB')
  })

  test.each([
    ["dockerAliases.append('stable')", 'expected a name and a tag'],
    ["dockerRepository.set('https://registry.example.org')", 'must not start with a scheme'],
    ["dockerRepository.set('registry.example.org/Team')", '"Team" must be lower-case'],
    ["dockerGroupLayers.set(() => 'libs')", "gave 'libs' for /opt/docker/bin/shop"],
    ["dockerPackageMappings.append(text('', '/opt/docker/lib'))", 'cannot also be the directory of'],
    ["dockerBaseImage.set('oci:nowhere')", 'nowhere is not an OCI layout'],
    ["name.set('商店')", 'packageName.in(Docker)'],
  ])('%s', (setting, message) => {
    const { stderr } = shop(`${setting},`).fail(['Docker/packageBin'])
    expect(stderr).toContain(message)
    expect(stderr).not.toMatch(/^\s+at .*:\d+:\d+/m)
  })

  test('a base that is damaged, for another platform, or in the way', async () => {
    const layout = await baseLayout({ layers: [{ 'opt/docker/lib': 'a file' }] })
    const project = shop(on(layout))
    const error = (...args: string[]) => project.fail([...args, 'Docker/packageBin']).stderr
    expect(error()).toContain('/opt/docker/lib is a file in the base image')
    expect(error('--set', 'dockerPlatforms=["linux/arm64"]')).toContain('is not for linux/arm64. It has: linux/amd64.')
    expect(error('--set', `dockerBaseImage=oci:${layout}:other`)).toContain('with one of: base')
    const blobs = readdirSync(join(layout, 'blobs/sha256')).map((name) => join(layout, 'blobs/sha256', name))
    writeFileSync(blobs.find((file) => readFileSync(file)[0] === 0x1f) as string, 'damaged')
    project.configure(`${on(layout)} defaultLinuxInstallLocation.in(Docker).set('/app'),`)
    expect(error()).toContain('does not have the digest that it is named for')
  })
})

describeWith(['skopeo', 'umoci', 'root'], 'the archive in real tools', () => {
  test("is read in both formats, and leaves the base's directories and links as they were", async () => {
    const layers = [
      {
        'opt/': { mode: 0o751, uid: 7, gid: 8 },
        'tmp/': { mode: 0o1777 },
        'srv/': { mode: 0o700 },
        'var/old/': { mode: 0o700 },
      },
      { './usr/bin/true': '', './bin': { linkname: 'usr/bin' }, '.wh.srv': '', 'var/.wh..wh..opq': '' },
    ]
    const files = {
      'src/docker/bin/tool': 't',
      'src/docker/tmp/t': 't',
      'src/docker/srv/s': 's',
      'src/docker/var/old/o': 'o',
    }
    const project = shop(
      `${on(await baseLayout({ layers }))} dockerExposedVolumes.append('/tmp'), dockerUpdateLatest.set(true),`,
      files,
    )
    const archive = project.lading('Docker/packageBin')
    for (const source of [`docker-archive:${archive}:shop:latest`, `oci-archive:${archive}:shop:1.0.0`]) {
      const root = join(unpack(source), 'rootfs')
      const facts = (path: string) => {
        const { mode, uid, gid } = statSync(join(root, path))
        return `${(mode & 0o7777).toString(8)} ${uid}:${gid}`
      }
      expect(['opt', 'tmp', 'srv', 'var/old'].map(facts)).toEqual(['751 7:8', '1777 0:0', '755 0:0', '755 0:0'])
      expect(readlinkSync(join(root, 'bin'))).toBe('usr/bin')
      expect(readText(root, 'usr/bin/tool')).toBe('t')
      expect(readText(root, 'opt/docker/conf/shop.conf')).toBe('port = 8080\n')
    }
    // An overlay driver sees each layer alone.
    const own = (await readArchive(archive)).layers.slice(layers.length)
    expect(own.map((layer) => layer['opt/'])).toEqual(['751 7:8', '751 7:8', '751 7:8'])
  })

  test('can have a base whose layers are zstd', async () => {
    const layout = await baseLayout({ layers: [{ 'opt/': { mode: 0o751 } }] })
    const zstd = tempDirectory()
    skopeo('copy', '-q', '--dest-compress-format=zstd', `oci:${layout}:base`, `oci:${zstd}:base`)
    expect(skopeo('inspect', '--raw', `oci:${zstd}:base`)).toContain('tar+zstd')
    const archive = shop(on(zstd)).lading('Docker/packageBin')
    expect(statSync(join(unpack(`docker-archive:${archive}`), 'rootfs/opt')).mode & 0o777).toBe(0o751)
  })
})
