import { BuildError } from '@lading/common'
import { totalLength } from '../io/sink.ts'

// The records of PKWARE's APPNOTE.TXT, sections 4.3 and 4.5.

export const STORED = 0
export const DEFLATED = 8

const MAX_16 = 0xffff
const MAX_32 = 0xffffffff
const UTF8_NAMES = 0x800
const MADE_ON_UNIX = 3 << 8
const DOS_DIRECTORY = 0x10
const TIME_FIELD_SIZE = 9
const HEADERS_IN_A_PIECE = 256
const FIRST_DOS_TIME = Date.UTC(1980, 0, 1) / 1000
const LAST_DOS_TIME = Date.UTC(2107, 11, 31, 23, 59, 58) / 1000

export interface ZipRecord {
  readonly name: string
  /** With the file type bits. */
  readonly unixMode: number
  readonly size: number
  readonly time: ZipTime
  method: number
  crc32: number
  compressedSize: number
  offset: number
}

export interface ZipTime {
  readonly dos: number
  readonly unix: number
}

/** A DOS time has no zone, so it is written in UTC; Info-ZIP's extra field gives the instant. */
export function zipTime(seconds: number): ZipTime {
  const date = new Date(Math.min(Math.max(seconds, FIRST_DOS_TIME), LAST_DOS_TIME) * 1000)
  const day = ((date.getUTCFullYear() - 1980) << 9) | ((date.getUTCMonth() + 1) << 5) | date.getUTCDate()
  const time = (date.getUTCHours() << 11) | (date.getUTCMinutes() << 5) | (date.getUTCSeconds() >> 1)
  return { dos: day * 0x10000 + time, unix: Math.min(Math.max(Math.floor(seconds), 0), MAX_32) }
}

/** Decided before the compressed size is known, so it allows for the little that deflate can add. */
function hasWideSizes({ size }: ZipRecord): boolean {
  return size + size / 1024 >= MAX_32
}

export function localHeader(record: ZipRecord): Buffer {
  const wide = hasWideSizes(record) ? [record.size, record.compressedSize] : []
  const header = encodeRecord(record, { fixedSize: 30, sharedAt: 4, wide })
  header.writeUInt32LE(0x04034b50, 0)
  return header
}

/** Encoded as the entries are written, so that little is left for the end, when the other cores are idle. */
export class CentralDirectory {
  readonly #joined: Uint8Array[] = []
  readonly #latest: Uint8Array[] = []
  #count = 0

  add(record: ZipRecord): void {
    this.#latest.push(centralHeader(record))
    if (++this.#count % HEADERS_IN_A_PIECE === 0) this.#joined.push(Buffer.concat(this.#latest.splice(0)))
  }

  /** The rest of the zip, where its entries end at `offset`. */
  piecesAt(offset: number): Uint8Array[] {
    const pieces = [...this.#joined, ...this.#latest]
    return [...pieces, endRecords(this.#count, offset, totalLength(pieces))]
  }
}

function centralHeader(record: ZipRecord): Buffer {
  const wide = hasWideSizes(record) ? [record.size, record.compressedSize] : []
  if (record.offset >= MAX_32) wide.push(record.offset)
  const header = encodeRecord(record, { fixedSize: 46, sharedAt: 6, wide })
  header.writeUInt32LE(0x02014b50, 0)
  header.writeUInt16LE(MADE_ON_UNIX | 45, 4)
  header.writeUInt32LE(record.unixMode * 0x10000 + (record.name.endsWith('/') ? DOS_DIRECTORY : 0), 38)
  header.writeUInt32LE(Math.min(record.offset, MAX_32), 42)
  return header
}

/** What both headers have in common: 26 bytes at `sharedAt`, and the name and extra fields after `fixedSize`. */
function encodeRecord(
  record: ZipRecord,
  { fixedSize, sharedAt, wide }: { fixedSize: number; sharedAt: number; wide: readonly number[] },
): Buffer {
  const nameSize = Buffer.byteLength(record.name)
  if (nameSize > MAX_16) {
    throw new BuildError(`The path ${record.name.slice(0, 80)}… is too long for a zip.`, {
      remedy: 'Keep it under 64 KiB.',
    })
  }
  const extraSize = TIME_FIELD_SIZE + (wide.length > 0 ? 4 + 8 * wide.length : 0)
  const header = Buffer.allocUnsafe(fixedSize + nameSize + extraSize).fill(0)
  let at = header.writeUInt16LE(hasWideSizes(record) || record.offset >= MAX_32 ? 45 : 20, sharedAt)
  at = header.writeUInt16LE(UTF8_NAMES, at)
  at = header.writeUInt16LE(record.method, at)
  at = header.writeUInt32LE(record.time.dos, at)
  at = header.writeUInt32LE(record.crc32, at)
  at = header.writeUInt32LE(hasWideSizes(record) ? MAX_32 : record.compressedSize, at)
  at = header.writeUInt32LE(hasWideSizes(record) ? MAX_32 : record.size, at)
  at = header.writeUInt16LE(nameSize, at)
  header.writeUInt16LE(extraSize, at)
  at = fixedSize + header.write(record.name, fixedSize)
  if (wide.length > 0) {
    at = header.writeUInt16LE(8 * wide.length, header.writeUInt16LE(0x0001, at))
    for (const value of wide) at = header.writeBigUInt64LE(BigInt(value), at)
  }
  at = header.writeUInt16LE(TIME_FIELD_SIZE - 4, header.writeUInt16LE(0x5455, at))
  header.writeUInt32LE(record.time.unix, header.writeUInt8(1, at))
  return header
}

/** Closes a zip whose central directory of `count` records lies at `offset`. */
function endRecords(count: number, offset: number, size: number): Buffer {
  const end = Buffer.alloc(22)
  end.writeUInt32LE(0x06054b50, 0)
  end.writeUInt16LE(Math.min(count, MAX_16), 8)
  end.writeUInt16LE(Math.min(count, MAX_16), 10)
  end.writeUInt32LE(Math.min(size, MAX_32), 12)
  end.writeUInt32LE(Math.min(offset, MAX_32), 16)
  if (count < MAX_16 && offset < MAX_32 && size < MAX_32) return end

  const wide = Buffer.alloc(56 + 20)
  wide.writeUInt32LE(0x06064b50, 0)
  wide.writeBigUInt64LE(44n, 4)
  wide.writeUInt16LE(MADE_ON_UNIX | 45, 12)
  wide.writeUInt16LE(45, 14)
  wide.writeBigUInt64LE(BigInt(count), 24)
  wide.writeBigUInt64LE(BigInt(count), 32)
  wide.writeBigUInt64LE(BigInt(size), 40)
  wide.writeBigUInt64LE(BigInt(offset), 48)
  wide.writeUInt32LE(0x07064b50, 56)
  wide.writeBigUInt64LE(BigInt(offset + size), 64)
  wide.writeUInt32LE(1, 72)
  return Buffer.concat([wide, end])
}
