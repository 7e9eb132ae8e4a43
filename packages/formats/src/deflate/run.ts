import type { Compression } from '../entry.ts'
import { sharedWork } from '../io/sharing.ts'
import { LARGE_FILE } from '../io/sink.ts'
import type { Checksum } from './checksum.ts'
import type { Method } from './encoder.ts'
import { BLOCK_SIZE, looksCompressed } from './entropy.ts'
import { crcOf, type DeflateOptions, deflate, identityOf, methodOf } from './method.ts'
import type { Compressor } from './pipeline.ts'
import { RunCache } from './run-cache.ts'
import { type DeflatedRun, type Part, SharedRuns } from './shared-runs.ts'

export const EMPTY_LAST_BLOCK = Uint8Array.of(0x03, 0x00)

/** A run of a large file. Its pieces may point into the run, and never end the stream. */
export interface FileRun extends Checksum {
  readonly pieces: readonly Uint8Array[]
}

interface Stretch {
  readonly start: number
  end: number
  readonly stored: boolean
}

/** Turns runs of bytes into deflate blocks. Each run ends on a whole byte and stands alone, so runs can be joined. */
export class RunCompressor implements Compressor {
  readonly method: Method
  readonly compression: Compression
  readonly #settings: string
  readonly cache: RunCache | undefined

  constructor(options: DeflateOptions) {
    this.method = methodOf(options)
    this.compression = this.method === 0 ? 'none' : options.compression
    this.#settings = `${this.compression} ${identityOf(this.method)}`
    this.cache = options.cacheDirectory ? new RunCache(options.cacheDirectory, this.#settings) : undefined
  }

  async compress(run: Uint8Array, last: boolean): Promise<Uint8Array[]> {
    if (run.length === 0) return last ? [EMPTY_LAST_BLOCK] : []
    return piecesOf(await this.#parts(run, last), run, last)
  }

  /** Writers that meet the same `id` at about the same time do the work once. */
  readonly compressFileRun = async (run: Uint8Array, id: string | undefined): Promise<FileRun> => {
    const work = async (): Promise<DeflatedRun> => ({
      crc: crcOf(run),
      parts: await this.#parts(run, false),
    })
    const shared = sharedWork(SharedRuns)
    const { crc, parts } = await (id && shared ? shared.once(`${this.#settings} ${id}`, work) : work())
    return { crc, size: run.length, pieces: piecesOf(parts, run, false) }
  }

  #parts(run: Uint8Array, last: boolean): Promise<Part[]> {
    const parts = this.#divide(run).map(({ start, end, stored }) =>
      stored ? { start, end } : this.#deflate(run.subarray(start, end), last && end === run.length),
    )
    return Promise.all(parts)
  }

  #divide(run: Uint8Array): Stretch[] {
    if (this.compression !== 'auto') return [{ start: 0, end: run.length, stored: this.compression === 'none' }]
    const stretches: Stretch[] = []
    for (let start = 0; start < run.length; start += BLOCK_SIZE) {
      const end = Math.min(start + BLOCK_SIZE, run.length)
      const stored = looksCompressed(run, start, end)
      const previous = stretches.at(-1)
      if (previous?.stored === stored) previous.end = end
      else stretches.push({ start, end, stored })
    }
    return stretches
  }

  #deflate(bytes: Uint8Array, last: boolean): Promise<Uint8Array> {
    const work = async (): Promise<Uint8Array> =>
      (await deflate({ bytes, sizes: [bytes.length], method: this.method, ending: last ? 'final' : 'open' })).bytes
    // For less, a file in the cache costs about as much as the work.
    return this.cache && bytes.length >= LARGE_FILE ? this.cache.deflated(bytes, `${last}`, work) : work()
  }
}

function piecesOf(parts: readonly Part[], run: Uint8Array, last: boolean): Uint8Array[] {
  return parts.flatMap((part) =>
    'start' in part ? storedBlocks(run.subarray(part.start, part.end), last && part.end === run.length) : [part],
  )
}

function storedBlocks(bytes: Uint8Array, last: boolean): Uint8Array[] {
  const pieces: Uint8Array[] = []
  for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
    const block = bytes.subarray(start, start + BLOCK_SIZE)
    const { length } = block
    const final = last && start + length === bytes.length
    pieces.push(Uint8Array.of(final ? 1 : 0, length, length >> 8, ~length, ~length >> 8), block)
  }
  return pieces
}
