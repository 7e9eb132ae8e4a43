import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { digestOf, loginEnvironment, OCI } from '#support/images.ts'
import { ladingBin } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { shop } from './support.ts'

/** An access list that is not UTF-8: user 200 may read. */
const ACL = '0x0200000001000700ffffffff02000500c800000004000500ffffffff10000500ffffffff20000500ffffffff'

/** A base with a shell, whose one layer is a plain PAX tar that is labelled as gzip. */
function shellBase() {
  const [root, layout] = [
    tempDirectory({ 'etc/passwd': 'known:x:500:0::/home/known:/bin/sh\nnobody:x:65534:0::/nonexistent:/bin/sh\n' }),
    tempDirectory(),
  ]
  for (const folder of ['bin', 'opt', 'tmp', 'srv/kept', 'srv/volume'])
    mkdirSync(join(root, folder), { recursive: true })
  cpSync('/bin/busybox', join(root, 'bin/busybox'))
  run(
    'sh',
    [
      '-ec',
      `ldd /bin/busybox | grep -o '/[^ ]*' | xargs -r cp -L --parents -t .; ln -s busybox bin/sh; chmod 755 .; chmod 1777 tmp
    chown 3000000:3000001 opt; chmod 1755 opt; chmod 711 srv/kept srv/volume; setfattr -n user.note -v kept opt; setfattr -n system.posix_acl_access -v ${ACL} opt
    tar --format=pax --xattrs --xattrs-include='*' -cf ${layout}/layer .`,
    ],
    { cwd: root },
  )
  mkdirSync(join(layout, 'blobs/sha256'), { recursive: true })
  const add = (type: string, content: object) => {
    const bytes = Buffer.isBuffer(content) ? content : Buffer.from(JSON.stringify(content))
    writeFileSync(join(layout, 'blobs', digestOf(bytes).replace(':', '/')), bytes)
    return { mediaType: `${OCI}.${type}`, digest: digestOf(bytes), size: bytes.length }
  }
  const layer = add('layer.v1.tar+gzip', readFileSync(join(layout, 'layer')))
  const config = add('config.v1+json', {
    os: 'linux',
    architecture: 'amd64',
    rootfs: { type: 'layers', diff_ids: [layer.digest] },
  })
  const manifests = [add('manifest.v1+json', { schemaVersion: 2, config, layers: [layer] })]
  writeFileSync(join(layout, 'index.json'), JSON.stringify({ schemaVersion: 2, manifests }))
  return layout
}

