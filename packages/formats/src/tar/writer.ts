import { pack as createPack } from 'tar-stream'
import { type Entry, type FileEntry, impliedDirectory } from '../entry.ts'
import { ContentReader } from '../io/content.ts'
import type { ByteSink, Notes } from '../io/sink.ts'
import { headerOf, markAsGnu, type TarHeader, takeGnuRecords, takePaxRecords } from './header.ts'
import type { TarOptions } from './options.ts'
import { divideIntoSections, identify, sizeOf } from './sections.ts'

const FILLS_STREAM = 64 * 1024

export async function writeTar(entries: readonly Entry[], sink: ByteSink, options: TarOptions): Promise<void> {
  const reader = new ContentReader(entries, options)
  const writer = new TarWriter(sink, reader, options)
  await writer.open()
  if (options.dotPrefix) await writer.add(impliedDirectory(''))
  if (sink.section && (!options.observe || options.findings)) {
    for (const section of divideIntoSections(entries)) await writer.addSection(section)
  } else {
    for (const entry of entries) {
      await sink.boundary?.(entry.path, sizeOf(entry))
      await writer.add(entry)
    }
  }
  await writer.end()
}

/** Drives tar-stream in lockstep: all that it has packed is passed on before the read buffer is used again. */
class TarWriter {
  readonly #pack = createPack({ highWaterMark: Number.MAX_SAFE_INTEGER })
  readonly #sink: ByteSink
  readonly #reader: ContentReader
  readonly #options: TarOptions
  #gnuHeaderIsNext = false

  constructor(sink: ByteSink, reader: ContentReader, options: TarOptions) {
    this.#sink = sink
    this.#reader = reader
    this.#options = options
  }

  /** The stream opens on its first read, and gives nothing until it has. */
  open(): Promise<unknown> {
    return new Promise((resolve) => this.#pack.once('open', () => resolve(undefined)).read())
  }

  async addSection(entries: readonly Entry[]): Promise<void> {
    const { findings } = this.#options
    const fill = async (): Promise<Notes> => {
      for (const entry of entries) await this.add(entry)
      return findings ? entries.map((entry) => findings.findingOf(entry) ?? null) : []
    }
    const notes = await this.#sink.section?.(() => identify(entries, this.#options), fill)
    if (!notes) return
    for (const [index, entry] of entries.entries()) {
      const note = notes[index]
      if (typeof note === 'string') findings?.restore(entry, note)
    }
    await this.#reader.advance(entries.reduce((sum, entry) => sum + sizeOf(entry), 0))
  }

  async add(entry: Entry): Promise<void> {
    const header = headerOf(entry, this.#options)
    if (this.#options.format === 'gnu') {
      for (const record of takeGnuRecords(header)) await this.#sink.write(record)
      this.#gnuHeaderIsNext = true
    }
    if (entry.type === 'directory' && entry.paxRecords) await this.#sink.write(takePaxRecords(header, entry.paxRecords))
    if (entry.type === 'file') return this.#addFile(header, entry)
    await new Promise((resolve) => this.#pack.entry(header, resolve))
    return this.#forward()
  }

  end(): Promise<void> {
    this.#pack.finalize()
    return this.#forward()
  }

  async #addFile(header: TarHeader, entry: FileEntry): Promise<void> {
    let settle: (error?: Error | null) => void = () => undefined
    const body = this.#pack.entry(header, (error) => settle(error))
    const finish = async (bytes?: Uint8Array): Promise<void> => {
      await new Promise<void>((resolve, reject) => {
        settle = (error) => (error ? reject(error) : resolve())
        body.end(bytes)
      })
      return this.#forward()
    }
    let left = entry.size
    const write = async (bytes: Uint8Array): Promise<void> => {
      if (bytes.length === 0) return
      left -= bytes.length
      if (left <= 0) return finish(bytes)
      await new Promise((resolve) => {
        // Only a write that fills the stream is answered with `drain`; a shorter one stays queued, so it is copied.
        if (body.write(bytes.length < FILLS_STREAM ? Buffer.from(bytes) : bytes)) resolve(undefined)
        else body.once('drain', () => resolve(undefined))
      })
      return this.#forward()
    }
    await this.#reader.copy(entry, { write }, this.#options.observe?.(entry))
    if (entry.size === 0) await finish()
  }

  async #forward(): Promise<void> {
    for (let chunk = this.#pack.read(); chunk; chunk = this.#pack.read()) {
      if (this.#gnuHeaderIsNext) markAsGnu(chunk as Buffer)
      this.#gnuHeaderIsNext = false
      await this.#sink.write(chunk as Buffer)
    }
  }
}
