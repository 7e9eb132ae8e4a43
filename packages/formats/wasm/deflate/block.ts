// Writes one block, in whichever of the three kinds is shortest: RFC 1951, sections 3.2.4, 3.2.6 and 3.2.7.

import { padToByte, putBits, putBytes, putSymbol, putTokens } from './bits'
import { add, assignCodes, chooseLengths, get, set } from './huffman'
import { DISTANCES, END_OF_BLOCK, extraBitsOf, FIRST_DISTANCE, LITERALS_AND_LENGTHS, SYMBOLS } from './symbols'

const STORED = 0
const FIXED = 1
const DYNAMIC = 2
const MOST_STORED = 0xffff
/** Its kind, the padding and its size twice. */
const STORED_HEADER_BITS = 3 + 7 + 32

/** A dynamic block's header spells its code lengths in a third alphabet. */
const HEADER_SYMBOLS = 19
const REPEAT = 16
const FEW_ZEROS = 17
const MANY_ZEROS = 18
const HEADER_ORDER = memory.data<u8>([16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15])

const LENGTHS = memory.data(SYMBOLS, 16)
const CODES = memory.data(4 * SYMBOLS, 16)
const FIXED_LENGTHS = memory.data(SYMBOLS, 16)
const FIXED_CODES = memory.data(4 * SYMBOLS, 16)
/** Each is a symbol, with the value of its extra bits above the low byte. */
const HEADER = memory.data(4 * SYMBOLS, 4)
const HEADER_COUNTS = memory.data(4 * HEADER_SYMBOLS, 4)
const HEADER_LENGTHS = memory.data(HEADER_SYMBOLS)
const HEADER_CODES = memory.data(4 * HEADER_SYMBOLS, 4)

memory.fill(FIXED_LENGTHS, 8, FIRST_DISTANCE)
memory.fill(FIXED_LENGTHS + 144, 9, 256 - 144)
memory.fill(FIXED_LENGTHS + 256, 7, 280 - 256)
memory.fill(FIXED_LENGTHS + FIRST_DISTANCE, 5, DISTANCES)
assignCodes(FIXED_LENGTHS, 0, FIRST_DISTANCE, FIXED_CODES)
assignCodes(FIXED_LENGTHS, FIRST_DISTANCE, DISTANCES, FIXED_CODES)

let listedLiterals = 0
let listedDistances = 0
let listedHeaderSymbols = 0
let headerSize = 0

/** The tokens, whose symbols are counted in `counts`, stand for the `size` bytes at `bytes`. */
export function putBlock(from: usize, to: usize, counts: usize, bytes: usize, size: i32, isLast: bool): void {
  set(counts, END_OF_BLOCK, 1)
  set(counts, FIRST_DISTANCE + DISTANCES, 0)
  chooseLengths(counts, LITERALS_AND_LENGTHS, 15, LENGTHS)
  chooseLengths(counts + 4 * FIRST_DISTANCE, DISTANCES, 15, LENGTHS + FIRST_DISTANCE)
  let dynamicBits = 3 + planHeader()
  let fixedBits = 3
  for (let symbol = 0; symbol < SYMBOLS; symbol++) {
    dynamicBits += get(counts, symbol) * (extraBitsOf(symbol) + load<u8>(symbol, LENGTHS))
    fixedBits += get(counts, symbol) * (extraBitsOf(symbol) + load<u8>(symbol, FIXED_LENGTHS))
  }
  if (8 * size + STORED_HEADER_BITS * (1 + size / MOST_STORED) < min(dynamicBits, fixedBits)) {
    putStored(bytes, size, isLast)
    return
  }
  const isFixed = fixedBits <= dynamicBits
  putBits(u32(isLast) | ((isFixed ? FIXED : DYNAMIC) << 1), 3)
  if (!isFixed) putHeader()
  putTokens(from, to, isFixed ? FIXED_CODES : CODES)
  putSymbol(isFixed ? FIXED_CODES : CODES, END_OF_BLOCK)
}

