import {
  type Computation,
  contentsOf,
  defaultLinuxInstallLocation,
  type Entry,
  from,
  impliedDirectory,
  mappings,
  type PackageContents,
  type Problem,
  withParents,
} from 'lading/plugin'
import { dockerExposedVolumes, dockerPackageMappings } from './keys.ts'

/** Stands for the account that the container runs as, like any name but root's. */
const APP_ACCOUNT = 'app'
const appGroup = from({}, () => APP_ACCOUNT)

/** The app's directory in the image: absolute, with no slash at the end. */
export const appHome: Computation<string> = from(
  { location: defaultLinuxInstallLocation },
  ({ location }) => `/${relativePath(location)}`,
)

/** The app in its directory, then the files with absolute paths, then the volumes. */
export const imageContents: Computation<PackageContents> = from(
  {
    app: contentsOf(mappings, { appGroup }),
    system: contentsOf(dockerPackageMappings, { absolute: true, appGroup }),
    home: appHome,
    volumes: dockerExposedVolumes,
  },
  ({ app, system, home, volumes }, ctx) => {
    const byPath = new Map<string, Entry>()
    for (const entry of app.entries.filter(isMapped)) {
      const path = home === '/' ? entry.path : [home.slice(1), entry.path].join('/')
      byPath.set(path, { ...entry, path, layer: entry.layer ?? defaultLayer(entry, 'conf') })
    }
    for (const entry of system.entries.filter(isMapped)) {
      if (byPath.has(entry.path)) ctx.log.info(`/${entry.path}: dockerPackageMappings replaces the app's own.`)
      byPath.set(entry.path, { ...entry, layer: entry.layer ?? defaultLayer(entry, 'etc') })
    }
    const problems = [...app.problems, ...system.problems]
    for (const path of volumes.map(relativePath)) {
      const existing = byPath.get(path)
      if (existing && existing.type !== 'directory') problems.push(notADirectory(existing, 'a volume'))
      else if (!existing || (existing.mode === 0o755 && existing.user === 'root')) byPath.set(path, volumeAt(path))
    }
    const entries = withParents([...byPath.values()])
    // Each list has been checked by itself, and its own clashes would be told twice.
    return { entries, problems: problems.length > 0 ? problems : blockedParents(entries, byPath) }
  },
)

function relativePath(path: string): string {
  return path.split('/').filter(Boolean).join('/')
}

function isMapped(entry: Entry): boolean {
  return entry.type !== 'directory' || !entry.implied
}

function defaultLayer({ path, config }: Entry, configurationFolder: string): Entry['layer'] {
  return config || `${path}/`.startsWith(`${configurationFolder}/`) ? 'configuration' : 'app'
}

/** Writable like /tmp, since the uid is not known until the container starts. Being implied, it yields to the base's. */
function volumeAt(path: string): Entry {
  return { ...impliedDirectory(path), mode: 0o1777, user: APP_ACCOUNT, group: APP_ACCOUNT, layer: 'configuration' }
}

function blockedParents(entries: readonly Entry[], byPath: ReadonlyMap<string, Entry>): Problem[] {
  const blocked = new Map<Entry, string>()
  for (const { path } of entries) {
    const parent = byPath.get(path.slice(0, Math.max(path.lastIndexOf('/'), 0)))
    if (parent && parent.type !== 'directory') blocked.set(parent, `the directory of /${path}`)
  }
  return [...blocked].map(([parent, need]) => notADirectory(parent, need))
}

function notADirectory({ path, type }: Entry, need: string): Problem {
  return {
    message: `/${path} is a ${type} in the image, so it cannot also be ${need}.`,
    remedy: 'Change the mapping, dockerPackageMappings or dockerExposedVolumes, so that the paths differ.',
  }
}
