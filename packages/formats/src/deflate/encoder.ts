import { constants, crc32, deflateRawSync } from 'node:zlib'
import { copyBytes } from '../io/shared-bytes.ts'

/** A level of zlib's, or the encoder in `wasm/deflate`: as small as level 5, in less than half the time. */
export type Method = number | 'own'

/** Pieces that lie end to end. */
export interface Batch {
  readonly bytes: Uint8Array
  readonly sizes: readonly number[]
}

/** Each piece is deflated by itself. Together they hold at most `LARGEST_JOB` bytes. */
export interface DeflateJob extends Batch {
  readonly method: Method
  /** `open` leaves the stream on a whole byte, for more to follow. `ifSmaller` ends it, or gives the piece as it is. */
  readonly ending: 'open' | 'final' | 'ifSmaller'
}

export const LARGEST_JOB = 2 * 1024 * 1024

/** The most that the answer to a job can take. Data that does not compress grows a little. */
export function roomFor(size: number): number {
  return size + (size >> 6) + 64
}

/** Sets how long zlib's blocks are. Short ones make a run of many small files smaller. */
export const MEMORY_LEVEL = 7

/** Less is summed by zlib before it has been copied. */
const WORTH_FOLDING = 32 * 1024
/** The CRC's register starts as all ones, which is the same as inverting the first four bytes. */
const ONES = 0xffffffff

interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer }
  readonly INPUT: { readonly value: number }
  readonly OUTPUT: { readonly value: number }
  readonly FOLDED: { readonly value: number }
  deflate(size: number, endsStream: boolean): number
  fold(start: number, size: number): void
}

/** Node's types leave WebAssembly out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object
  Instance: new (module: object) => { readonly exports: Exports }
}

/** Does jobs, on whichever thread made it. */
export class Encoder {
  /** The compiled code, which threads share. */
  module: object | undefined
  #own: ((piece: Uint8Array, endsStream: boolean) => Uint8Array) | undefined
  #crcOf: ((bytes: Uint8Array) => number) | undefined

  /** Needed before a job for `own`. Throws where WebAssembly cannot run. */
  load(code: Uint8Array | object): void {
    const module = code instanceof Uint8Array ? new WebAssembly.Module(code) : code
    const { memory, INPUT, OUTPUT, FOLDED, deflate, fold } = new WebAssembly.Instance(module).exports
    const [input, output] = [new Uint8Array(memory.buffer, INPUT.value), new Uint8Array(memory.buffer, OUTPUT.value)]
    this.#own = (piece, endsStream) => {
      copyBytes(piece, input)
      return output.subarray(0, deflate(piece.length, endsStream))
    }
    const [folded, workspace] = [FOLDED.value, Buffer.from(memory.buffer, OUTPUT.value + FOLDED.value)]
    this.#crcOf = (bytes) => {
      const vectors = bytes.length & -16
      copyBytes(bytes, workspace)
      workspace.writeInt32LE(workspace.readInt32LE() ^ ONES)
      fold(workspace.byteOffset, vectors)
      return crc32(workspace.subarray(vectors - folded, bytes.length), ONES)
    }
    this.module = module
  }

  /** The CRC-32. Node's own uses no vectors, and takes twice as long on a large piece. */
  crcOf(bytes: Uint8Array): number {
    const suits = bytes.length >= WORTH_FOLDING && bytes.length <= LARGEST_JOB
    return suits && this.#crcOf ? this.#crcOf(bytes) : crc32(bytes)
  }

  /** The answer lies in `room`, whose size `roomFor` gives. */
  run({ bytes, sizes, method, ending }: DeflateJob, room: Uint8Array): Batch {
    let [read, written] = [0, 0]
    const deflatedSizes = sizes.map((size) => {
      const piece = bytes.subarray(read, read + size)
      const deflated = this.#deflate(piece, method, ending !== 'open')
      const answer = ending === 'ifSmaller' && deflated.length >= size ? piece : deflated
      copyBytes(answer, room, written)
      read += size
      written += answer.length
      return answer.length
    })
    return { bytes: room.subarray(0, written), sizes: deflatedSizes }
  }

  #deflate(piece: Uint8Array, method: Method, endsStream: boolean): Uint8Array {
    if (method !== 'own') {
      const finishFlush = endsStream ? constants.Z_FINISH : constants.Z_SYNC_FLUSH
      const chunkSize = Math.min(piece.length, 65_536) + 512
      return deflateRawSync(piece, { level: method, memLevel: MEMORY_LEVEL, finishFlush, chunkSize })
    }
    if (!this.#own) throw new Error('The deflate encoder has not been loaded.')
    return this.#own(piece, endsStream)
  }
}
