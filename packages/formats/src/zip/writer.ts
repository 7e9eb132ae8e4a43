import { crc32 } from 'node:zlib'
import { DeflatePipeline, type RunConsumer } from '../deflate/pipeline.ts'
import type { Entry, FileEntry, WriteOptions } from '../entry.ts'
import { type OutputFile, writeAtomically } from '../io/atomic.ts'
import { ContentReader } from '../io/content.ts'
import {
  centralHeader,
  DEFLATED,
  endRecords,
  localHeader,
  STORED,
  type ZipRecord,
  type ZipTime,
  zipTime,
} from './records.ts'
import type { RawZipEntry } from './types.ts'

type ZipEntry = Entry | RawZipEntry

const TYPE_BITS = { file: 0o100000, raw: 0o100000, directory: 0o040000, symlink: 0o120000 }

export function writeZip(entries: readonly ZipEntry[], file: string, options: WriteOptions): Promise<void> {
  return writeAtomically(file, (output) => new ZipWriter(output, entries, options).write(), options)
}

/** Files are read ahead and compressed side by side; the pipeline then lets each entry write in its turn. */
class ZipWriter {
  readonly #output: OutputFile
  readonly #entries: readonly ZipEntry[]
  readonly #pipeline: DeflatePipeline
  readonly #reader: ContentReader
  readonly #mtime: number
  readonly #times = new Map<number, ZipTime>()
  readonly #storesAll: boolean
  readonly #records: ZipRecord[] = []

  constructor(output: OutputFile, entries: readonly ZipEntry[], options: WriteOptions) {
    this.#output = output
    this.#entries = entries
    this.#pipeline = new DeflatePipeline(options)
    this.#reader = new ContentReader(entries, options)
    this.#mtime = options.mtime
    this.#storesAll = options.compression === 'none' || options.level === 0
  }

  async write(): Promise<void> {
    for (const entry of this.#entries) await this.#add(entry)
    await this.#pipeline.drain()
    const offset = this.#output.position
    for (const record of this.#records) await this.#output.write(centralHeader(record))
    await this.#output.write(endRecords(this.#records.length, offset, this.#output.position - offset))
  }

  async #add(entry: ZipEntry): Promise<void> {
    if (entry.type === 'file') return this.#addFile(entry)
    if (entry.type === 'raw') {
      const record = { ...this.#newRecord(entry, entry.size), method: entry.method, crc32: entry.crc32 }
      await this.#pipeline.enqueue(async () => this.#writeWhole(record, [await entry.read()]))
      return this.#reader.advance(entry.size)
    }
    const body = Buffer.from(entry.type === 'symlink' ? entry.target : '')
    const record = { ...this.#newRecord(entry, body.length), crc32: crc32(body) }
    return this.#pipeline.enqueue(() => this.#writeWhole(record, [body]))
  }

  async #addFile(entry: FileEntry): Promise<void> {
    const record = this.#newRecord(entry, entry.size)
    let started = false
    const consumeRun: RunConsumer = async (pieces, run) => {
      if (!started) {
        started = true
        record.method = this.#storesAll ? STORED : DEFLATED
        await this.#writeHeader(record)
      }
      for (const piece of this.#storesAll ? [run] : pieces) {
        record.compressedSize += piece.length
        await this.#output.write(piece)
      }
    }
    const consumeLast: RunConsumer = async (pieces, run) => {
      if (started) {
        await consumeRun(pieces, run)
        return this.#output.patch(record.offset, localHeader(record))
      }
      record.method = totalLength(pieces) < run.length ? DEFLATED : STORED
      return this.#writeWhole(record, record.method === DEFLATED ? pieces : [run])
    }
    const write = (bytes: Uint8Array): Promise<void> => {
      record.crc32 = crc32(bytes, record.crc32)
      return this.#pipeline.write(bytes, consumeRun)
    }
    await this.#pipeline.reserve(entry.size)
    await this.#reader.copy(entry, { write })
    await this.#pipeline.cut(true, consumeLast)
  }

  async #writeWhole(record: ZipRecord, pieces: readonly Uint8Array[]): Promise<void> {
    record.compressedSize = totalLength(pieces)
    await this.#writeHeader(record)
    for (const piece of pieces) await this.#output.write(piece)
  }

  #writeHeader(record: ZipRecord): Promise<void> {
    record.offset = this.#output.position
    this.#records.push(record)
    return this.#output.write(localHeader(record))
  }

  #newRecord(entry: ZipEntry, size: number): ZipRecord {
    const name = entry.type === 'directory' ? `${entry.path}/` : entry.path
    const unixMode = TYPE_BITS[entry.type] | entry.mode
    const mtime = entry.mtime ?? this.#mtime
    const time = this.#times.get(mtime) ?? zipTime(mtime)
    this.#times.set(mtime, time)
    return { name, unixMode, size, time, method: STORED, crc32: 0, compressedSize: 0, offset: 0 }
  }
}

function totalLength(pieces: readonly Uint8Array[]): number {
  return pieces.reduce((sum, piece) => sum + piece.length, 0)
}
