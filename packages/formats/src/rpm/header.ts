import { BuildError } from '@lading/common'

/** One tag of a header, encoded. */
export interface Field {
  readonly tag: number
  readonly type: number
  readonly count: number
  readonly data: Uint8Array
}

const TYPE = { int16: 3, int32: 4, int64: 5, string: 6, binary: 7, strings: 8, translated: 9 } as const
const ALIGNMENT: Readonly<Record<number, number>> = { [TYPE.int16]: 2, [TYPE.int32]: 4, [TYPE.int64]: 8 }
const MAGIC = [0x8e, 0xad, 0xe8, 1]
const RECORD_SIZE = 16

export const SIGNATURE_REGION = 62
export const IMMUTABLE_REGION = 63

export function strings(tag: number, values: readonly string[], type: number = TYPE.strings): Field {
  const broken = values.find((value) => value.includes('\0'))
  if (broken !== undefined) {
    throw new BuildError(`An rpm cannot carry the NUL character in ${JSON.stringify(broken)}.`, {
      remedy: 'Remove it.',
    })
  }
  return { tag, type, count: values.length, data: Buffer.from(`${values.join('\0')}\0`) }
}

/** Room for `count` strings of `length` bytes in all, to be filled in later. Pages that are never written take no memory. */
export function blankStrings(tag: number, count: number, length: number): Field {
  return { tag, type: TYPE.strings, count, data: Buffer.alloc(length + count) }
}

/** Null leaves the tag out. */
export function string(tag: number, value: string | null): Field {
  return strings(tag, value === null ? [] : [value], TYPE.string)
}

export function translated(tag: number, value: string): Field {
  return strings(tag, [value], TYPE.translated)
}

export function binary(tag: number, data: Uint8Array): Field {
  return { tag, type: TYPE.binary, count: data.length, data }
}

export function int16(tag: number, values: readonly number[]): Field {
  return { tag, type: TYPE.int16, count: values.length, data: bigEndian(Uint16Array.from(values), 'swap16') }
}

export function int32(tag: number, values: readonly number[]): Field {
  return { tag, type: TYPE.int32, count: values.length, data: bigEndian(Uint32Array.from(values), 'swap32') }
}

export function int64(tag: number, values: readonly number[]): Field {
  return { tag, type: TYPE.int64, count: values.length, data: bigEndian(BigUint64Array.from(values, BigInt), 'swap64') }
}

const HOST_IS_LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1

function bigEndian(numbers: { readonly buffer: ArrayBuffer }, swap: 'swap16' | 'swap32' | 'swap64'): Uint8Array {
  const bytes = Buffer.from(numbers.buffer)
  return HOST_IS_LITTLE_ENDIAN ? bytes[swap]() : bytes
}

export function encodeHeader(region: number, given: readonly Field[]): Buffer {
  return Buffer.concat(headerParts(region, given))
}

/** An index sorted by tag, then the data in the same order. A region record at each end marks all of it as signed. */
export function headerParts(region: number, given: readonly Field[]): Uint8Array[] {
  const fields = given.filter(({ count }) => count > 0).sort((a, b) => a.tag - b.tag)
  const index: Uint8Array[] = []
  const store: Uint8Array[] = []
  let size = 0
  for (const { tag, type, count, data } of fields) {
    const padding = -size & ((ALIGNMENT[type] ?? 1) - 1)
    index.push(record(tag, type, size + padding, count))
    store.push(new Uint8Array(padding), data)
    size += padding + data.length
  }
  const records = fields.length + 1
  return [
    Uint8Array.from(MAGIC),
    int32(0, [0, records, size + RECORD_SIZE]).data,
    record(region, TYPE.binary, size, RECORD_SIZE),
    ...index,
    ...store,
    record(region, TYPE.binary, -records * RECORD_SIZE, RECORD_SIZE),
  ]
}

function record(tag: number, type: number, offset: number, count: number): Uint8Array {
  return int32(tag, [tag, type, offset, count]).data
}
