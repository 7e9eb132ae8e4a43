import { closeSync, fstatSync, openSync, readSync } from 'node:fs'
import { BuildError } from '@lading/common'
import type { Field } from './header.ts'

const LEAD_SIZE = 96
const RECORD_SIZE = 16
/** The bytes of one value, by type. The other types are text. */
const WIDTHS: Readonly<Record<number, number>> = { 0: 0, 1: 1, 2: 1, 3: 2, 4: 4, 5: 8, 7: 1 }

export class RpmHeader {
  /** All of it, as it lies in the file. */
  readonly bytes: Buffer
  readonly start: number
  readonly fields = new Map<number, Field>()

  constructor(bytes: Buffer, start: number) {
    this.bytes = bytes
    this.start = start
    const store = bytes.subarray(RECORD_SIZE * (1 + bytes.readUInt32BE(8)))
    for (let at = RECORD_SIZE; at < bytes.length - store.length; at += RECORD_SIZE) {
      const [tag = 0, type = 0, offset = 0, count = 0] = [0, 4, 8, 12].map((field) => bytes.readUInt32BE(at + field))
      const width = WIDTHS[type]
      let end = offset + (width ?? 0) * count
      for (let left = width === undefined ? Math.min(count, store.length) : 0; left > 0; left--) {
        end = store.indexOf(0, end) + 1
      }
      this.fields.set(tag, { tag, type, count, data: store.subarray(offset, end) })
    }
  }

  get end(): number {
    return this.start + this.bytes.length
  }

  texts(tag: number): string[] {
    const data = this.fields.get(tag)?.data
    return data ? Buffer.from(data).toString().split('\0').slice(0, -1) : []
  }

  numbers(tag: number): number[] {
    const { type = 0, count = 0, data = [] } = this.fields.get(tag) ?? {}
    const [bytes, width] = [Buffer.from(data), WIDTHS[type] ?? 0]
    return Array.from({ length: count }, (_, index) =>
      width === 8 ? Number(bytes.readBigUInt64BE(index * 8)) : bytes.readUIntBE(index * width, width),
    )
  }
}

/** Reads all but the payload, which starts at the end of `main`. */
export function readRpm(file: string): { lead: Buffer; signature: RpmHeader; main: RpmHeader } {
  const descriptor = openSync(file, 'r')
  const bytesAt = (position: number, length: number, magic: number): Buffer => {
    const bytes = Buffer.alloc(position + length <= fstatSync(descriptor).size ? length : 0)
    readSync(descriptor, bytes, 0, bytes.length, position)
    if (bytes.length > 0 && bytes.readUInt32BE(0) === magic) return bytes
    throw new BuildError(`${file} is not an rpm, or is cut short.`, { remedy: 'Build it again.' })
  }
  const headerAt = (start: number): RpmHeader => {
    const intro = bytesAt(start, RECORD_SIZE, 0x8eade801)
    const size = RECORD_SIZE * (1 + intro.readUInt32BE(8)) + intro.readUInt32BE(12)
    return new RpmHeader(bytesAt(start, size, 0x8eade801), start)
  }
  try {
    const lead = bytesAt(0, LEAD_SIZE, 0xedabeedb)
    const signature = headerAt(LEAD_SIZE)
    return { lead, signature, main: headerAt(signature.end + (-signature.end & 7)) }
  } finally {
    closeSync(descriptor)
  }
}
