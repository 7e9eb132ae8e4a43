import { joinSharing } from '../io/sharing.ts'
import { type ByteSink, type CompressingSink, type Notes, type OpenFile, totalLength, writeAll } from '../io/sink.ts'
import { type Checksum, joinChecksums, NO_BYTES } from './checksum.ts'
import { crcOf, type DeflateOptions } from './method.ts'
import { DeflatePipeline, type RunConsumer } from './pipeline.ts'
import { RunCompressor } from './run.ts'
import type { SectionRecorder } from './run-cache.ts'

export async function createGzipSink(output: ByteSink, options: DeflateOptions): Promise<CompressingSink> {
  // No name and no time, as `gzip -n` writes it; 2 marks the best level, and 3 is Unix on every host.
  await output.write(Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, options.level === 9 ? 2 : 0, 3))
  return new GzipSink(output, new RunCompressor(options))
}

type Emit = (pieces: readonly Uint8Array[], checksum: Checksum) => Promise<void>

class GzipSink implements CompressingSink {
  readonly #output: ByteSink
  readonly #compressor: RunCompressor
  readonly #pipeline: DeflatePipeline
  #checksum = NO_BYTES
  /** Where runs go that are cut now. */
  #emitNow: Emit = (pieces, checksum) => this.#emit(pieces, checksum)
  /** Runs under way end by themselves within moments, and write nothing. */
  readonly destroy = joinSharing()

  constructor(output: ByteSink, compressor: RunCompressor) {
    this.#output = output
    this.#compressor = compressor
    this.#pipeline = new DeflatePipeline(compressor)
  }

  write(bytes: Uint8Array): Promise<void> {
    return this.#pipeline.write(bytes, this.#consumer())
  }

  async splice(file: OpenFile): Promise<void> {
    await this.#cut()
    const emit = this.#emitNow
    await this.#pipeline.splice(file, this.#compressor.compressFileRun, (run) => emit(run.pieces, run))
  }

  async section(identify: () => Uint8Array | undefined, fill: () => Promise<Notes>): Promise<Notes | undefined> {
    await this.#cut()
    const { cache } = this.#compressor
    const identity = cache && identify()
    const key = identity && cache?.sectionKey(identity)
    const known = key === undefined ? undefined : cache?.findSection(key)
    if (known) {
      await this.#pipeline.enqueue(() => this.#emit(known.pieces, known), totalLength(known.pieces))
    } else {
      await this.#fillSection(fill, key === undefined ? undefined : cache?.recordSection(key))
    }
    return known?.notes
  }

  async end(): Promise<void> {
    await this.#pipeline.cut(true, this.#consumer())
    await this.#pipeline.drain()
    const trailer = Buffer.alloc(8)
    trailer.writeUInt32LE(this.#checksum.crc, 0)
    trailer.writeUInt32LE(this.#checksum.size % 2 ** 32, 4)
    await this.#output.write(trailer)
    this.destroy()
  }

  async #fillSection(fill: () => Promise<Notes>, recorder: SectionRecorder | undefined): Promise<void> {
    let whole = NO_BYTES
    const emit = this.#emitNow
    this.#emitNow = (pieces, checksum) => {
      recorder?.add(pieces)
      whole = joinChecksums(whole, checksum)
      return emit(pieces, checksum)
    }
    const notes = await fill()
    await this.#cut()
    this.#emitNow = emit
    await this.#pipeline.enqueue(async () => recorder?.save(whole, notes))
  }

  async #cut(): Promise<void> {
    if (this.#pipeline.gathered > 0) await this.#pipeline.cut(false, this.#consumer())
  }

  #consumer(): RunConsumer {
    const emit = this.#emitNow
    return (pieces, run) => emit(pieces, { crc: crcOf(run), size: run.length })
  }

  async #emit(pieces: readonly Uint8Array[], checksum: Checksum): Promise<void> {
    this.#checksum = joinChecksums(this.#checksum, checksum)
    await writeAll(this.#output, pieces)
  }
}
