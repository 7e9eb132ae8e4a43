import { planCuts } from '../deflate/cuts.ts'
import { contentSizeOf, type Entry, type FileEntry, type WriteOptions } from '../entry.ts'
import { ContentReader, readWhole } from './content.ts'
import { Section } from './section.ts'
import { type ByteObserver, type ByteSink, LARGE_FILE, type Notes } from './sink.ts'

/** What an observer knows of each file, as text. */
export interface Findings {
  /** Tells these findings from other kinds in the cache, such as the name of a hash. */
  readonly kind: string
  /** Asked after the file has been observed. */
  findingOf(entry: Entry): string | undefined
  /** Told instead of showing the file to the observer. */
  restore(entry: Entry, finding: string): void
}

export interface RecordOptions extends Pick<WriteOptions, 'signal' | 'onProgress'> {
  /** Called before each file is read; what it returns sees the file's bytes. Return a `Hash`, and digest it later. */
  readonly observe?: (entry: FileEntry) => ByteObserver | undefined
  /** Keeps what `observe` finds in the cache. Without it, an observer makes every build read every file. */
  readonly findings?: Findings
}

/** An archive such as tar or cpio, in which each entry is a head, then a file's content, then zeros. */
interface RecordFormat {
  /** Each record starts on a multiple of this. */
  readonly alignment: number
  /** Asked once for each entry, in order. The answer need only last until the next. */
  headOf(entry: Entry): Uint8Array | Promise<Uint8Array>
  readonly trailer: Uint8Array
}

const BUFFER_SIZE = 4 * LARGE_FILE

/** Writes the archive to `sink`, in sections that a compressor may know from its cache, and gives its size. */
export async function writeRecords(
  entries: readonly Entry[],
  sink: ByteSink,
  format: RecordFormat,
  options: RecordOptions,
): Promise<number> {
  const writer = new RecordWriter(sink, new ContentReader(entries, options), options)
  const startsSection = planCuts()
  const section = new Section(format.alignment)
  let total = 0
  for (const entry of entries) {
    if (startsSection(entry.path, contentSizeOf(entry))) {
      await writer.addSection(section)
      section.clear()
    }
    const head = format.headOf(entry)
    total += section.add(entry, head instanceof Uint8Array ? head : await head)
  }
  await writer.addSection(section)
  await sink.write(format.trailer)
  return total + format.trailer.length
}

/** Small files are read straight into one buffer, since a call to the sink for each would cost more than the reading. */
class RecordWriter {
  readonly #buffer = new ArrayBuffer(BUFFER_SIZE)
  readonly #sink: ByteSink
  readonly #reader: ContentReader
  readonly #options: RecordOptions
  #length = 0

  constructor(sink: ByteSink, reader: ContentReader, options: RecordOptions) {
    this.#sink = sink
    this.#reader = reader
    this.#options = options
  }

  async addSection(section: Section): Promise<void> {
    if (!this.#sink.section) return this.#add(section)
    const { records } = section
    const { observe, findings } = this.#options
    const notes = await this.#sink.section(
      () => (observe && !findings ? undefined : section.identify(findings?.kind)),
      async (): Promise<Notes> => {
        await this.#add(section)
        return findings ? records.map(({ entry }) => findings.findingOf(entry) ?? null) : []
      },
    )
    if (!notes) return
    for (const [index, { entry }] of records.entries()) {
      const note = notes[index]
      if (typeof note === 'string') findings?.restore(entry, note)
    }
    await this.#reader.advance(records.reduce((sum, { entry }) => sum + contentSizeOf(entry), 0))
  }

  async #add(section: Section): Promise<void> {
    for (const record of section.records) {
      const { entry, padding } = record
      const head = section.headOf(record)
      const isLarge = contentSizeOf(entry) >= LARGE_FILE
      if (this.#length + head.length + (isLarge ? 0 : contentSizeOf(entry)) + padding > BUFFER_SIZE) await this.#flush()
      if (head.length < LARGE_FILE) this.#room(head.length).set(head)
      else await this.#flush().then(() => this.#sink.write(head))
      if (entry.type === 'file') {
        const observer = this.#options.observe?.(entry)
        if (isLarge) await this.#flush().then(() => this.#reader.copy(entry, this.#sink, observer))
        else {
          const room = this.#room(entry.size)
          readWhole(entry, room)
          observer?.update(room)
          const turn = this.#reader.advance(entry.size)
          if (turn) await turn
        }
      }
      this.#room(padding).fill(0)
    }
    await this.#flush()
  }

  #room(size: number): Uint8Array {
    this.#length += size
    return new Uint8Array(this.#buffer, this.#length - size, size)
  }

  async #flush(): Promise<void> {
    if (this.#length > 0) await this.#sink.write(new Uint8Array(this.#buffer, 0, this.#length))
    this.#length = 0
  }
}
