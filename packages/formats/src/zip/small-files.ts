import { crc32, deflateRawSync } from 'node:zlib'
import { looksCompressed } from '../deflate/entropy.ts'
import { levelOf } from '../deflate/run.ts'
import type { FileEntry, WriteOptions } from '../entry.ts'
import { readWhole } from '../io/content.ts'
import { LARGE_FILE } from '../io/sink.ts'
import { affordableThreads } from '../io/threads.ts'
import { WorkerPool } from '../io/workers.ts'
import type { ZipRecord } from './records.ts'
import source from './worker.cjs?raw'

const BATCH_SIZE = 8 * LARGE_FILE
const MOST_IN_A_BATCH = 256
/** A small file has few matches to choose from: level 5 takes a fifth longer, for 1.6% of its size. */
const AUTO_LEVEL = 4
const SIZE_FIELD = 4
/** Setting zlib up for a file takes as long as deflating this much. */
const SETUP_COST = 2048
/** Less is deflated before a thread has started. */
const WORTH_THREADS = 4 * 1024 * 1024
const THREAD_MEMORY = 32 * 1024 * 1024
/** The main thread reads no faster than these deflate. */
const MOST_THREADS = 4

/** `body` is the entry's data, which is deflated if it is shorter than the record's size. */
interface Member {
  readonly record: ZipRecord
  body: Uint8Array | undefined
}

/** Deflates small files in batches on other threads. On Node's own pool, each file's trip would cost more than its work. */
export class SmallFiles {
  readonly #pool: WorkerPool | undefined
  readonly #zlib: { readonly level: number; readonly memLevel: number }
  readonly #compression: WriteOptions['compression']
  #members: Member[] = []
  readonly #batch = new DataView(new ArrayBuffer(BATCH_SIZE))
  #length = 0
  /** The bytes of the open batch. */
  held = 0

  constructor(files: readonly FileEntry[], options: WriteOptions) {
    this.#zlib = {
      level: options.compression === 'auto' ? (options.level ?? AUTO_LEVEL) : levelOf(options),
      memLevel: 7,
    }
    this.#compression = this.#zlib.level === 0 ? 'none' : options.compression
    const cost = files.reduce((sum, { size }) => sum + (size < LARGE_FILE ? size + SETUP_COST : 0), 0)
    const threads = Math.min(affordableThreads(THREAD_MEMORY), MOST_THREADS)
    if (this.#compression === 'none' || cost < WORTH_THREADS || threads < 2) return
    const script = { purpose: 'write a zip', source, settings: { zlib: this.#zlib } }
    this.#pool = new WorkerPool(script, { threads, depth: 4 }, options.signal)
  }

  get isFull(): boolean {
    return this.held + SIZE_FIELD + LARGE_FILE > BATCH_SIZE || this.#members.length === MOST_IN_A_BATCH
  }

  addStored(record: ZipRecord, body: Uint8Array): void {
    record.crc32 = crc32(body)
    this.#keep(record, body)
  }

  addFile(record: ZipRecord, entry: FileEntry): void {
    const { size } = entry
    const bytes = new Uint8Array(this.#batch.buffer, this.#length + SIZE_FIELD, size)
    readWhole(entry, bytes)
    record.crc32 = crc32(bytes)
    if (this.#compression === 'none' || (this.#compression === 'auto' && looksCompressed(bytes, 0, size))) {
      this.#keep(record, bytes.slice())
    } else if (this.#pool) {
      this.#batch.setUint32(this.#length, size, true)
      this.#length += SIZE_FIELD + size
      this.held += SIZE_FIELD + size
      this.#members.push({ record, body: undefined })
    } else {
      const deflated = deflateRawSync(bytes, { ...this.#zlib, chunkSize: size + 512 })
      this.#keep(record, deflated.length < size ? deflated : bytes.slice())
    }
  }

  /** Closes the batch. Its members have their bodies once the promise has settled. */
  async take(): Promise<readonly Member[]> {
    const [members, length] = [this.#members, this.#length]
    this.#members = []
    this.#length = 0
    this.held = 0
    if (!this.#pool || length === 0) return members
    const answer = await this.#pool.run(new Uint8Array(this.#batch.buffer.slice(0, length)))
    const sizes = new DataView(answer.buffer)
    let at = 0
    for (const member of members.filter(({ body }) => body === undefined)) {
      member.body = new Uint8Array(answer.buffer, at + SIZE_FIELD, sizes.getUint32(at, true))
      at += SIZE_FIELD + member.body.length
    }
    return members
  }

  stop(): void {
    this.#pool?.stop()
  }

  #keep(record: ZipRecord, body: Uint8Array): void {
    this.held += body.length
    this.#members.push({ record, body })
  }
}
