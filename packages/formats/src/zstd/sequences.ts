// The sequences of a compressed block: RFC 8878, section 3.1.1.3.
import { BackwardReader, encode, type Field, log2, readTable, type State, type Table, tableOf } from './fse.ts'

const [PREDEFINED, RLE, DESCRIBED, REPEATED] = [0, 1, 2, 3]
/** Where each table's mode lies in the byte of modes. */
const MODE_AT = { literals: 6, offsets: 4, matches: 2 } as const
type Kind = keyof typeof MODE_AT

const times = (count: number, value: number): number[] => new Array<number>(count).fill(value)
const PREDEFINED_TABLES: Readonly<Record<Kind, Table>> = {
  literals: tableOf([4, 3, ...times(11, 2), 1, 1, 1, ...times(9, 2), 3, 2, ...times(5, 1), ...times(4, -1)]),
  offsets: tableOf([...times(6, 1), 2, 2, 2, ...times(15, 1), ...times(5, -1)]),
  matches: tableOf([1, 4, 3, ...times(6, 2), ...times(37, 1), ...times(7, -1)]),
}
/** How many plain bits follow each code of a length. */
const LITERAL_BITS = [...times(16, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]
const MATCH_BITS = [...times(32, 0), 1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]

/** The three offsets that were used last. NaN stands for one that is not known, and equals none. */
type Recent = readonly [number, number, number]
/** The values up to this one name a recent offset. The rest are an offset, plus this. */
const SHORTHANDS = 3

/**
 * Only one thing ties a frame's first blocks to its start: a match may name one of the three latest offsets, which are
 * 1, 4 and 8 there, and may be anything after other blocks. This follows the sequences of one frame until those three
 * are the frame's own, which mostly takes three sequences, and spells out each offset that would be misread.
 */
export class OffsetRespeller {
  readonly #tables = { ...PREDEFINED_TABLES }
  #meant: Recent = [1, 4, 8]
  #understood: Recent = [Number.NaN, Number.NaN, Number.NaN]
  /** The predefined table of offsets stands in for the frame's own, in this block and in those that use it again. */
  #isTableReplaced = false

  /** Give it each compressed block in turn. Undefined for one that is right as it is. */
  respell(block: Buffer): Buffer | undefined {
    if (this.#agrees() && !this.#isTableReplaced) return undefined
    const { count, modesAt } = locateSequences(block)
    if (count === 0) return undefined
    const modes = block.readUInt8(modesAt)
    const offsetsAt = this.#readTable('literals', modes, block, modesAt + 1)
    const matchesAt = this.#readTable('offsets', modes, block, offsetsAt)
    const streamAt = this.#readTable('matches', modes, block, matchesAt)
    this.#isTableReplaced &&= modeOf('offsets', modes) === REPEATED
    const stream = this.#respellStream(block.subarray(streamAt), count)
    if (!stream) return undefined
    if (!this.#isTableReplaced) return Buffer.concat([block.subarray(0, streamAt), stream])
    const newModes = Uint8Array.of((modes & ~(3 << MODE_AT.offsets)) | (PREDEFINED << MODE_AT.offsets))
    const tables = [block.subarray(modesAt + 1, offsetsAt), block.subarray(matchesAt, streamAt)]
    return Buffer.concat([block.subarray(0, modesAt), newModes, ...tables, stream])
  }

  #agrees(): boolean {
    return this.#meant.every((offset, index) => offset === this.#understood[index])
  }

  /** Gives the position after the table. */
  #readTable(kind: Kind, modes: number, block: Buffer, at: number): number {
    const mode = modeOf(kind, modes)
    if (mode === DESCRIBED) {
      const { table, size } = readTable(block.subarray(at))
      this.#tables[kind] = table
      return at + size
    }
    if (mode === RLE) {
      this.#tables[kind] = { accuracy: 0, states: [{ symbol: block.readUInt8(at), bits: 0, baseline: 0 }] }
      return at + 1
    }
    if (mode === PREDEFINED) this.#tables[kind] = PREDEFINED_TABLES[kind]
    return at
  }

  /** The bits that give the two lengths are kept as they are. So are all the later sequences, if the table is. */
  #respellStream(stream: Buffer, count: number): Uint8Array | undefined {
    const reader = new BackwardReader(stream)
    const fields: Field[] = []
    const offsetCodes: number[] = []
    const offsetStepsAt: number[] = []
    const step = (kind: Kind, from: State | undefined): State => {
      const { accuracy, states } = this.#tables[kind]
      const field = reader.read(from?.bits ?? accuracy)
      if (kind === 'offsets') offsetStepsAt.push(fields.length)
      fields.push(field)
      return states[(from?.baseline ?? 0) + field[0]] as State
    }
    let [literals, offsets, matches] = [
      step('literals', undefined),
      step('offsets', undefined),
      step('matches', undefined),
    ]
    let [isChanged, isSettled] = [false, false]
    for (let left = count; ; left--) {
      const given = (1 << offsets.symbol) + reader.read(offsets.symbol)[0]
      const value = this.#follow(given, literals.symbol > 0)
      const code = log2(value)
      if (value !== given) {
        isChanged = true
        this.#isTableReplaced ||= !this.#tables.offsets.states.some(({ symbol }) => symbol === code)
      }
      offsetCodes.push(code)
      fields.push([value - (1 << code), code])
      fields.push(reader.read(MATCH_BITS[matches.symbol] ?? 0), reader.read(LITERAL_BITS[literals.symbol] ?? 0))
      isSettled = value === given && !this.#isTableReplaced && this.#agrees()
      if (isSettled || left === 1) break
      literals = step('literals', literals)
      matches = step('matches', matches)
      offsets = step('offsets', offsets)
    }
    if (!isChanged && !this.#isTableReplaced) return undefined
    const table = (this.#isTableReplaced ? PREDEFINED_TABLES : this.#tables).offsets
    const steps = encode(table, offsetCodes, isSettled ? offsets : undefined)
    for (const [index, at] of offsetStepsAt.entries()) fields[at] = steps[index] as Field
    return reader.replaceRead(fields)
  }

  /** The value to write in place of `value`. */
  #follow(value: number, hasLiterals: boolean): number {
    this.#meant = after(this.#meant, value, hasLiterals)
    const [offset] = this.#meant
    const written = after(this.#understood, value, hasLiterals)[0] === offset ? value : offset + SHORTHANDS
    this.#understood = after(this.#understood, written, hasLiterals)
    return written
  }
}

/** The first of them is the offset of the sequence itself. */
function after(recent: Recent, value: number, hasLiterals: boolean): Recent {
  const [first, second, third] = recent
  if (value > SHORTHANDS) return [value - SHORTHANDS, first, second]
  const choice = hasLiterals ? value : value + 1
  if (choice === 1) return recent
  if (choice === 2) return [second, first, third]
  return [choice === 3 ? third : first - 1, first, second]
}

function modeOf(kind: Kind, modes: number): number {
  return (modes >> MODE_AT[kind]) & 3
}

function locateSequences(block: Buffer): { count: number; modesAt: number } {
  const at = literalsSize(block)
  const first = block.readUInt8(at)
  if (first < 0x80) return { count: first, modesAt: at + 1 }
  if (first < 0xff) return { count: block.readUInt16BE(at) - 0x8000, modesAt: at + 2 }
  return { count: block.readUInt16LE(at + 1) + 0x7f00, modesAt: at + 3 }
}

/** Of the section that a block starts with, and its header. */
function literalsSize(block: Buffer): number {
  const first = block.readUInt8(0)
  const [type, format] = [first & 3, (first >> 2) & 3]
  const isHuffmanCoded = type >= 2
  if (isHuffmanCoded) {
    const headerSize = Math.max(3, format + 2)
    const sizeBits = 4 * headerSize - 2
    return headerSize + Math.floor(block.readUIntLE(0, headerSize) / 2 ** (4 + sizeBits))
  }
  const headerSize = format === 1 ? 2 : format === 3 ? 3 : 1
  return headerSize + (type === RLE ? 1 : block.readUIntLE(0, headerSize) >> (headerSize === 1 ? 3 : 4))
}
