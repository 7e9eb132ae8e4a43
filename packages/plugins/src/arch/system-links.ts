import { posix } from 'node:path'
import { BuildError, type Entry, linuxPackageMappings, withParents } from 'lading/plugin'

/** The links of Arch's `filesystem` package, and where they lead. */
const SYSTEM_LINKS = Object.entries({
  bin: 'usr/bin',
  sbin: 'usr/bin',
  'usr/sbin': 'usr/bin',
  lib: 'usr/lib',
  lib64: 'usr/lib',
  'usr/lib64': 'usr/lib',
  'usr/local/share/man': 'usr/local/man',
  'var/run': 'run',
  'var/lock': 'run/lock',
  'var/mail': 'var/spool/mail',
})

function realPath(path: string): string {
  const found = SYSTEM_LINKS.find(([link]) => path === link || path.startsWith(`${link}/`))
  return found ? found[1] + path.slice(found[0].length) : path
}

/** pacman refuses a package that has a directory where the system has a link, so what is inside goes where that leads. */
export function throughSystemLinks(entries: readonly Entry[]): readonly Entry[] {
  if (entries.every(({ path }) => realPath(path) === path)) return entries
  const placed = new Map<string, Entry>()
  for (const entry of entries) {
    const path = realPath(entry.path)
    const target = entry.type === 'symlink' ? posix.resolve('/', entry.path, '..', entry.target) : null
    // A link such as /bin/app to /usr/bin/app has nothing left to do, and implied directories are added again.
    if ((target && realPath(target.slice(1)) === path) || (entry.type === 'directory' && entry.implied)) continue
    const other = placed.get(path)
    if (other && (other.type !== 'directory' || entry.type !== 'directory')) {
      throw new BuildError(`Two of the package's paths are both /${path} on Arch, and one is /${entry.path}.`, {
        key: linuxPackageMappings,
        remedy: 'Keep only one of them in the Arch configuration.',
      })
    }
    placed.set(path, path === entry.path ? entry : { ...entry, path, ...(target && { target }) })
  }
  return withParents([...placed.values()])
}
