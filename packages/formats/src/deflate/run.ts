import { constants, crc32, deflateRaw, deflateRawSync, type ZlibOptions } from 'node:zlib'
import type { Compression, WriteOptions } from '../entry.ts'
import { LARGE_FILE } from '../io/sink.ts'
import type { Checksum } from './checksum.ts'
import { BLOCK_SIZE, looksCompressed } from './entropy.ts'
import type { Compressor } from './pipeline.ts'
import { RunCache } from './run-cache.ts'
import { type DeflatedRun, deflateOnce, type Part } from './shared-runs.ts'

export type DeflateOptions = Pick<WriteOptions, 'compression' | 'level' | 'cacheDirectory'>

/** Below this, the trip to the thread pool costs more than the work. */
const SMALL = 8 * 1024
/** Sets how long zlib's blocks are. Short ones make a run of many small files smaller, and long ones one file quicker. */
const MEMORY_LEVEL = { short: 7, long: 9 }
/** Long blocks take more memory, and a jar has dozens of shorter stretches under way at once. */
const WORTH_LONG_BLOCKS = 16 * BLOCK_SIZE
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

export function levelOf({ level, compression }: DeflateOptions): number {
  return level ?? (compression === 'auto' ? 5 : 6)
}

/** Turns runs of bytes into deflate blocks. Each run ends on a whole byte and stands alone, so runs can be joined. */
export class RunCompressor implements Compressor {
  readonly #compression: Compression
  readonly #level: number
  readonly cache: RunCache | undefined

  constructor(options: DeflateOptions) {
    this.#level = levelOf(options)
    this.#compression = this.#level === 0 ? 'none' : options.compression
    const { cacheDirectory } = options
    this.cache = cacheDirectory ? new RunCache(cacheDirectory, `${this.#compression} ${this.#level}`) : undefined
  }

  async compress(run: Uint8Array, last: boolean): Promise<Uint8Array[]> {
    if (run.length === 0) return last ? [EMPTY_LAST_BLOCK] : []
    return piecesOf(await this.#parts(run, last, false), run, last)
  }

  /** Writers that meet the same `id` at about the same time do the work once. */
  readonly compressFileRun = async (run: Uint8Array, id: string | undefined): Promise<FileRun> => {
    const work = async (): Promise<DeflatedRun> => ({
      crc: crc32(run),
      parts: await this.#parts(run, false, true),
    })
    const { crc, parts } = await (id ? deflateOnce(`${this.#compression} ${this.#level} ${id}`, work) : work())
    return { crc, size: run.length, pieces: piecesOf(parts, run, false) }
  }

  #parts(run: Uint8Array, last: boolean, isOneFile: boolean): Promise<Part[]> {
    const parts = this.#divide(run).map(({ start, end, stored }) => {
      const memLevel = MEMORY_LEVEL[isOneFile && end - start >= WORTH_LONG_BLOCKS ? 'long' : 'short']
      return stored ? { start, end } : this.#deflate(run.subarray(start, end), last && end === run.length, memLevel)
    })
    return Promise.all(parts)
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

  #deflate(bytes: Uint8Array, last: boolean, memLevel: number): Promise<Uint8Array> {
    const flush = last ? constants.Z_FINISH : constants.Z_SYNC_FLUSH
    const work = (): Promise<Uint8Array> => deflate(bytes, { level: this.#level, memLevel, flush, finishFlush: flush })
    // For less, a file in the cache costs about as much as the work.
    return this.cache && bytes.length >= LARGE_FILE ? this.cache.deflated(bytes, `${last} ${memLevel}`, work) : work()
  }
}

function piecesOf(parts: readonly Part[], run: Uint8Array, last: boolean): Uint8Array[] {
  return parts.flatMap((part) =>
    'start' in part ? storedBlocks(run.subarray(part.start, part.end), last && part.end === run.length) : [part],
  )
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
