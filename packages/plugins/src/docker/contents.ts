import { entryAt, parentOf } from '@lading/formats/oci'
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
    const own = app.entries.filter(isMapped).map((entry): Entry => {
      const path = home === '/' ? entry.path : [home.slice(1), entry.path].join('/')
      return { ...entry, path, layer: entry.layer ?? defaultLayer(entry, 'conf') }
    })
    const added = new Map<string, Entry>()
    for (const entry of system.entries.filter(isMapped)) {
      if (entryAt(own, entry.path)) ctx.log.info(`/${entry.path}: dockerPackageMappings replaces the app's own.`)
      added.set(entry.path, { ...entry, layer: entry.layer ?? defaultLayer(entry, 'etc') })
    }
    const problems = [...app.problems, ...system.problems]
    for (const path of volumes.map(relativePath)) {
      const existing = added.get(path) ?? entryAt(own, path)
      if (existing && existing.type !== 'directory') problems.push(notADirectory(existing, 'a volume'))
      else if (!existing || (existing.mode === 0o755 && existing.user === 'root')) added.set(path, volumeAt(path))
    }
    const replaced = new Set([...added.keys()].map((path) => entryAt(own, path)))
    const entries = withParents(own.filter((entry) => !replaced.has(entry)).concat([...added.values()]))
    // Each list has been checked by itself, and its own clashes would be told twice.
    return { entries, problems: problems.length > 0 ? problems : blockedParents(entries) }
  },
)

function relativePath(path: string): string {
  return path.split('/').filter(Boolean).join('/')
}

function isMapped(entry: Entry): boolean {
  return entry.type !== 'directory' || !entry.implied
}

function defaultLayer({ path, config }: Entry, configurationFolder: string): Entry['layer'] {
  return config || path === configurationFolder || path.startsWith(`${configurationFolder}/`) ? 'configuration' : 'app'
}

/** Writable like /tmp, since the uid is not known until the container starts. Being implied, it yields to the base's. */
function volumeAt(path: string): Entry {
  return { ...impliedDirectory(path), mode: 0o1777, user: APP_ACCOUNT, group: APP_ACCOUNT, layer: 'configuration' }
}

function blockedParents(entries: readonly Entry[]): Problem[] {
  const blocked = new Map<Entry, string>()
  let directory = ''
  for (const { path } of entries) {
    if (parentOf(path) === directory) continue
    directory = parentOf(path)
    const parent = entryAt(entries, directory)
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
