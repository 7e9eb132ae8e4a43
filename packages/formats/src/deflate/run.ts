import { constants, deflateRaw, deflateRawSync, type ZlibOptions } from 'node:zlib'
import type { Compression, WriteOptions } from '../entry.ts'
import { BLOCK_SIZE, looksCompressed } from './entropy.ts'
import { RunCache } from './run-cache.ts'

export type DeflateOptions = Pick<WriteOptions, 'compression' | 'level' | 'cacheDirectory'>

/** Below this, the trip to the thread pool costs more than the work. */
const SMALL = 8 * 1024
/** Shorter blocks than zlib's default of 8 suit a run of many small files: smaller output, and no slower. */
const MEMORY_LEVEL = 7
/** Below this, a file in the cache costs about as much as the work. */
const WORTH_CACHING = 2 * BLOCK_SIZE
const EMPTY_LAST_BLOCK = Uint8Array.of(0x03, 0x00)

interface Stretch {
  readonly start: number
  end: number
  readonly stored: boolean
}

export function levelOf({ level, compression }: DeflateOptions): number {
  return level ?? (compression === 'auto' ? 5 : 6)
}

/** Turns runs of bytes into deflate blocks. Each run ends on a whole byte and stands alone, so runs can be joined. */
export class RunCompressor {
  readonly #compression: Compression
  readonly #level: number
  readonly cache: RunCache | undefined

  constructor(options: DeflateOptions) {
    this.#level = levelOf(options)
    this.#compression = this.#level === 0 ? 'none' : options.compression
    const { cacheDirectory } = options
    this.cache = cacheDirectory ? new RunCache(cacheDirectory, `${this.#compression} ${this.#level}`) : undefined
  }

  /** The pieces may point into `run`. `last` ends the deflate stream. */
  async compress(run: Uint8Array, last: boolean): Promise<Uint8Array[]> {
    if (run.length === 0) return last ? [EMPTY_LAST_BLOCK] : []
    const pieces = this.#divide(run).map(({ start, end, stored }) => {
      const bytes = run.subarray(start, end)
      const ends = last && end === run.length
      return stored ? storedBlocks(bytes, ends) : this.#deflate(bytes, ends)
    })
    return (await Promise.all(pieces)).flat()
  }

  #divide(run: Uint8Array): Stretch[] {
    if (this.#compression !== 'auto') return [{ start: 0, end: run.length, stored: this.#compression === 'none' }]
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
    const flush = last ? constants.Z_FINISH : constants.Z_SYNC_FLUSH
    const work = (): Promise<Uint8Array> =>
      deflate(bytes, { level: this.#level, memLevel: MEMORY_LEVEL, flush, finishFlush: flush })
    return this.cache && bytes.length >= WORTH_CACHING ? this.cache.deflated(bytes, last, work) : work()
  }
}

async function deflate(bytes: Uint8Array, settings: ZlibOptions): Promise<Uint8Array> {
  // zlib needs the main thread each time its output buffer fills, but large buffers set off full collections.
  const options = { ...settings, chunkSize: Math.max(bytes.length >> 2, Math.min(bytes.length, BLOCK_SIZE) + 512) }
  if (bytes.length < SMALL) return deflateRawSync(bytes, options)
  return new Promise((resolve, reject) => {
    deflateRaw(bytes, options, (error, result) => (error ? reject(error) : resolve(result)))
  })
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
