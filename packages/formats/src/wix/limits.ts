import { type Entry, totalSizeOf } from '../entry.ts'

const VERSION_LIMITS = [255, 255, 65535]
/** Windows does not open a larger MSI, and a cabinet holds no more. */
export const MOST_BYTES = 0x7fff8000
export const MOST_CABINET_FILES = 65535
export const MOST_COMPONENTS = 65535
const LONGEST_PATH = 259
/** A directory must leave room for a short name. */
const LONGEST_DIRECTORY = 247
const RENAME = 'Rename it, or filter it out with mappings.in(Windows).update(...).'

interface MsiVersion {
  readonly version: string
  /** What follows the third number, which Windows Installer cannot compare. */
  readonly dropped: string
}

/** `v1.2` gives 1.2.0, and `1.2.3-rc.1` gives 1.2.3. Null when there are no numbers, or one is too large. */
export function msiVersionOf(version: string): MsiVersion | null {
  const match = /^v?(\d+(?:\.\d+){0,2})([-+._~].*)?$/i.exec(version)
  if (!match?.[1]) return null
  const given = match[1].split('.').map(Number)
  if (VERSION_LIMITS.some((limit, index) => (given[index] ?? 0) > limit)) return null
  return { version: VERSION_LIMITS.map((_, index) => given[index] ?? 0).join('.'), dropped: match[2] ?? '' }
}

/** Why Windows cannot have a file or folder of this name, or null when it can. */
export function windowsNameFault(name: string): string | null {
  const forbidden = /[<>:"/\\|?*\p{Cc}]/u.exec(name)
  if (forbidden) return `it holds ${JSON.stringify(forbidden[0])}`
  if (/[. ]$/.test(name)) return 'it ends in a dot or a space'
  if (/^(con|prn|aux|nul|com[1-9]|lpt[1-9])(\.|$)/i.test(name)) return 'it is the name of a device'
  return name.length > 255 ? 'it is longer than 255 characters' : null
}

/** What keeps these entries from being installed on Windows. */
export function msiContentProblems(
  entries: readonly Pick<Entry, 'path' | 'type'>[],
): { message: string; remedy: string }[] {
  const remedy = RENAME
  const seen = new Map<string, string>()
  return entries.flatMap(({ path, type }) => {
    const fault = windowsNameFault(path.slice(path.lastIndexOf('/') + 1))
    const twin = seen.get(path.toLowerCase())
    seen.set(path.toLowerCase(), path)
    if (fault) return { message: `Windows cannot have the name ${path}: ${fault}.`, remedy }
    if (twin) return { message: `${twin} and ${path} are the same path on Windows, which ignores case.`, remedy }
    if (type !== 'symlink') return []
    return {
      message: `${path} is a link that leads to nothing in the package, or back to itself, and an MSI cannot hold links.`,
      remedy: 'Map it with { followSymlinks: true }, or filter it out with mappings.in(Windows).update(...).',
    }
  })
}

/** The paths that are too long below `folder`, such as `C:\Program Files\orders`. */
export function longPathProblems(
  entries: readonly Pick<Entry, 'path' | 'type'>[],
  folder: string,
): { message: string; remedy: string; severity?: 'warning' }[] {
  const lengthOf = (path: string): number => folder.length + 1 + path.length
  const long = entries.filter(({ path }) => lengthOf(path) > LONGEST_DIRECTORY)
  const parents = new Set(long.map(({ path }) => path.slice(0, path.lastIndexOf('/'))))
  const remedy = `${RENAME} A shorter installFolder in wixPackageInfo also helps.`
  const says = (path: string): string => `${path} has ${lengthOf(path)} characters below ${folder}, and Windows allows`
  const errors = long.filter(({ path }) => lengthOf(path) > LONGEST_PATH && !parents.has(path))
  if (errors.length > 0) return errors.map(({ path }) => ({ message: `${says(path)} ${LONGEST_PATH}.`, remedy }))
  const { path } = long.find(({ type }) => type === 'directory') ?? {}
  if (path === undefined) return []
  return [{ severity: 'warning', message: `${says(path)} a new directory only ${LONGEST_DIRECTORY}.`, remedy }]
}

/** Why the files do not fit an MSI, or null when they do. */
export function sizeFault(entries: readonly Entry[]): string | null {
  const bytes = totalSizeOf(entries)
  return bytes > MOST_BYTES ? `${bytes} bytes, and an MSI holds at most 2 GiB` : null
}
