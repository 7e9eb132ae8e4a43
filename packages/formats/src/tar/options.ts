import type { Entry, WriteOptions } from '../entry.ts'
import type { RecordOptions } from '../io/records.ts'

export interface TarOwner {
  readonly user: string
  readonly group: string
  readonly uid: number
  readonly gid: number
}

export interface TarOptions extends RecordOptions, Pick<WriteOptions, 'mtime'> {
  /** How long and non-ASCII names are recorded: `pax` by default; dpkg reads only `gnu`. */
  readonly format?: 'pax' | 'gnu'
  /** Starts the archive with `./`, and every name too, as dpkg-deb does. */
  readonly dotPrefix?: boolean
  /** One owner for all entries, or one for each. By default an entry has its own user and group names, and ids of 0. */
  readonly owner?: TarOwner | ((entry: Entry) => TarOwner)
}

export type Codec = 'gzip' | 'xz' | 'zstd'

export type TarballOptions = WriteOptions & TarOptions & { readonly codec: Codec }
