import { closeSync, openSync, readSync } from 'node:fs'

export { nativeNeedsOf } from './elf.ts'

export interface BinaryPlatform {
  readonly system: 'Linux' | 'Windows' | 'macOS'
  /** As the model's `Platform` names it. */
  readonly processor: string
}

type Machines = Readonly<Record<number, string>>

const ELF_MACHINES: Machines = {
  3: 'i386',
  21: 'ppc64le',
  22: 's390x',
  40: 'armhf',
  62: 'amd64',
  183: 'arm64',
  243: 'riscv64',
  258: 'loong64',
}
const PE_MACHINES: Machines = { 332: 'i386', 34404: 'amd64', 43620: 'arm64' }
const MACH_O_MACHINES: Machines = { 16777223: 'amd64', 16777228: 'arm64' }

const HEADER_BYTES = 4096
const UNIVERSAL = { magic: 0xcafebabe, mostSlices: 8, sliceBytes: 20, firstOffsetAt: 16 }

/** One platform, several for a universal macOS binary, or none for a file that is no program or library of a known one. */
export function platformsOfBinary(file: string): BinaryPlatform[] {
  const descriptor = openSync(file, 'r')
  const headerAt = (position: number): Buffer => {
    // Padded with zeros, so that a short file needs no special case.
    const header = Buffer.alloc(HEADER_BYTES)
    readSync(descriptor, header, 0, HEADER_BYTES, position)
    return header
  }
  try {
    const first = headerAt(0)
    const headers = first.readUInt32BE(0) === UNIVERSAL.magic ? sliceOffsets(first).map(headerAt) : [first]
    return headers.flatMap((header) => platformOfHeader(header) ?? [])
  } finally {
    closeSync(descriptor)
  }
}

function sliceOffsets(header: Buffer): number[] {
  const length = Math.min(header.readUInt32BE(4), UNIVERSAL.mostSlices)
  return Array.from({ length }, (_, index) =>
    header.readUInt32BE(UNIVERSAL.firstOffsetAt + index * UNIVERSAL.sliceBytes),
  )
}

function platformOfHeader(bytes: Buffer): BinaryPlatform | undefined {
  const known = (system: BinaryPlatform['system'], processor: string | undefined): BinaryPlatform | undefined =>
    processor === undefined ? undefined : { system, processor }
  if (bytes.toString('latin1', 0, 4) === '\x7fELF') {
    const isBigEndian = bytes[5] === 2
    const processor = ELF_MACHINES[isBigEndian ? bytes.readUInt16BE(18) : bytes.readUInt16LE(18)]
    return known('Linux', isBigEndian && processor === 'ppc64le' ? 'ppc64' : processor)
  }
  if (bytes.readUInt32LE(0) === 0xfeedfacf) return known('macOS', MACH_O_MACHINES[bytes.readUInt32LE(4)])
  const machineAt = bytes.readUInt32LE(0x3c) + 4
  const isPortableExecutable = bytes.toString('latin1', 0, 2) === 'MZ' && machineAt + 2 <= bytes.length
  return isPortableExecutable ? known('Windows', PE_MACHINES[bytes.readUInt16LE(machineAt)]) : undefined
}

const ELF = { load: 1, dynamic: 2, needed: 1, stringTable: 5, largestTable: 1 << 16, longestName: 64 }

/** Which C library a Linux binary asks the loader for. Null for a static one, and for any other file. */
export function libcOfBinary(file: string): 'glibc' | 'musl' | null {
  const descriptor = openSync(file, 'r')
  try {
    const names = neededLibraries((position, length) => {
      const bytes = Buffer.alloc(Math.min(length, ELF.largestTable))
      if (Number.isSafeInteger(position) && position >= 0) readSync(descriptor, bytes, 0, bytes.length, position)
      return bytes
    })
    if (names.some((name) => /^(libc\.so\.6|ld-linux)/.test(name))) return 'glibc'
    // Android's is called libc.so too, and is no more of use on glibc.
    return names.some((name) => /^(libc\.so$|libc\.musl-|ld-musl-)/.test(name)) ? 'musl' : null
  } finally {
    closeSync(descriptor)
  }
}

/** The DT_NEEDED entries of a little-endian ELF file, found through its program headers as the loader finds them. */
function neededLibraries(read: (position: number, length: number) => Buffer): string[] {
  const header = read(0, 64)
  if (header.toString('latin1', 0, 4) !== '\x7fELF' || header[5] !== 1) return []
  const width = header[4] === 2 ? 8 : 4
  const word = (bytes: Buffer, index: number, start = 0): number =>
    width === 8 ? Number(bytes.readBigUInt64LE(start + index * 8)) : bytes.readUInt32LE(start + index * 4)
  const [size, count] = [header.readUInt16LE(30 + 3 * width), header.readUInt16LE(32 + 3 * width)]
  const segments = Array.from({ length: Math.min(count, 64) }, (_, index) => {
    const bytes = read(word(header, 1, 24) + index * size, 8 * width)
    return { type: bytes.readUInt32LE(0), offset: word(bytes, 1), address: word(bytes, 2), length: word(bytes, 4) }
  })
  const dynamic = segments.find(({ type }) => type === ELF.dynamic)
  const table = dynamic ? read(dynamic.offset, dynamic.length) : Buffer.alloc(0)
  const valuesOf = (tag: number): number[] =>
    Array.from({ length: Math.floor(table.length / width / 2) }, (_, index) => 2 * index)
      .filter((index) => word(table, index) === tag)
      .map((index) => word(table, index + 1))
  const [strings = -1] = valuesOf(ELF.stringTable)
  const holder = segments.find(
    ({ type, address, length }) => type === ELF.load && strings >= address && strings < address + length,
  )
  if (!holder) return []
  const start = strings - holder.address + holder.offset
  return valuesOf(ELF.needed).map(
    (at) =>
      read(start + at, ELF.longestName)
        .toString('latin1')
        .split('\0')[0] ?? '',
  )
}
