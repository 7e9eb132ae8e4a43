// Finds repeats. A table of short hashes says whether a position has any match; a table of long hashes then offers the
// four latest places, which are compared at once and without branches.
//
// The tables hold positions modulo the window, so every entry names some place within reach, and only the bytes there
// decide. An empty entry names the input's start, which is why that lies on a multiple of the window.

import { LONGEST_MATCH, literalToken, matchToken, SHORTEST_MATCH, TOKEN_SIZE } from './symbols'

const WINDOW_BITS = 15
export const WINDOW = 1 << WINDOW_BITS
const MOST_HASH_BITS = 15
/** A match this long is taken without a look at the next position. */
const LONG_ENOUGH = 16
/** Of a longer match only the end goes into the tables, which saves a twentieth of the time for 0.5% of the size. */
const MOST_NOTED = 24
const VECTOR = 16

/** How much is read past the input, where it may decide between matches. */
export const READS_AFTER = 2 * LONGEST_MATCH
/** How many tokens `findMatches` may write past its limit. Each match that it prefers to another costs a literal. */
export const TOKEN_OVERRUN = 8 * LONG_ENOUGH

const SHORT_TABLE = memory.data(2 << MOST_HASH_BITS, 64)
const LONG_TABLE = memory.data(4 << MOST_HASH_BITS, 64)

let inputStart = 0
/** A factor's low zeros push out the bytes that its hash leaves out. */
let shortFactor: u32 = 0
let longFactor: u64 = 0
let shortMask: u32 = 0
let longMask: u32 = 0

/** Where the tokens of the last `findMatches` end. */
export let tokensEnd: usize = 0

/** Forgets all that was seen. The tables are only as large as the input needs, since clearing them takes time. */
export function startMatching(start: i32, size: i32): void {
  const hashBits = min(max(33 - clz(size), 8), MOST_HASH_BITS)
  inputStart = start
  shortMask = (2 << hashBits) - 2
  longMask = (4 << hashBits) - 8
  memory.fill(SHORT_TABLE, 0, 2 << hashBits)
  memory.fill(LONG_TABLE, 0, 4 << hashBits)
  // In text, literals are cheap and matches are long. In machine code even three bytes pay.
  const isText = looksLikeText(start, size)
  shortFactor = u32(0x9e3779b1) << (32 - 8 * (isText ? 4 : SHORTEST_MATCH))
  longFactor = ((u64(0xcf1bbcdc) << 32) | u64(0xb7a56463)) << (64 - 8 * (isText ? 7 : 5))
}

function looksLikeText(start: i32, size: i32): bool {
  const step = (size >> 8) | 1
  let others = 0
  for (let at = 0; at < size; at += step) {
    const byte = i32(load<i8>(start + at))
    // Zeros pad a tar, and so say nothing.
    others += i32(byte !== 0) & i32(byte < 9)
  }
  return 10 * others * step <= size
}

/** Writes tokens for the bytes from `from`, until `end` or until they reach `limit`. Gives the position that it came to. */
export function findMatches(from: i32, end: i32, first: usize, limit: usize): i32 {
  const lastStart = end - SHORTEST_MATCH
  let token = first
  let at = from
  if (at === inputStart && at < end) token = putLiteral(token, at++)
  while (at <= lastStart) {
    if (token >= limit) break
    const latest = inline.always(noteShort(at))
    const row = inline.always(noteLong(at))
    if ((load<u32>(inline.always(placeOf(at, latest))) ^ load<u32>(at)) * shortFactor !== 0) {
      token = inline.always(putLiteral(token, at++))
      continue
    }
    let best = max(inline.always(scoreOf(at, latest)), inline.always(bestOfRow(at, row)))

    let unnoted = at + 1
    while (best < LONG_ENOUGH << WINDOW_BITS) {
      if (at === lastStart) break
      inline.always(noteShort(unnoted))
      const rival = inline.always(bestOfRow(unnoted, noteLong(unnoted)))
      unnoted++
      if (!inline.always(isWorthALiteral(rival, best))) break
      token = inline.always(putLiteral(token, at++))
      best = rival
    }

    const distance = inline.always(distanceOf(best))
    const next = min(at + min(inline.always(lengthOf(best)), LONGEST_MATCH), end)
    // A long hash finds a match late, so the literals before it may belong to it.
    while (load<i32>(token - TOKEN_SIZE) === literalToken(load<u8>(at - distance - 1))) {
      if (token === first || at - distance === inputStart || next - at === LONGEST_MATCH) break
      token -= TOKEN_SIZE
      at--
    }
    store<i32>(token, inline.always(matchToken(next - at, distance)))
    token += TOKEN_SIZE

    // A match that overlaps itself repeats, so its last turn holds all that it has to offer.
    for (at = max(unnoted, next - min(distance + 8, MOST_NOTED)); at < next; at++) {
      inline.always(noteShort(at))
      inline.always(noteLong(at))
    }
  }
  while (at > lastStart && at < end) token = putLiteral(token, at++)
  tokensEnd = token
  return at
}

