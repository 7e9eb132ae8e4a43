/** An entry of a zip that was opened for reading. */
export interface ZipMember {
  /** As the zip spells it; a directory ends in a slash. It may hold `..`, so check it before using it as a path. */
  readonly name: string
  readonly isDirectory: boolean
  /** Its content is then the link's target. */
  readonly isSymlink: boolean
  readonly size: number
  readonly compressedSize: number
  readonly crc32: number
  /** 0 for stored, 8 for deflated. */
  readonly method: number
  /** Unix permission bits, when the zip records them. */
  readonly mode: number | undefined
  /** In seconds since 1970. A time with no zone is taken for UTC. */
  readonly mtime: number
}

/** An entry for `writeZip` whose bytes are already compressed. `ZipReader.rawEntry` makes one. */
export interface RawZipEntry extends Pick<ZipMember, 'size' | 'crc32' | 'method'> {
  readonly type: 'raw'
  readonly path: string
  readonly mode: number
  readonly mtime?: number
  read(): Promise<Uint8Array>
}

export interface ZipReader {
  readonly file: string
  /** In the order of the zip's directory. A name can occur twice. */
  readonly members: readonly ZipMember[]
  /** The last member of that name, which is the one that Java loads. */
  find(name: string): ZipMember | undefined
  /** Inflated, and checked against its size and CRC. */
  read(member: ZipMember): Promise<Uint8Array>
  /** As it lies in the file; `member` has the CRC and the method. */
  readRaw(member: ZipMember): Promise<Uint8Array>
  /** For copying a file into another zip without recompressing it. Keep this reader open until that is written. */
  rawEntry(member: ZipMember, path?: string): RawZipEntry
  close(): void
}

export interface ZipLimits {
  /** The most entries in one zip. */
  readonly entries: number
  /** The most bytes that one entry may take in memory, inflated or not. */
  readonly entrySize: number
  /** The most bytes that all entries together may inflate to. */
  readonly totalSize: number
}

export const ZIP_LIMITS: ZipLimits = { entries: 2_000_000, entrySize: 2 ** 30, totalSize: 2 ** 36 }
