import type { OutputFile } from '../io/atomic.ts'

// [MS-CFB] version 3, with every stream directly below the root.

const SECTOR = 512
const MINI_SECTOR = 64
/** A stream that is shorter lies in the mini stream. */
const MINI_CUTOFF = 4096
const ENTRY_SIZE = 128
const NUMBERS_PER_SECTOR = SECTOR / 4
const FAT_SECTORS_IN_HEADER = 109
const MARK = { difat: 0xfffffffc, fat: 0xfffffffd, end: 0xfffffffe, free: 0xffffffff }
const NO_ENTRY = 0xffffffff
const TYPE = { stream: 2, root: 5 }

export const LONGEST_STREAM_NAME = 31

export type StreamOutput = Pick<OutputFile, 'position' | 'write' | 'patch'>

interface Stream {
  readonly name: string
  readonly start: number
  readonly size: number
}

/** Writes each stream as it comes, in sectors that follow one another, and the allocation tables last. */
export class CompoundFile {
  readonly #output: OutputFile
  readonly #streams: Stream[] = []
  /** The last sector of each chain. Every other sector leads to the next. */
  readonly #ends: number[] = []
  readonly #miniEnds: number[] = []
  readonly #mini: Uint8Array[] = []
  #miniSectors = 0

  private constructor(output: OutputFile) {
    this.#output = output
  }

  static async begin(output: OutputFile): Promise<CompoundFile> {
    await output.write(new Uint8Array(SECTOR))
    return new CompoundFile(output)
  }

  add(name: string, bytes: Uint8Array): Promise<void> {
    return this.stream(name, (stream) => stream.write(bytes))
  }

  /** Its first bytes are held back, until they show whether it belongs in the mini stream. */
  async stream(name: string, fill: (stream: StreamOutput) => Promise<void>): Promise<void> {
    const output = this.#output
    const [offset, start] = [output.position, this.#nextSector]
    const held = new Uint8Array(MINI_CUTOFF)
    const stream = {
      position: 0,
      async write(bytes: Uint8Array): Promise<void> {
        const before = stream.position
        stream.position += bytes.length
        if (stream.position < MINI_CUTOFF) return held.set(bytes, before)
        if (before < MINI_CUTOFF) await output.write(held.subarray(0, before))
        await output.write(bytes)
      },
      patch: (position: number, bytes: Uint8Array): void =>
        stream.position < MINI_CUTOFF ? held.set(bytes, position) : output.patch(offset + position, bytes),
    }
    await fill(stream)
    const size = stream.position
    if (size >= MINI_CUTOFF) await this.#endChain()
    this.#streams.push({ name, size, start: size >= MINI_CUTOFF ? start : this.#addToMini(held, size) })
  }

  async end(rootClass: Uint8Array): Promise<void> {
    const root = {
      name: 'Root Entry',
      start: await this.#chain(Buffer.concat(this.#mini)),
      size: this.#miniSectors * MINI_SECTOR,
    }
    const miniFat = chained(this.#miniSectors, this.#miniEnds, Math.ceil(this.#miniSectors / NUMBERS_PER_SECTOR))
    const miniFatStart = await this.#chain(miniFat)
    const directoryStart = await this.#chain(directoryOf(root, rootClass, this.#streams))

    const fatStart = this.#nextSector
    const { fatSectors, difatSectors } = tableSizes(fatStart)
    const difatStart = fatStart + fatSectors
    const fat = chained(fatStart, this.#ends, fatSectors)
    for (let sector = fatStart; sector < difatStart + difatSectors; sector++) {
      fat.writeUInt32LE(sector < difatStart ? MARK.fat : MARK.difat, sector * 4)
    }
    await this.#output.write(fat)

    const listFat = (target: Buffer, first: number): void => {
      for (let at = 0; at < target.length / 4; at++) {
        target.writeUInt32LE(first + at < fatSectors ? fatStart + first + at : MARK.free, at * 4)
      }
    }
    for (let index = 0; index < difatSectors; index++) {
      const sector = Buffer.alloc(SECTOR)
      listFat(sector, FAT_SECTORS_IN_HEADER + index * (NUMBERS_PER_SECTOR - 1))
      sector.writeUInt32LE(index + 1 < difatSectors ? difatStart + index + 1 : MARK.end, SECTOR - 4)
      await this.#output.write(sector)
    }

    const header = Buffer.alloc(SECTOR)
    header.write('d0cf11e0a1b11ae1', 'hex')
    // The minor and major version, the byte order, and the two sector sizes as powers of two.
    for (const [index, value] of [0x3e, 3, 0xfffe, 9, 6].entries()) header.writeUInt16LE(value, 24 + index * 2)
    const difat = [difatSectors > 0 ? difatStart : MARK.end, difatSectors]
    const fields = [fatSectors, directoryStart, 0, MINI_CUTOFF, miniFatStart, miniFat.length / SECTOR, ...difat]
    for (const [index, value] of fields.entries()) header.writeUInt32LE(value, 44 + index * 4)
    listFat(header.subarray(76), 0)
    this.#output.patch(0, header)
  }

  get #nextSector(): number {
    return this.#output.position / SECTOR - 1
  }

  #addToMini(held: Uint8Array, size: number): number {
    if (size === 0) return MARK.end
    const [start, sectors] = [this.#miniSectors, Math.ceil(size / MINI_SECTOR)]
    this.#mini.push(held.subarray(0, sectors * MINI_SECTOR))
    this.#miniSectors += sectors
    this.#miniEnds.push(this.#miniSectors - 1)
    return start
  }

  async #chain(bytes: Uint8Array): Promise<number> {
    if (bytes.length === 0) return MARK.end
    const start = this.#nextSector
    await this.#output.write(bytes)
    await this.#endChain()
    return start
  }

  async #endChain(): Promise<void> {
    await this.#output.write(new Uint8Array((SECTOR - (this.#output.position % SECTOR)) % SECTOR))
    this.#ends.push(this.#nextSector - 1)
  }
}

