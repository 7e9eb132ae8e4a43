import { type Checksum, joinChecksums, NO_BYTES } from '../deflate/checksum.ts'
import { DeflatePipeline } from '../deflate/pipeline.ts'
import { EMPTY_LAST_BLOCK, type FileRun, RunCompressor } from '../deflate/run.ts'
import type { Entry, FileEntry, WriteOptions } from '../entry.ts'
import { type OutputFile, writeAtomically } from '../io/atomic.ts'
import { ContentReader } from '../io/content.ts'
import { joinSharing } from '../io/sharing.ts'
import { LARGE_FILE, totalLength, writeAll } from '../io/sink.ts'
import { CentralDirectory, DEFLATED, localHeader, STORED, type ZipRecord, type ZipTime, zipTime } from './records.ts'
import { type Member, SmallFiles } from './small-files.ts'
import type { RawZipEntry } from './types.ts'

type ZipEntry = Entry | RawZipEntry

const TYPE_BITS = { file: 0o100000, raw: 0o100000, directory: 0o040000, symlink: 0o120000 }

const NOTHING = new Uint8Array(0)

export async function writeZip(entries: readonly ZipEntry[], file: string, options: WriteOptions): Promise<void> {
  const leaveSharing = joinSharing()
  try {
    await writeAtomically(file, (output) => new ZipWriter(output, entries, options).write(), options)
  } finally {
    leaveSharing()
  }
}

/** Files are read ahead and compressed side by side; the pipeline then lets each entry write in its turn. */
class ZipWriter {
  readonly #output: OutputFile
  readonly #entries: readonly ZipEntry[]
  readonly #small: SmallFiles
  readonly #compressor: RunCompressor
  readonly #pipeline: DeflatePipeline
  readonly #reader: ContentReader
  readonly #mtime: number
  readonly #times = new Map<number, ZipTime>()
  readonly #directory = new CentralDirectory()

  constructor(output: OutputFile, entries: readonly ZipEntry[], options: WriteOptions) {
    this.#output = output
    this.#entries = entries
    this.#compressor = new RunCompressor(options)
    this.#small = new SmallFiles(this.#compressor)
    this.#pipeline = new DeflatePipeline(this.#compressor)
    this.#reader = new ContentReader(entries, options)
    this.#mtime = options.mtime
  }

  async write(): Promise<void> {
    for (const entry of this.#entries) {
      if (entry.type === 'raw') await this.#addRaw(entry)
      else if (entry.type === 'file' && entry.size >= LARGE_FILE) await this.#addLarge(entry)
      else {
        if (this.#small.isFull) await this.#closeBatch()
        const turn = this.#addSmall(entry)
        if (turn) await turn
      }
    }
    await this.#closeBatch()
    await this.#pipeline.drain()
    await writeAll(this.#output, this.#directory.piecesAt(this.#output.position))
  }

  #addSmall(entry: Entry): Promise<void> | undefined {
    if (entry.type === 'file') {
      this.#small.addFile(this.#newRecord(entry, entry.size), entry)
      return this.#reader.advance(entry.size)
    }
    const body = entry.type === 'symlink' ? Buffer.from(entry.target) : NOTHING
    this.#small.addStored(this.#newRecord(entry, body.length), body)
    return undefined
  }

  #closeBatch(): Promise<void> {
    const { held } = this.#small
    const members = this.#small.take()
    const write = async (): Promise<void> => {
      const whole = await members
      for (const { record, body = NOTHING } of whole) record.method = body.length < record.size ? DEFLATED : STORED
      await this.#writeWhole(whole)
    }
    return this.#pipeline.enqueue(write, held, members)
  }

  async #addRaw(entry: RawZipEntry): Promise<void> {
    await this.#closeBatch()
    const record = { ...this.#newRecord(entry, entry.size), method: entry.method, crc32: entry.crc32 }
    await this.#pipeline.enqueue(async () => this.#writeWhole([{ record, body: await entry.read() }]))
    return this.#reader.advance(entry.size)
  }

  async #addLarge(entry: FileEntry): Promise<void> {
    await this.#closeBatch()
    const record = this.#newRecord(entry, entry.size)
    let written: Checksum = NO_BYTES
    const consume = async (deflated: FileRun, run: Uint8Array): Promise<void> => {
      const isFirst = written.size === 0
      written = joinChecksums(written, deflated)
      const isLast = written.size === entry.size
      const pieces = isLast ? [...deflated.pieces, EMPTY_LAST_BLOCK] : deflated.pieces
      const isStored =
        this.#compressor.compression === 'none' || (isFirst && isLast && totalLength(pieces) >= run.length)
      const body = isStored ? [run] : pieces
      record.method = isStored ? STORED : DEFLATED
      record.crc32 = written.crc
      record.compressedSize += totalLength(body)
      if (isFirst) record.offset = this.#output.position
      await writeAll(this.#output, isFirst ? [localHeader(record), ...body] : body)
      if (isLast) this.#directory.add(record)
      if (isLast && !isFirst) this.#output.patch(record.offset, localHeader(record))
    }
    await this.#reader.open(entry, (file) => this.#pipeline.splice(file, this.#compressor.compressFileRun, consume))
  }

  #writeWhole(members: readonly Member[]): Promise<void> {
    const pieces: Uint8Array[] = []
    let offset = this.#output.position
    for (const { record, body = NOTHING } of members) {
      record.compressedSize = body.length
      record.offset = offset
      const header = localHeader(record)
      pieces.push(header, body)
      offset += header.length + body.length
      this.#directory.add(record)
    }
    return writeAll(this.#output, pieces)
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
