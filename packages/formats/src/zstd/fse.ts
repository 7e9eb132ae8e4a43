// The entropy coding of Zstandard's sequences: RFC 8878, section 4.1.

/** In this state, `symbol` is decoded, and the next state is `baseline` plus a number of `bits` bits. */
export interface State {
  readonly symbol: number
  readonly bits: number
  readonly baseline: number
}

export interface Table {
  /** The bits of the first state. */
  readonly accuracy: number
  readonly states: readonly State[]
}

/** A number, and how many bits it takes. */
export type Field = readonly [value: number, bits: number]

const LESS_THAN_ONE = -1
const LEAST_ACCURACY = 5

export function log2(value: number): number {
  return 31 - Math.clz32(value)
}

/** Up to 25 bits, from a position counted in bits. */
function bitsAt(bytes: Uint8Array, position: number, count: number): number {
  let word = 0
  for (let index = 0; index < 4; index++) word |= (bytes[(position >> 3) + index] ?? 0) << (8 * index)
  return (word >>> (position & 7)) & ((1 << count) - 1)
}

export function tableOf(probabilities: readonly number[]): Table {
  const size = probabilities.reduce((sum, probability) => sum + Math.abs(probability), 0)
  const symbols = new Array<number>(size)
  let free = size
  for (const [symbol, probability] of probabilities.entries()) {
    if (probability === LESS_THAN_ONE) symbols[--free] = symbol
  }
  let at = 0
  for (const [symbol, probability] of probabilities.entries()) {
    for (let left = probability; left > 0; left--) {
      symbols[at] = symbol
      do at = (at + (size >> 1) + (size >> 3) + 3) % size
      while (at >= free)
    }
  }
  const accuracy = log2(size)
  const counters = probabilities.map(Math.abs)
  const states = symbols.map((symbol): State => {
    const counter = counters[symbol] ?? 0
    counters[symbol] = counter + 1
    const bits = accuracy - log2(counter)
    return { symbol, bits, baseline: (counter << bits) - size }
  })
  return { accuracy, states }
}

/** The table that is described at the start of `bytes`, and the size of that description. */
export function readTable(bytes: Uint8Array): { table: Table; size: number } {
  let position = 0
  const read = (count: number): number => {
    position += count
    return bitsAt(bytes, position - count, count)
  }
  const probabilities: number[] = []
  for (let left = 1 << (read(4) + LEAST_ACCURACY); left > 0; ) {
    const bits = log2(left + 1)
    const longValues = left + 2 - (1 << bits)
    const low = read(bits)
    const probability = (low >= (1 << bits) - longValues && read(1) === 1 ? low + longValues : low) - 1
    probabilities.push(probability)
    left -= Math.abs(probability)
    for (let zeros = probability === 0 ? 3 : 0; zeros === 3; ) {
      zeros = read(2)
      probabilities.push(...new Array<number>(zeros).fill(0))
    }
  }
  return { table: tableOf(probabilities), size: Math.ceil(position / 8) }
}

/**
 * For each symbol, what a decoder reads to reach its state: the first state whole, and then the steps. `last` is the
 * state to end in, where that matters.
 */
export function encode({ accuracy, states }: Table, symbols: readonly number[], last?: State): Field[] {
  const fields = new Array<Field>(symbols.length)
  let next: number | undefined
  for (let index = symbols.length - 1; index >= 0; index--) {
    const target = next
    next = states.findIndex((state) =>
      target === undefined
        ? state.symbol === symbols[index] && state === (last ?? state)
        : state.symbol === symbols[index] && (target - state.baseline) >> state.bits === 0,
    )
    const state = states[next]
    if (!state) throw new RangeError(`The table cannot code ${symbols[index]}.`)
    if (target !== undefined) fields[index + 1] = [target - state.baseline, state.bits]
  }
  fields[0] = [next ?? 0, accuracy]
  return fields
}

/** Reads a stream from its end, which a set bit marks. */
export class BackwardReader {
  readonly #stream: Buffer
  #position: number

  constructor(stream: Buffer) {
    this.#stream = stream
    this.#position = 8 * (stream.length - 1) + log2(stream.readUInt8(stream.length - 1))
  }

  read(bits: number): Field {
    this.#position -= bits
    return [bitsAt(this.#stream, this.#position, bits), bits]
  }

  /** The same stream, with `fields` in place of all that has been read. */
  replaceRead(fields: readonly Field[]): Uint8Array {
    const wholeBytes = this.#position >> 3
    const partOfByte = this.#position & 7
    const all: Field[] = [[1, 1], ...fields, [bitsAt(this.#stream, 8 * wholeBytes, partOfByte), partOfByte]]
    const stream = new Uint8Array(wholeBytes + Math.ceil(all.reduce((sum, [, bits]) => sum + bits, 0) / 8))
    stream.set(this.#stream.subarray(0, wholeBytes))
    let [at, word, held] = [wholeBytes, 0, 0]
    for (const [value, bits] of all.reverse()) {
      word |= value << held
      for (held += bits; held >= 8; held -= 8) {
        stream[at++] = word
        word >>>= 8
      }
    }
    if (held > 0) stream[at] = word
    return stream
  }
}
