import { rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { type Contender, timed } from './measure.ts'
import { editOneFile, type Payload } from './payloads.ts'
import { need } from './peers.ts'
import { run } from './shell.ts'
import { type Format, UNPACKERS } from './verify.ts'

// The benchmark is bundled into node_modules/.cache, which lies as deep as this folder.
const BIN = fileURLToPath(new URL('../../dist/lading.cjs', import.meta.url))

const TASKS: Record<Format, string> = {
  zip: 'Universal/packageBin',
  tgz: 'Universal/packageZipTarball',
  txz: 'Universal/packageXzTarball',
  tzst: 'Universal/packageZstdTarball',
  deb: 'Debian/packageBin',
  rpm: 'Rpm/packageBin',
  image: 'Docker/packageBin',
}

export const RELEASE: readonly Format[] = ['zip', 'tgz', 'deb', 'rpm', 'image']

type State = 'empty cache' | 'one file changed' | 'nothing changed'

function buildFile(payload: Payload) {
  return `import * as L from 'lading'

export default L.defineBuild({
  edition: 2,
  plugins: [L.UniversalPlugin, L.DebianPlugin, L.RpmPlugin, L.DockerPlugin],
  settings: [
    L.name.set('app'),
    L.version.set('1.0.0'),
    L.maintainer.set('Ops <ops@example.org>'),
    L.license.set('MIT'),
    L.topLevelDirectory.set('app'),
    L.dockerBaseImage.set('scratch'),
    L.dockerEntrypoint.set(['/app/start']),
    L.defaultLinuxInstallLocation.in(L.Docker).set('/app'),
    L.mappings.in(L.Universal).append(L.contentOf(${JSON.stringify(join(payload.directory, 'app'))})),
  ],
})
`
}

/** One format, or several in one command. */
export function lading(payload: Payload, what: Format | readonly Format[], state: State = 'empty cache'): Contender {
  const formats = [what].flat()
  const command = [BIN, ...(formats.length > 1 ? ['all'] : []), ...formats.map((format) => TASKS[format])]
  return {
    name: `Lading ${formats.join(', ')}${state === 'empty cache' ? '' : `, ${state}`}`,
    payload,
    setUp(directory) {
      need(...formats.flatMap((format) => UNPACKERS[format]))
      writeFileSync(join(directory, 'build.config.ts'), buildFile(payload))
      const env = { LADING_CACHE_DIR: join(directory, 'cache') }
      const artifacts = formats.map((format) => ({ file: '', format }))
      if (state !== 'empty cache') run(process.execPath, command, directory, env)
      return {
        artifacts,
        sample() {
          if (state === 'one file changed') editOneFile(payload)
          for (const name of state === 'empty cache' ? ['cache', 'target'] : []) {
            rmSync(join(directory, name), { recursive: true, force: true })
          }
          const sample = timed([process.execPath, ...command], directory, env)
          for (const [index, file] of sample.stdout.trim().split('\n').entries()) artifacts[index].file = file
          return sample
        },
      }
    },
  }
}
