import { closeSync, openSync, readSync } from 'node:fs'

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
