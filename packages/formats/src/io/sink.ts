/** What a writer learnt from the files of a section, and would miss when they are not read. */
export type Notes = readonly (string | null)[]

/** From this size a file is compressed by itself. It is twice what deflate can look back, so little is lost by that. */
export const LARGE_FILE = 64 * 1024

export interface OpenFile {
  /** Two files that have the same hold the same bytes. */
  readonly id: string | undefined
  readonly size: number
  /** Fills `room` with the file's next bytes. */
  read(room: Uint8Array): Promise<void>
}

/** Somewhere to put bytes. Await each call before making the next. */
export interface ByteSink {
  /** The sink keeps no hold on `bytes`: reuse the buffer once the promise has settled. */
  write(bytes: Uint8Array): Promise<void>
  /** As `write` for each, where that is quicker at one go. */
  writeAll?(pieces: readonly Uint8Array[]): Promise<void>
  /** Writes a whole large file, compressed in the same way whatever comes before it, so that formats can share the work. */
  splice?(file: OpenFile): Promise<void>
  /**
   * Writes a stretch that is compressed by itself, so that a changed file leaves the others as the cache knows them.
   * `identify` must cover all that decides the bytes which `fill` writes, or return undefined. When `fill` is skipped,
   * the notes that it gave last time are returned.
   */
  section?(identify: () => Uint8Array | undefined, fill: () => Promise<Notes>): Promise<Notes | undefined>
}

/** A compressor in front of another sink. */
export interface CompressingSink extends ByteSink {
  /** Writes all that is left, and the trailer. The sink behind stays open. */
  end(): Promise<void>
  /** Drops unfinished work after a failure. Harmless after `end`, so it suits a `finally`. */
  destroy(): void
}

/** Sees bytes go by, and must not keep them once what it returns has settled. A `Hash` of node:crypto is one. */
export interface ByteObserver {
  update(bytes: Uint8Array): unknown
}

export async function writeAll(sink: ByteSink, pieces: readonly Uint8Array[]): Promise<void> {
  if (sink.writeAll) return sink.writeAll(pieces)
  for (const piece of pieces) await sink.write(piece)
}

/** Shows the observers all that is written to `sink`, and counts it in `size`. */
export function observedSink(sink: ByteSink, ...observers: ByteObserver[]): ByteSink & { readonly size: number } {
  const show = async (bytes: Uint8Array): Promise<void> => {
    observed.size += bytes.length
    for (const observer of observers) await observer.update(bytes)
  }
  const [splice, section] = [sink.splice?.bind(sink), sink.section?.bind(sink)]
  const observed: ByteSink & { size: number } = {
    size: 0,
    write: (bytes) => show(bytes).then(() => sink.write(bytes)),
    async writeAll(pieces) {
      for (const piece of pieces) await show(piece)
      await writeAll(sink, pieces)
    },
    splice: splice && ((file) => splice({ ...file, read: (room) => file.read(room).then(() => show(room)) })),
    // A section that the cache knew would go unseen.
    section: section && ((_, fill) => section(() => undefined, fill)),
  }
  return observed
}

/** Collects in memory, for small things such as a control archive. */
export function memorySink(): ByteSink & { bytes(): Uint8Array } {
  const chunks: Uint8Array[] = []
  return {
    async write(bytes: Uint8Array): Promise<void> {
      chunks.push(new Uint8Array(bytes))
    },
    bytes: (): Uint8Array => Buffer.concat(chunks),
  }
}

export function totalLength(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0)
}

/** For bytes that are only to be observed. */
export const NOWHERE: ByteSink = { write: async (): Promise<void> => undefined }
