import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { type Contender, type Session, timed, Unavailable } from './measure.ts'
import type { Payload } from './payloads.ts'
import { fetchOnce, onPath, run } from './shell.ts'
import { type Format, UNPACKERS } from './verify.ts'

const NFPM_VERSION = '2.45.2'
const CRANE_VERSION = '0.22.1'

export function need(...tools: string[]) {
  const missing = tools.filter((tool) => !onPath(tool))
  if (missing.length > 0) throw new Unavailable(`${missing.join(' and ')} not on PATH`)
}

/** As `fetchOnce`, but a peer that cannot be fetched only leaves its cells empty. */
export function fetchPeer(name: string, fill: (directory: string) => void) {
  try {
    return fetchOnce(name, fill)
  } catch (error) {
    throw new Unavailable(`${name} could not be fetched: ${(error as Error).message.trim().split('\n').at(-1)}`)
  }
}

/** Each sample starts without the previous output. */
export function commandSession(file: string, format: Format, command: string[], cwd: string): Session {
  need(...UNPACKERS[format])
  return {
    artifacts: [{ file, format }],
    sample() {
      rmSync(file, { force: true })
      return timed(command, cwd)
    },
  }
}

function script(name: string, tool: string, format: Format, line: string) {
  return (payload: Payload): Contender => ({
    name,
    payload,
    setUp(directory) {
      need(tool)
      const file = join(directory, `app.${format}`)
      return commandSession(file, format, ['bash', '-o', 'pipefail', '-c', line, 'bash', file], payload.directory)
    },
  })
}

// Sorted as Lading sorts, since the order of the files changes how well they compress.
const TAR = 'tar --sort=name -c app'

export const pigz = script('`tar | pigz`', 'pigz', 'tgz', `${TAR} | pigz > "$1"`)
export const zstd = script('`tar | zstd -T0`', 'zstd', 'tzst', `${TAR} | zstd -T0 > "$1"`)
export const xz = script('`tar | xz -T0`', 'xz', 'txz', `${TAR} | xz -T0 > "$1"`)
export const zip = script('`zip -r`', 'zip', 'zip', 'zip -qry "$1" app')
export const sevenZip = script('`7zz a -tzip -mx=3 -mmt`', '7zz', 'zip', '7zz a -tzip -mx=3 -mmt "$1" app')

/** The folder that holds a Go module's command. */
function goCommand(name: string, version: string, path: string) {
  return fetchPeer(`${name}-${version}`, (into) => run('go', ['install', `${path}@v${version}`], into, { GOBIN: into }))
}

/** With no base and with `-o`, it reaches no registry. */
export function crane(payload: Payload): Contender {
  return {
    name: `\`tar\` and \`crane append\` ${CRANE_VERSION}`,
    payload,
    setUp(directory) {
      const home = goCommand('crane', CRANE_VERSION, 'github.com/google/go-containerregistry/cmd/crane')
      const [file, layer] = [join(directory, 'image.tar'), join(directory, 'layer.tar')]
      const line = `${TAR} -f "$2" && "$3" append --oci-empty-base -f "$2" -t app:1 -o "$1" && rm "$2"`
      return commandSession(
        file,
        'image',
        ['bash', '-c', line, 'bash', file, layer, join(home, 'crane')],
        payload.directory,
      )
    },
  }
}

const CONTROL = 'Package: app\nVersion: 1.0.0\nArchitecture: all\nMaintainer: Ops <ops@example.org>\nDescription: app\n'

export function dpkgDeb(payload: Payload): Contender {
  return {
    name: '`dpkg-deb -Zgzip -z6`',
    payload,
    setUp(directory) {
      for (const path of ['root/DEBIAN', 'root/usr/share']) mkdirSync(join(directory, path), { recursive: true })
      writeFileSync(join(directory, 'root/DEBIAN/control'), CONTROL)
      run('cp', ['-a', join(payload.directory, 'app'), 'root/usr/share'], directory)
      const command = ['dpkg-deb', '--root-owner-group', '-Zgzip', '-z6', '--build', 'root', 'app.deb']
      return commandSession(join(directory, 'app.deb'), 'deb', command, directory)
    },
  }
}

export function nfpm(payload: Payload, format: 'deb' | 'rpm'): Contender {
  return {
    name: `nfpm ${NFPM_VERSION} ${format}`,
    payload,
    setUp(directory) {
      const home = goCommand('nfpm', NFPM_VERSION, 'github.com/goreleaser/nfpm/v2/cmd/nfpm')
      const contents = [{ src: join(payload.directory, 'app'), dst: '/usr/share/app', type: 'tree' }]
      const config = { name: 'app', version: '1.0.0', arch: 'all', maintainer: 'Ops <ops@example.org>', contents }
      writeFileSync(join(directory, 'nfpm.yaml'), JSON.stringify(config))
      const file = join(directory, `app.${format}`)
      return commandSession(file, format, [join(home, 'nfpm'), 'package', '-p', format, '-t', file], directory)
    },
  }
}

export function bareNode(): Contender {
  return { name: '`node -e 0`', setUp: (cwd) => ({ sample: () => timed([process.execPath, '-e', '0'], cwd) }) }
}
