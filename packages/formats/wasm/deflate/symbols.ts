// The two alphabets of RFC 1951, section 3.2.5, numbered as one, and the tokens that the matcher writes in them.

export const END_OF_BLOCK = 256
export const LITERALS_AND_LENGTHS = 286
export const FIRST_DISTANCE = 288
export const DISTANCES = 30
export const SYMBOLS = 320

export const SHORTEST_MATCH = 3
export const LONGEST_MATCH = 258

/**
 * A token has 9 bits for a literal or a length's symbol, 5 for a distance's, 5 for the length's extra bits and 13 for the
 * distance's. A literal has this distance symbol, whose code is empty, so that no loop over tokens needs a branch.
 */
const NO_DISTANCE = DISTANCES << 9
export const TOKEN_SIZE = 4

const LENGTH_TOKENS = memory.data(4 * (LONGEST_MATCH + 1), 4)
const EXTRA_BITS = memory.data(SYMBOLS, 16)

for (let length = SHORTEST_MATCH; length <= LONGEST_MATCH; length++) {
  const rest = length - SHORTEST_MATCH
  const extra = length === LONGEST_MATCH ? 0 : max(29 - clz(rest), 0)
  const symbol = length === LONGEST_MATCH ? LITERALS_AND_LENGTHS - 1 : END_OF_BLOCK + 1 + 4 * extra + (rest >> extra)
  store<i32>(LENGTH_TOKENS + 4 * length, symbol | ((rest & ((1 << extra) - 1)) << 14))
  store<u8>(EXTRA_BITS + symbol, extra)
}
for (let symbol = 4; symbol < DISTANCES; symbol++) store<u8>(EXTRA_BITS + FIRST_DISTANCE + symbol, (symbol >> 1) - 1)

export function extraBitsOf(symbol: i32): i32 {
  return load<u8>(symbol, EXTRA_BITS)
}

export function literalToken(byte: i32): i32 {
  return NO_DISTANCE | byte
}

export function matchToken(length: i32, distance: i32): i32 {
  const rest = distance - 1
  const extra = max(30 - clz(rest), 0)
  const symbol = 2 * extra + (rest >> extra)
  return load<i32>(4 * length, LENGTH_TOKENS) | (symbol << 9) | ((rest & ((1 << extra) - 1)) << 19)
}

export function firstSymbolOf(token: u32): u32 {
  return token & 511
}

/** Counted from `FIRST_DISTANCE`. */
export function distanceSymbolOf(token: u32): u32 {
  return (token >> 9) & 31
}

export function lengthExtraOf(token: u32): u32 {
  return (token >> 14) & 31
}

export function distanceExtraOf(token: u32): u32 {
  return token >> 19
}
