import { posix } from 'node:path'
import {
  daemonGroup,
  daemonHome,
  daemonUser,
  from,
  isSystemDirectory,
  linuxLayout,
  type PackageContents,
} from 'lading/plugin'

interface Home {
  /** As in an entry, without the leading slash. */
  readonly path: string
  readonly user: string
  readonly group: string
}

/** Null for a home that must stay root's: a directory of the system, or one that holds the app or its configuration. */
export const ownHome = from(
  { home: daemonHome, user: daemonUser, group: daemonGroup, layout: linuxLayout },
  ({ home, user, group, layout }): Home | null => {
    const path = posix.resolve(home).slice(1)
    const holdsApp = [layout.home, layout.configDirectory].some((inner) => `${inner}/`.startsWith(`/${path}/`))
    return holdsApp || isSystemDirectory(path) ? null : { path, user, group }
  },
)

/** Files mapped into the home bring the directory itself into the package, where it would be root's. */
export function withOwnedHome(contents: PackageContents, { home }: { home: Home | null }): PackageContents {
  const entries = contents.entries.map((entry) =>
    entry.type === 'directory' && entry.implied && entry.path === home?.path
      ? { ...entry, ...home, mode: 0o750, implied: false }
      : entry,
  )
  return { ...contents, entries }
}
