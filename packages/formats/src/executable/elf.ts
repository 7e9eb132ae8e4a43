import { closeSync, fstatSync, openSync, readSync } from 'node:fs'

export interface NativeNeeds {
  /** Such as `libz.so.1`. */
  readonly libraries: readonly string[]
  /** The minor part of the newest version of glibc 2 that it names, or 0. */
  readonly glibc: number
  readonly is64Bit: boolean
}

const DYNAMIC_SECTION = 6
const NEEDED = 1

/** What a program or a library for Linux is linked against. Null for any other file, and for a damaged one. */
export function nativeNeedsOf(file: string): NativeNeeds | null {
  const descriptor = openSync(file, 'r')
  const bytesAt = (position: number, length: number): Buffer => {
    if (position + length > fstatSync(descriptor).size) throw new RangeError()
    const bytes = Buffer.alloc(length)
    readSync(descriptor, bytes, 0, length, position)
    return bytes
  }
  try {
    const header = bytesAt(0, 64)
    if (header.toString('latin1', 0, 4) !== '\x7fELF') return null
    const is64Bit = header[4] === 2
    const word = is64Bit ? 8 : 4
    // No offset in a real file takes more than six of its eight bytes.
    const number = (bytes: Buffer, at: number, size: number): number =>
      header[5] === 2
        ? bytes.readUIntBE(at + Math.max(size - 6, 0), Math.min(size, 6))
        : bytes.readUIntLE(at, Math.min(size, 6))
    const [size, count] = [number(header, 34 + 3 * word, 2), number(header, 36 + 3 * word, 2)]
    const table = bytesAt(number(header, 24 + 2 * word, word), size * count)
    const sections = Array.from({ length: count }, (_, index) => table.subarray(index * size))
    const contentOf = (section: Buffer): Buffer =>
      bytesAt(number(section, 8 + 2 * word, word), number(section, 8 + 3 * word, word))

    const dynamic = sections.find((section) => number(section, 4, 4) === DYNAMIC_SECTION)
    const strings = dynamic && sections[number(dynamic, 8 + 4 * word, 4)]
    if (!dynamic || !strings) return { libraries: [], glibc: 0, is64Bit }
    const [entries, text] = [contentOf(dynamic), contentOf(strings).toString('latin1')]
    const libraries: string[] = []
    for (let at = 0; at + 2 * word <= entries.length; at += 2 * word) {
      const start = number(entries, at + word, word)
      if (number(entries, at, word) === NEEDED) libraries.push(text.slice(start, text.indexOf('\0', start)))
    }
    const versions = [...text.matchAll(/\0GLIBC_2\.(\d+)(?=\0)/g)].map(([, minor]) => Number(minor))
    return { libraries, glibc: Math.max(0, ...versions), is64Bit }
  } catch (error) {
    if (error instanceof RangeError) return null
    throw error
  } finally {
    closeSync(descriptor)
  }
}