describeWith(
  [
    'root',
    'podman',
    'dockerd',
    'docker',
    'busybox',
    'setfattr',
    'skopeo',
    'ip',
    'nft',
    'nsenter',
    'pgrep',
    'docker-registry',
    'htpasswd',
  ],
  'real engines',
  () => {
    let home: string
    let settings: string
    let enter: string[]
    let stop: () => Promise<unknown>
    const inside = (script: string, cwd?: string) =>
      run('nsenter', [...enter, `--wd=${cwd ?? home}`, 'sh', '-ec', script], {
        env: {
          ...loginEnvironment({}),
          XDG_RUNTIME_DIR: undefined,
          HOME: home,
          DOCKER_HOST: undefined,
          DOCKER_CONTEXT: undefined,
          DOCKER_BUILDKIT: '0',
          BUILDAH_ISOLATION: 'chroot',
          LADING_CACHE_DIR: join(home, 'cache'),
        },
      }).trim()
    const lading = `${process.execPath} ${ladingBin}`
    const commandOf = (engine: string) =>
      engine === 'docker'
        ? 'docker --host unix:///run/own.sock'
        : `podman --root ${home}/podman --runroot /run/podman --tmpdir /run/libpod --storage-driver vfs --cgroup-manager cgroupfs --events-backend none --runtime runc`

    beforeAll(async () => {
      home = tempDirectory({
        'daemon.json': `{"deprecated-key-path": "/run/key.json"}`,
        hosts: '127.0.0.1 localhost far.test\n::1 far.test\n',
      })
      // Its own network, /run and processes: nothing here can reach an engine of the host's, or outlive the tests.
      const daemon = `mount -t tmpfs none /run; mount --bind hosts /etc/hosts; ip link set lo up
      dockerd --host unix:///run/own.sock --config-file daemon.json --data-root ${home}/docker --storage-driver vfs --bridge none --iptables=false >log 2>&1 &
      until docker --host unix:///run/own.sock version >/dev/null 2>&1; do kill -0 $!; sleep 0.2; done; touch ready; wait`
      const child = spawn(
        'unshare',
        ['--net', '--mount', '--pid', '--fork', '--mount-proc', '--kill-child', 'sh', '-ec', daemon],
        { cwd: home, stdio: 'ignore' },
      )
      const exited = once(child, 'exit')
      stop = () => {
        child.kill('SIGKILL')
        return exited
      }
      await vi.waitUntil(() => existsSync(join(home, 'ready')) || child.exitCode !== null, 120_000)
      expect(child.exitCode, readText(home, 'log')).toBeNull()
      enter = ['-t', run('pgrep', ['-P', `${child.pid}`]).trim(), '--net', '--mount', '--pid']
      settings = `dockerBaseImage.set('oci:${shellBase()}'), dockerExposedVolumes.append('/var/lib/shop/db', '/srv/volume'),
      packageNeeds.append({ defaultEnvironment: { LANG: 'C.UTF-8' }, homeOption: '--home=', optionsVariable: 'OPTIONS' }), launchCommand.set(['/opt/docker/bin/shop']),
      mappings.append(text('k', 'keys/a.key', { user: 'app', mode: 0o600 }), text('c', 'keys/b.conf'), symlink('keys', 'link'),
        emptyDirectory('work', { user: 'app', mode: 0o700, layer: 'dependencies' }), text('s', 'work/sub/seed')),
      dockerPackageMappings.append(emptyDirectory('/srv/kept'), emptyDirectory('/srv/new/empty')),`
    })
    afterAll(() => stop?.())

    const PROGRAM = `#!/bin/sh\necho "$(busybox id -u) $LANG $HOME $*"; busybox find /opt /srv /var/lib | busybox sort | busybox xargs busybox stat -c '%A %u:%g %n'\n`

    describe.each(['podman', 'docker'])('%s', (engine) => {
      test('runs the same files and variables, whether it loads the image or builds the Dockerfile', () => {
        const command = commandOf(engine)
        const own = `${settings} dockerExecCommand.set(${JSON.stringify(command.split(' '))}),`
        const project = shop(own, { 'src/universal/bin/shop': PROGRAM })
        const limits = engine === 'podman' ? '--ulimit nofile=1024:1024 --ulimit nproc=1024:1024' : ''
        const output = (...flags: string[]) =>
          inside(
            `${command} run --rm --pull=never --network host ${limits} $(${lading} ${flags.join(' ')} Docker/publishLocal)`,
            project.dir,
          ).split('\n')
        const loaded = output()
        expect(loaded).toEqual(
          expect.arrayContaining([
            '1001 C.UTF-8 /tmp --home=/tmp',
            'drwxr-xr-t 3000000:3000001 /opt',
            'drwx--x--x 0:0 /srv/kept',
            'drwx--x--x 0:0 /srv/volume',
            'drwxr-xr-x 0:0 /var/lib/shop',
            'drwx------ 1001:0 /opt/docker/work',
          ]),
        )
        project.configure(`${own} version.set('built'), dockerCommands.append('STOPSIGNAL SIGINT'),`)
        expect(output()).toEqual(loaded)
      })
    })

    test('podman runs zstd layers, and a Docker that is too old for them is explained', () => {
      const publish = (engine: string) => {
        const command = JSON.stringify(commandOf(engine).split(' '))
        const own = `${settings} name.set('zstd'), dockerCompression.set('zstd'), dockerExecCommand.set(${command}),`
        const filler = Array.from({ length: 500_000 }, (_, index) => index * index).join()
        const { dir } = shop(own, { 'src/universal/bin/shop': PROGRAM, 'src/universal/filler': filler })
        return inside(`${lading} Docker/publishLocal 2>&1 || echo refused`, dir)
      }
      expect(publish('podman')).toMatch(/^zstd:1.0.0$/m)
      const options = '--rm --pull=never --network host --ulimit nofile=1024:1024 --ulimit nproc=1024:1024'
      expect(inside(`${commandOf('podman')} run ${options} zstd:1.0.0`)).toContain('/opt/docker/filler')
      const isOld = Number.parseInt(inside(`${commandOf('docker')} version -f '{{.Server.Version}}'`), 10) < 23
      expect(publish('docker')).toMatch(isOld ? /Docker 23[\s\S]*dockerCompression[\s\S]*refused$/ : /^zstd:1.0.0$/m)
    })

    test("a layer keeps a base's attributes, and a user that the base knows keeps its home", () => {
      const tar = shop(`${settings} dockerUser.set('500'),`).lading('Docker/packageBin')
      const unpacked = tempDirectory()
      run('skopeo', ['--insecure-policy', 'copy', '-q', `oci-archive:${tar}`, `dir:${unpacked}`])
      const { config, layers } = JSON.parse(readText(unpacked, 'manifest.json'))
      const fileOf = ({ digest }) => join(unpacked, digest.slice('sha256:'.length))
      const attributes = `tar --xattrs --xattrs-include='*' -xf ${fileOf(layers.at(-1))}; getfattr -e hex -d -m - opt`
      expect(run('sh', ['-ec', attributes], { cwd: tempDirectory() })).toContain(
        `system.posix_acl_access=${ACL}\nuser.note=0x6b657074`,
      )
      expect(JSON.parse(readText(fileOf(config))).config).toMatchObject({
        Env: ['LANG=C.UTF-8'],
        Entrypoint: ['/opt/docker/bin/shop'],
      })
    })

    test('nobody gets a home, of which a script is told by a variable', () => {
      const script = "launchCommand.set(['/bin/other']), dockerEntrypoint.set(['/opt/docker/bin/shop']),"
      const tar = shop(`${settings} dockerUser.set('65534'), ${script}`).lading('Docker/packageBin')
      expect(JSON.parse(run('skopeo', ['inspect', '--config', `oci-archive:${tar}`])).config).toMatchObject({
        Env: ['HOME=/tmp', 'LANG=C.UTF-8', 'OPTIONS=--home=/tmp'],
        Entrypoint: ['/opt/docker/bin/shop'],
      })
    })

    test('podman loads its own platform from a tar of several, under several names', () => {
      const here = process.arch === 'x64' ? 'amd64' : process.arch
      const project = shop(
        `name.set('wide'), dockerPlatforms.set(['linux/s390x', 'linux/${here}']), dockerUpdateLatest.set(true),`,
      )
      const { stdout, stderr } = project.succeed(['Docker/packageBin'])
      expect(stderr).toContain('Tag it as wide:latest there')
      const podman = commandOf('podman')
      expect(
        inside(`${podman} load -q -i ${stdout} >&2; ${podman} inspect --format '{{.Architecture}}' wide:1.0.0`),
      ).toBe(here)
    })

    test("podman's login is found with no session, for a host of two addresses that is slow to connect", () => {
      const project = shop("dockerRepository.set('far.test:5000'), dockerInsecureRegistries.append('far.test:5000'),", {
        htpasswd: run('htpasswd', ['-Bbn', 'ci', 'secret']),
        'registry.yml':
          'version: 0.1\nstorage: {inmemory: {}}\nhttp: {addr: "127.0.0.1:5000"}\nauth: {htpasswd: {realm: r, path: htpasswd}}\n',
        // The first packet of each connection is lost, and IPv6 is refused.
        rules: `table ip slow {
        set seen { type inet_service; flags dynamic; }
        chain in { type filter hook input priority 0; tcp dport 5000 tcp flags syn tcp sport != @seen add @seen { tcp sport } drop; }
      }\n`,
      })
      const script = `docker-registry serve registry.yml >log 2>&1 &
      until grep -q listening log; do kill -0 $!; sleep 0.1; done
      ${commandOf('podman')} login --tls-verify=false -u ci -p secret far.test:5000 >&2
      ip -6 address flush dev lo; nft -f rules; ${lading} Docker/publish`
      expect(inside(script, project.dir)).toMatch(/^far.test:5000\/shop:1.0.0@sha256:/)
    })
  },
)
