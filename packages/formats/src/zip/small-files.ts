import { crc32 } from 'node:zlib'
import { looksCompressed } from '../deflate/entropy.ts'
import { deflate } from '../deflate/method.ts'
import type { RunCompressor } from '../deflate/run.ts'
import type { FileEntry } from '../entry.ts'
import { readWhole } from '../io/content.ts'
import { LARGE_FILE } from '../io/sink.ts'
import type { ZipRecord } from './records.ts'

const BATCH_SIZE = 8 * LARGE_FILE
const MOST_IN_A_BATCH = 256

/** `body` is the entry's data, which is deflated if it is shorter than the record's size. */
export interface Member {
  readonly record: ZipRecord
  body: Uint8Array | undefined
}

/** Deflates small files in batches, since each file's trip to a thread would cost more than its work. */
export class SmallFiles {
  readonly #how: Pick<RunCompressor, 'compression' | 'method'>
  readonly #spareBatches: Uint8Array[] = []
  #members: Member[] = []
  #batch: Uint8Array = new Uint8Array(BATCH_SIZE)
  #length = 0
  /** The bytes of the open batch. */
  held = 0

  constructor(how: Pick<RunCompressor, 'compression' | 'method'>) {
    this.#how = how
  }

  get isFull(): boolean {
    return this.held + LARGE_FILE > BATCH_SIZE || this.#members.length === MOST_IN_A_BATCH
  }

  addStored(record: ZipRecord, body: Uint8Array): void {
    record.crc32 = crc32(body)
    this.#add(record, body)
  }

  addFile(record: ZipRecord, entry: FileEntry): void {
    const { compression } = this.#how
    const bytes = this.#batch.subarray(this.#length, this.#length + entry.size)
    readWhole(entry, bytes)
    record.crc32 = crc32(bytes)
    const isStored =
      entry.size === 0 || compression === 'none' || (compression === 'auto' && looksCompressed(bytes, 0, entry.size))
    if (!isStored) this.#length += entry.size
    this.#add(record, isStored ? bytes.slice() : undefined)
  }

  /** Closes the batch. Its members have their bodies once the promise has settled. */
  async take(): Promise<readonly Member[]> {
    const [members, batch, length] = [this.#members, this.#batch, this.#length]
    this.#members = []
    this.#length = 0
    this.held = 0
    if (length === 0) return members
    this.#batch = this.#spareBatches.pop() ?? new Uint8Array(BATCH_SIZE)
    const waiting = members.filter(({ body }) => body === undefined)
    const sizes = waiting.map(({ record }) => record.size)
    const answer = await deflate({
      bytes: batch.subarray(0, length),
      sizes,
      method: this.#how.method,
      ending: 'ifSmaller',
    })
    this.#spareBatches.push(batch)
    let at = 0
    for (const [index, member] of waiting.entries()) {
      member.body = new Uint8Array(answer.bytes.buffer, answer.bytes.byteOffset + at, answer.sizes[index])
      at += member.body.length
    }
    return members
  }

  #add(record: ZipRecord, body: Uint8Array | undefined): void {
    this.held += record.size
    this.#members.push({ record, body })
  }
}