function putLiteral(token: usize, at: i32): usize {
  store<i32>(token, literalToken(load<u8>(at)))
  return token + TOKEN_SIZE
}

/** Gives the position that had this hash before. */
function noteShort(at: i32): i32 {
  const slot = ((load<u32>(at) * shortFactor) >> (31 - MOST_HASH_BITS)) & shortMask
  const latest = load<u16>(slot, SHORT_TABLE)
  store<u16>(slot, at, SHORT_TABLE)
  return latest
}

/** Gives the four positions that had this hash before, the latest in the low bits. */
function noteLong(at: i32): u64 {
  const slot = u32((load<u64>(at) * longFactor) >> (62 - MOST_HASH_BITS)) & longMask
  const row = load<u64>(slot, LONG_TABLE)
  store<u64>(slot, (row << 16) | u64(u32(at & 0xffff)), LONG_TABLE)
  return row
}

function placeOf(at: i32, entry: i32): i32 {
  return at - WINDOW + ((entry - at) & (WINDOW - 1))
}

/** A score is a length, and below that a place in the window, so the nearer of two equal matches wins. */
function scoreOf(at: i32, entry: i32): i32 {
  return (inline.always(sameBytes(at, placeOf(at, entry))) << WINDOW_BITS) | ((entry - at) & (WINDOW - 1))
}

function lengthOf(score: i32): i32 {
  return score >> WINDOW_BITS
}

function distanceOf(score: i32): i32 {
  return WINDOW - (score & (WINDOW - 1))
}

/** At most a vector's worth. */
function sameBytes(at: i32, earlier: i32): i32 {
  return ctz(~i8x16.bitmask(i8x16.eq(v128.load(at), v128.load(earlier))))
}

function bestOfRow(at: i32, row: u64): i32 {
  const first = inline.always(scoreOf(at, i32(row)))
  const second = inline.always(scoreOf(at, i32(row >> 16)))
  const third = inline.always(scoreOf(at, i32(row >> 32)))
  const fourth = inline.always(scoreOf(at, i32(row >> 48)))
  const best = max(max(first, second), max(third, fourth))
  if (best < VECTOR << WINDOW_BITS) return best
  const nearer = max(inline.always(inFull(at, first)), inline.always(inFull(at, second)))
  return max(nearer, max(inline.always(inFull(at, third)), inline.always(inFull(at, fourth))))
}

/** Follows a match that filled its vector. */
function inFull(at: i32, score: i32): i32 {
  const earlier = at - inline.always(distanceOf(score))
  let length = inline.always(lengthOf(score))
  for (let same = length; same === VECTOR && length < LONGEST_MATCH; length += same) {
    same = inline.always(sameBytes(at + length, earlier + length))
  }
  return (length << WINDOW_BITS) | (score & (WINDOW - 1))
}

/** Weighs a byte more of match at four bits, against the bits of the distances. */
function isWorthALiteral(rival: i32, best: i32): bool {
  const longer = inline.always(lengthOf(rival)) - inline.always(lengthOf(best))
  const nearer = clz(inline.always(distanceOf(rival))) - clz(inline.always(distanceOf(best)))
  return bool(i32(longer >= 0) & i32(4 * longer + nearer > 2))
}
