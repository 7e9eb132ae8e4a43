import { posix } from 'node:path'
import { BuildError, joinFlat } from '@lading/common'
import { from } from '@lading/engine'
import { sourceDirectory } from '../base/keys.ts'
import { contentIfPresent, type Mapping } from '../mappings/mapping.ts'
import { provenanceOf, remap } from '../mappings/provenance.ts'
import { mappings } from '../packaging/keys.ts'
import {
  defaultLinuxConfigLocation,
  defaultLinuxInstallLocation,
  Linux,
  linuxConfigLayout,
  linuxFormatMappings,
  linuxPackageName,
} from './keys.ts'

export interface LinuxLayout {
  readonly name: string
  /** The app's directory. */
  readonly home: string
  /** The configuration's directory under /etc, whichever of the next two that is. */
  readonly etc: string
  readonly configDirectory: string
  readonly configLink: string
}

export const linuxLayout = from(
  {
    name: linuxPackageName,
    install: defaultLinuxInstallLocation,
    config: defaultLinuxConfigLocation,
    layout: linuxConfigLayout,
  },
  ({ name, install, config, layout }): LinuxLayout => {
    const [home, etc] = [posix.join(install, name), posix.join(config, name)]
    const conf = `${home}/conf`
    if (etc === home) return { name, home, etc: conf, configDirectory: conf, configLink: conf }
    return {
      name,
      home,
      etc,
      configDirectory: layout === 'etc' ? etc : conf,
      configLink: layout === 'etc' ? conf : etc,
    }
  },
)

const WINDOWS_SCRIPT = /\.bat$|^bin\/[^/]+\.cmd$/i
/** Relative to the app's directory. Those of its libraries are not its own. */
export const MAN_PAGE = /^(?:share\/)?man\/(?:man[1-9]\/)?([^/]+\.([1-9])[a-z]*)(\.gz)?$/

export const defaultMappings = from(
  { mappings, linuxFormatMappings, layout: linuxLayout, overlay: sourceDirectory.in(Linux) },
  (values) => [
    ...values.linuxFormatMappings,
    ...values.mappings.filter(({ to }) => !WINDOWS_SCRIPT.test(to)).map((mapping) => placed(mapping, values.layout)),
    contentIfPresent(values.overlay, '/'),
  ],
)

function placed(mapping: Mapping, { home, configDirectory }: LinuxLayout): Mapping {
  const { to } = mapping
  if (/^(\/|\.\.(\/|$))/.test(to)) {
    throw new BuildError(`The destination "${to}" leaves the app's directory.`, {
      at: provenanceOf.get(mapping)?.place(),
      remedy: 'Give a relative path. A file elsewhere on the system belongs in linuxPackageMappings.',
    })
  }
  if (to.startsWith('conf/') || (to === 'conf' && mapping.kind === 'directory')) {
    return movedWith(mapping, 'conf', configDirectory, home)
  }
  return remap(mapping, { ...(isFileMapping(mapping) && defaultsInApp(mapping)), to: joinFlat(home, to) })
}

/** The mapping once the directory `old` is at `now`. A relative link that leaves it still leads where it did. */
export function movedWith(mapping: Mapping, old: string, now: string, base = '/'): Mapping {
  const { kind, to, target = '' } = mapping
  const within = posix.join(posix.dirname(to.slice(old.length + 1)), target)
  const start = posix.resolve(base, old)
  const leaves = kind === 'symlink' && start !== now && /^\.\.(\/|$)/.test(within) && !target.startsWith('/')
  return remap(mapping, { ...(leaves && { target: posix.join(start, within) }), to: now + to.slice(old.length) })
}

function defaultsInApp({ to, mode = 0o755, docs = true, gzip = !to.endsWith('.gz') }: Mapping): Partial<Mapping> {
  if (to.startsWith('bin/')) return { mode }
  return MAN_PAGE.test(to) ? { docs, gzip } : {}
}

export function isFileMapping({ kind }: Mapping): boolean {
  return kind !== 'directory' && kind !== 'symlink'
}
