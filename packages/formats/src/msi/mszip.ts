import { promisify } from 'node:util'
import { deflateRaw } from 'node:zlib'
import { looksCompressed } from '../deflate/entropy.ts'
import { type DeflateOptions, identityOf, levelOf } from '../deflate/method.ts'
import type { Compressor } from '../deflate/pipeline.ts'
import { RunCache } from '../deflate/run-cache.ts'

// The data blocks of a cabinet, as [MS-CAB] and [MS-MCI] have them.

export const BLOCK_SIZE = 32768
const RECORD_HEADER = 8
const SIGNATURE = [0x43, 0x4b]
const WORTH_CACHING = 4 * BLOCK_SIZE

const deflate = promisify(deflateRaw)

/** Turns runs of whole blocks into CFDATA records. Only a folder's last run may end in a shorter block. */
export class BlockCompressor implements Compressor {
  readonly cache: RunCache | undefined
  readonly isStoring: boolean
  readonly #level: number
  readonly #triesAll: boolean
  readonly #words = new Uint32Array(BLOCK_SIZE / 4 + 4)

  constructor(options: DeflateOptions) {
    this.#level = levelOf(options)
    this.isStoring = this.#level === 0
    this.#triesAll = options.compression === 'best'
    const { cacheDirectory } = options
    this.cache = cacheDirectory ? new RunCache(cacheDirectory, `mszip ${identityOf(this.#level)}`) : undefined
  }

  async compress(run: Uint8Array): Promise<Uint8Array[]> {
    const pieces: Uint8Array[] = []
    let pending = 0
    const deflateUpTo = async (end: number): Promise<void> => {
      const bytes = run.subarray(pending, end)
      const work = (): Promise<Uint8Array> => this.#deflated(bytes)
      pieces.push(await (this.cache && bytes.length >= WORTH_CACHING ? this.cache.deflated(bytes, '', work) : work()))
    }
    for (let start = 0; start < run.length; start += BLOCK_SIZE) {
      const end = Math.min(start + BLOCK_SIZE, run.length)
      if (!this.isStoring && (this.#triesAll || !looksCompressed(run, start, end))) continue
      if (pending < start) await deflateUpTo(start)
      pieces.push(...this.#stored(run.subarray(start, end)))
      pending = end
    }
    if (pending < run.length) await deflateUpTo(run.length)
    return pieces
  }

  /** Each block is a deflate stream of its own, which may refer back into the block before it. */
  async #deflated(bytes: Uint8Array): Promise<Uint8Array> {
    const pieces: Uint8Array[] = []
    for (let start = 0; start < bytes.length; start += BLOCK_SIZE) {
      const block = bytes.subarray(start, start + BLOCK_SIZE)
      const dictionary = start > 0 ? bytes.subarray(start - BLOCK_SIZE, start) : undefined
      const packed = await deflate(block, { level: this.#level, dictionary, chunkSize: BLOCK_SIZE + 512 })
      // Readers allow a block to grow by twelve bytes at most.
      pieces.push(...(packed.length < block.length ? this.#record(SIGNATURE, packed, block) : this.#stored(block)))
    }
    return Buffer.concat(pieces)
  }

  #stored(block: Uint8Array): Uint8Array[] {
    const { length } = block
    const header = [1, length, length >> 8, ~length, ~length >> 8]
    return this.#record(this.isStoring ? [] : [...SIGNATURE, ...header], block, block)
  }

  #record(prefix: readonly number[], data: Uint8Array, block: Uint8Array): Uint8Array[] {
    const head = Buffer.allocUnsafe(RECORD_HEADER + prefix.length)
    head.writeUInt16LE(prefix.length + data.length, 4)
    head.writeUInt16LE(block.length, 6)
    head.set(prefix, RECORD_HEADER)
    head.writeInt32LE(this.#checksum(prefix, data) ^ head.readInt32LE(4))
    return [head, data]
  }

  /** The XOR of the little-endian words, and of the bytes left over as a big-endian one. */
  #checksum(prefix: readonly number[], data: Uint8Array): number {
    const words = this.#words
    const bytes = Buffer.from(words.buffer, 0, prefix.length + data.length)
    bytes.set(prefix)
    bytes.set(data, prefix.length)
    const rest = bytes.length % 4
    const tail = rest === 0 ? 0 : bytes.readUIntBE(bytes.length - rest, rest)
    let sum = 0
    for (let index = 0, count = bytes.length >> 2; index < count; index++) sum ^= words[index] as number
    // Read back as bytes, so that the host's byte order does not matter.
    words[0] = sum
    return new DataView(words.buffer).getInt32(0, true) ^ tail
  }
}