/** An allocation table of `sectors` sectors, for `used` sectors that lie in order. */
function chained(used: number, ends: readonly number[], sectors: number): Buffer {
  const table = Buffer.alloc(sectors * SECTOR, 0xff)
  for (let sector = 0; sector < used; sector++) table.writeUInt32LE(sector + 1, sector * 4)
  for (const end of ends) table.writeUInt32LE(MARK.end, end * 4)
  return table
}

/** The FAT must also cover its own sectors, and those of the DIFAT that lists them. */
function tableSizes(used: number): { fatSectors: number; difatSectors: number } {
  for (let fatSectors = Math.ceil(used / NUMBERS_PER_SECTOR); ; fatSectors++) {
    const difatSectors = Math.ceil(Math.max(0, fatSectors - FAT_SECTORS_IN_HEADER) / (NUMBERS_PER_SECTOR - 1))
    if (used + fatSectors + difatSectors <= fatSectors * NUMBERS_PER_SECTOR) return { fatSectors, difatSectors }
  }
}

/** A balanced tree is a red-black one when its last, unfilled level is red. */
function directoryOf(root: Stream, rootClass: Uint8Array, streams: readonly Stream[]): Buffer {
  const sorted = streams.toSorted(
    ({ name: a }, { name: b }) => a.length - b.length || (a.toUpperCase() < b.toUpperCase() ? -1 : 1),
  )
  const directory = Buffer.alloc(Math.ceil(((sorted.length + 1) * ENTRY_SIZE) / SECTOR) * SECTOR)
  for (let at = 0; at < directory.length; at += ENTRY_SIZE) directory.fill(0xff, at + 68, at + 80)
  const describe = (id: number, { name, start, size }: Stream, type: number, isBlack: boolean): Buffer => {
    const entry = directory.subarray(id * ENTRY_SIZE, (id + 1) * ENTRY_SIZE)
    entry.writeUInt16LE(entry.write(name, 'utf16le') + 2, 64)
    entry.set([type, Number(isBlack)], 66)
    entry.writeUInt32LE(start, 116)
    entry.writeUInt32LE(size, 120)
    return entry
  }
  const fullLevels = Math.floor(Math.log2(sorted.length + 1))
  const subtree = (from: number, to: number, depth: number): number => {
    if (from === to) return NO_ENTRY
    const middle = (from + to) >> 1
    const entry = describe(middle + 1, sorted[middle] as Stream, TYPE.stream, depth < fullLevels)
    entry.writeUInt32LE(subtree(from, middle, depth + 1), 68)
    entry.writeUInt32LE(subtree(middle + 1, to, depth + 1), 72)
    return middle + 1
  }
  const top = describe(0, root, TYPE.root, true)
  top.writeUInt32LE(subtree(0, sorted.length, 0), 76)
  top.set(rootClass, 80)
  return directory
}