export function putStored(bytes: usize, size: i32, isLast: bool): void {
  let done = 0
  do {
    const length = min(size - done, MOST_STORED)
    putBits(u32(isLast && done + length === size) | (STORED << 1), 3)
    padToByte()
    putBits(length | (~length << 16), 32)
    putBytes(bytes + done, length)
    done += length
  } while (done < size)
}

/** Gives its size in bits. */
function planHeader(): i32 {
  listedLiterals = LITERALS_AND_LENGTHS
  while (load<u8>(LENGTHS + listedLiterals - 1) === 0) listedLiterals--
  listedDistances = DISTANCES
  while (load<u8>(LENGTHS + FIRST_DISTANCE + listedDistances - 1) === 0) listedDistances--
  memory.fill(HEADER_COUNTS, 0, 4 * HEADER_SYMBOLS)
  headerSize = 0
  // The format lets a repeat run from one list into the next, but zlib never writes that.
  spellLengths(LENGTHS, listedLiterals)
  spellLengths(LENGTHS + FIRST_DISTANCE, listedDistances)
  chooseLengths(HEADER_COUNTS, HEADER_SYMBOLS, 7, HEADER_LENGTHS)
  listedHeaderSymbols = HEADER_SYMBOLS
  while (listedHeaderSymbols > 4 && headerLengthAt(listedHeaderSymbols - 1) === 0) listedHeaderSymbols--
  let bits = 5 + 5 + 4 + 3 * listedHeaderSymbols
  for (let symbol = 0; symbol < HEADER_SYMBOLS; symbol++) {
    bits += get(HEADER_COUNTS, symbol) * (headerExtraBitsOf(symbol) + load<u8>(symbol, HEADER_LENGTHS))
  }
  return bits
}

function spellLengths(lengths: usize, size: i32): void {
  for (let at = 0; at < size; ) {
    const length = load<u8>(lengths + at)
    const most = min(size - at, length === 0 ? 138 : 6)
    let same = 1
    while (same < most && load<u8>(lengths + at + same) === length) same++
    const canRepeat = same >= 3 && (length === 0 || (at > 0 && load<u8>(lengths + at - 1) === length))
    if (!canRepeat) addToHeader(length, 0)
    else if (same >= 11) addToHeader(MANY_ZEROS, same - 11)
    else addToHeader(length === 0 ? FEW_ZEROS : REPEAT, same - 3)
    at += canRepeat ? same : 1
  }
}

function addToHeader(symbol: i32, extra: i32): void {
  set(HEADER, headerSize++, symbol | (extra << 8))
  add(HEADER_COUNTS, symbol, 1)
}

function headerExtraBitsOf(symbol: i32): i32 {
  return symbol === MANY_ZEROS ? 7 : symbol === FEW_ZEROS ? 3 : symbol === REPEAT ? 2 : 0
}

function headerLengthAt(place: i32): i32 {
  return load<u8>(HEADER_LENGTHS + load<u8>(HEADER_ORDER + place))
}

function putHeader(): void {
  assignCodes(HEADER_LENGTHS, 0, HEADER_SYMBOLS, HEADER_CODES)
  assignCodes(LENGTHS, 0, LITERALS_AND_LENGTHS, CODES)
  assignCodes(LENGTHS, FIRST_DISTANCE, DISTANCES, CODES)
  putBits(listedLiterals - 257, 5)
  putBits(listedDistances - 1, 5)
  putBits(listedHeaderSymbols - 4, 4)
  for (let place = 0; place < listedHeaderSymbols; place++) putBits(headerLengthAt(place), 3)
  for (let index = 0; index < headerSize; index++) {
    const item = get(HEADER, index)
    putSymbol(HEADER_CODES, item & 255)
    if (item >= REPEAT) putBits(item >> 8, headerExtraBitsOf(item & 255))
  }
}
