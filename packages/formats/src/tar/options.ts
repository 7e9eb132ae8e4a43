import type { Entry, FileEntry, WriteOptions } from '../entry.ts'
import type { ByteObserver } from '../io/sink.ts'

export interface TarOwner {
  readonly user: string
  readonly group: string
  readonly uid: number
  readonly gid: number
}

/** What an observer knows of each file, as text. */
export interface Findings {
  /** Tells these findings from other kinds in the cache, such as the name of a hash. */
  readonly kind: string
  /** Asked after the file has been observed. */
  findingOf(entry: Entry): string | undefined
  /** Told instead of showing the file to the observer. */
  restore(entry: Entry, finding: string): void
}

export interface TarOptions extends Pick<WriteOptions, 'mtime' | 'signal' | 'onProgress'> {
  /** How long and non-ASCII names are recorded: `pax` by default; dpkg reads only `gnu`. */
  readonly format?: 'pax' | 'gnu'
  /** Starts the archive with `./`, and every name too, as dpkg-deb does. */
  readonly dotPrefix?: boolean
  /** One owner for all entries, or one for each. By default an entry has its own user and group names, and ids of 0. */
  readonly owner?: TarOwner | ((entry: Entry) => TarOwner)
  /** Called before each file is read; what it returns sees the file's bytes. Return a `Hash`, and digest it later. */
  readonly observe?: (entry: FileEntry) => ByteObserver | undefined
  /** Keeps what `observe` finds in the cache. Without it, an observer makes every build read every file. */
  readonly findings?: Findings
}

export type Codec = 'gzip' | 'xz' | 'zstd'

export type TarballOptions = WriteOptions & TarOptions & { readonly codec: Codec }
