import { joinFlat } from '@lading/common'

/** How changeable a file is. Container images put each kind in a layer of its own, in this order. */
export type Layer = 'runtime' | 'dependencies' | 'app' | 'configuration'

interface EntryBase {
  /** Relative to the package's root, with forward slashes, and no leading or trailing one. */
  readonly path: string
  /** Permission bits only, such as 0o755. */
  readonly mode: number
  readonly user: string
  readonly group: string
  /** A configuration file: `noreplace` keeps the administrator's edits on upgrade, `replace` sets them aside. */
  readonly config?: 'noreplace' | 'replace'
  readonly docs?: boolean
  readonly layer?: Layer
  /** In seconds since 1970, where it is not the `mtime` that the writer is given. */
  readonly mtime?: number
}

export interface DiskContent {
  readonly kind: 'disk'
  readonly file: string
  /** The file's `stampOf` when it was listed. Writers refuse a file whose stamp has moved since. */
  readonly stamp: string
}

export interface MemoryContent {
  readonly kind: 'memory'
  readonly bytes: Uint8Array
}

export interface FileEntry extends EntryBase {
  readonly type: 'file'
  readonly size: number
  readonly content: DiskContent | MemoryContent
}

export interface DirectoryEntry extends EntryBase {
  readonly type: 'directory'
  /** True when it exists only because something lies below it. */
  readonly implied: boolean
  /** Extended attributes for a tar, with a character for each byte. */
  readonly paxRecords?: Readonly<Record<string, string>>
}

export interface SymlinkEntry extends EntryBase {
  readonly type: 'symlink'
  readonly target: string
}

/** Writers take these sorted by `comparePaths`, each path once, and every parent directory present. */
export type Entry = FileEntry | DirectoryEntry | SymlinkEntry

/** `auto` stores blocks that are already compressed, `best` deflates everything, `none` nothing. */
export type Compression = 'auto' | 'best' | 'none'

/** What every writer is told. */
export interface WriteOptions {
  /** The timestamp of every entry that has none of its own, in seconds since 1970. */
  readonly mtime: number
  readonly compression: Compression
  /** From 0 to 9. When absent it is 6, except that deflate under `auto` is about as small as level 5, and quicker. */
  readonly level?: number
  /** Where compressed runs are kept between builds. Nothing is kept when absent. */
  readonly cacheDirectory?: string
  /** Absolute paths in the output that are someone else's. A writer that fills a directory leaves them there. */
  readonly spare?: readonly string[]
  readonly signal?: AbortSignal
  /** Told what the user should know of how the package was written. */
  readonly warn?: (message: string) => void
  /** Called with payload bytes read so far and in all. */
  readonly onProgress?: (done: number, total: number) => void
}

interface StampedStats {
  readonly size: number
  readonly mtimeMs: number
  readonly ctimeMs: number
  readonly ino: number
}

/**
 * The size, the inode, the modification time in microseconds, and how much later the change time is. That time and the
 * inode expose an edit that keeps the size and restores the modification time.
 */
export function stampOf({ size, mtimeMs, ctimeMs, ino }: StampedStats): string {
  const modified = Math.round(mtimeMs * 1000)
  // join() gives one flat string, where a template would keep each of its parts alive.
  return [size, ino, modified, Math.round(ctimeMs * 1000) - modified].join(':')
}

/**
 * Whether a file is still the one that was stamped. Making another hard link moves its change time, as any
 * pnpm install on the machine does to the files of node_modules, so that time does not count for a file that has several.
 */
export function isAsStamped(stats: StampedStats & { readonly nlink: number }, stamp: string): boolean {
  const now = stampOf(stats)
  return now === stamp || (stats.nlink > 1 && stamp.startsWith(now.slice(0, now.lastIndexOf(':') + 1)))
}

/**
 * Whether any edit after `now` is sure to move this stamp. A file changed within the last tick of the disk's clock,
 * two seconds at the coarsest, can change again and keep it.
 */
export function isSettled(stamp: string, now: number): boolean {
  const start = stamp.indexOf(':', stamp.indexOf(':') + 1) + 1
  const end = stamp.indexOf(':', start)
  return (Number(stamp.slice(start, end)) + Number(stamp.slice(end + 1))) / 1000 < now - 2000
}

/** Code-unit order, which no locale changes, and which puts a directory before all that it holds. */
export function comparePaths(a: string, b: string): number {
  return a > b ? 1 : a < b ? -1 : 0
}

/** The empty path for one at the top. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf('/'), 0))
}

/** Searches entries that are sorted. */
export function entryAt(entries: readonly Entry[], path: string): Entry | undefined {
  let [low, high] = [0, entries.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if ((entries[middle] as Entry).path < path) low = middle + 1
    else high = middle
  }
  return entries[low]?.path === path ? entries[low] : undefined
}

export function contentSizeOf(entry: Entry): number {
  return entry.type === 'file' ? entry.size : 0
}

export function totalSizeOf(entries: readonly Entry[]): number {
  return entries.reduce((sum, entry) => sum + contentSizeOf(entry), 0)
}

export function memoryFile(path: string, content: string | Uint8Array, mode = 0o644): FileEntry {
  const bytes = typeof content === 'string' ? new TextEncoder().encode(content) : content
  return {
    type: 'file',
    path,
    mode,
    user: 'root',
    group: 'root',
    size: bytes.length,
    content: { kind: 'memory', bytes },
  }
}

export function diskFile(path: string, file: string, stats: StampedStats): FileEntry {
  return { ...memoryFile(path, ''), size: stats.size, content: { kind: 'disk', file, stamp: stampOf(stats) } }
}

export function impliedDirectory(path: string): DirectoryEntry {
  return { type: 'directory', path, mode: 0o755, user: 'root', group: 'root', implied: true }
}

/** Adds the missing parent directories, and sorts. Only directories may share a path, and the first of them stays. */
export function withParents(entries: readonly Entry[]): Entry[] {
  const present = new Set<string>()
  for (const { path, type } of entries) if (type === 'directory') present.add(path)
  const added: string[] = []
  let neighbour = ''
  for (const { path } of entries) {
    if (parentOf(path) === neighbour) continue
    neighbour = parentOf(path)
    for (
      let end = neighbour.length;
      end > 0 && !present.has(path.slice(0, end));
      end = path.lastIndexOf('/', end - 1)
    ) {
      present.add(path.slice(0, end))
      added.push(path.slice(0, end))
    }
  }
  // The sort is stable, so a file or link that stands where a parent is needed comes first, and stays alone.
  const sorted = entries.concat(added.map(impliedDirectory)).sort((a, b) => comparePaths(a.path, b.path))
  return sorted.filter((entry, index) => entry.type !== 'directory' || entry.path !== sorted[index - 1]?.path)
}

/** Moves finished entries below `directory`, which is added with its parents. */
export function nestUnder(directory: string, entries: readonly Entry[]): Entry[] {
  const nested = entries.map((entry) => ({ ...entry, path: joinFlat(directory, entry.path) }))
  return withParents([impliedDirectory(directory)]).concat(nested)
}
