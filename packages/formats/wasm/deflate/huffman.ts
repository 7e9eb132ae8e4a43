import { extraBitsOf, SYMBOLS } from './symbols'

const LONGEST_CODE = 15
const SYMBOL_BITS = 9
/** Eight to each power of two, for counts of up to 2^20. */
const RANKS = 8 * 21

const SORTED = memory.data(4 * SYMBOLS, 4)
const WEIGHTS = memory.data(4 * SYMBOLS, 4)
const PARENTS = memory.data(4 * SYMBOLS, 4)
const RANK_STARTS = memory.data(4 * RANKS, 4)
const PER_LENGTH = memory.data(4 * (LONGEST_CODE + 1), 4)

export function get(table: usize, index: i32): i32 {
  return load<i32>(table + 4 * index)
}

export function set(table: usize, index: i32, value: i32): void {
  store<i32>(table + 4 * index, value)
}

export function add(table: usize, index: i32, value: i32): void {
  store<i32>(table + 4 * index, load<i32>(table + 4 * index) + value)
}

/** Gives each of `size` symbols a code length of at most `longest`, in a byte. The code is always complete. */
export function chooseLengths(counts: usize, size: i32, longest: i32, lengths: usize): void {
  memory.fill(lengths, 0, size)
  const used = sortUsed(counts, size)
  if (used < 2) {
    // Some readers refuse a code with fewer than two symbols.
    const only = used === 1 ? get(SORTED, 0) & ((1 << SYMBOL_BITS) - 1) : 0
    store<u8>(lengths + only, 1)
    store<u8>(lengths + (only === 0 ? 1 : 0), 1)
    return
  }
  buildTree(used)
  countLengths(used, longest)
  let rarest = 0
  for (let length = longest; length > 0; length--) {
    for (let left = get(PER_LENGTH, length); left > 0; left--) {
      store<u8>(lengths + (get(SORTED, rarest++) & ((1 << SYMBOL_BITS) - 1)), length)
    }
  }
}

/** A float's exponent and the first bits of its fraction. */
function rankOf(count: i32): i32 {
  return (reinterpret<i32>(f32(count)) >> 20) - 8 * 127
}

/** Fills `SORTED` with count and symbol, the rarest first. Ranks bring them nearly in order, and insertion does the rest. */
function sortUsed(counts: usize, size: i32): i32 {
  memory.fill(RANK_STARTS, 0, 4 * RANKS)
  let used = 0
  let highest = 0
  for (let symbol = 0; symbol < size; symbol++) {
    const count = get(counts, symbol)
    set(WEIGHTS, used, (count << SYMBOL_BITS) | symbol)
    used += i32(count > 0)
    highest = max(highest, count)
  }
  for (let index = 0; index < used; index++) add(RANK_STARTS, rankOf(get(WEIGHTS, index) >> SYMBOL_BITS) + 1, 1)
  for (let rank = 1; rank <= rankOf(highest); rank++) add(RANK_STARTS, rank, get(RANK_STARTS, rank - 1))
  for (let index = 0; index < used; index++) {
    const item = get(WEIGHTS, index)
    const rank = rankOf(item >> SYMBOL_BITS)
    set(SORTED, get(RANK_STARTS, rank), item)
    add(RANK_STARTS, rank, 1)
  }
  for (let index = 1; index < used; index++) {
    const item = get(SORTED, index)
    let place = index
    for (; place > 0 && get(SORTED, place - 1) > item; place--) set(SORTED, place, get(SORTED, place - 1))
    set(SORTED, place, item)
  }
  return used
}

/** Joins the two lightest again and again. Branches come out in order of weight, so two queues stand for a heap. */
function buildTree(leaves: i32): void {
  let leaf = 0
  let branch = 0
  for (let made = 0; made < leaves - 1; made++) {
    let weight = 0
    for (let child = 0; child < 2; child++) {
      if (leaf < leaves && (branch === made || get(SORTED, leaf) >> SYMBOL_BITS <= get(WEIGHTS, branch))) {
        weight += get(SORTED, leaf++) >> SYMBOL_BITS
      } else {
        weight += get(WEIGHTS, branch)
        set(PARENTS, branch++, made)
      }
    }
    set(WEIGHTS, made, weight)
  }
}

/** From the root down, each branch turns one leaf into two. One that lies too deep takes the deepest leaf that may. */
function countLengths(leaves: i32, longest: i32): void {
  const depths = WEIGHTS
  memory.fill(PER_LENGTH, 0, 4 * (LONGEST_CODE + 1))
  set(PER_LENGTH, 1, 2)
  set(depths, leaves - 2, 0)
  for (let branch = leaves - 3; branch >= 0; branch--) {
    set(depths, branch, get(depths, get(PARENTS, branch)) + 1)
    let depth = min(get(depths, branch), longest - 1)
    while (get(PER_LENGTH, depth) === 0) depth--
    add(PER_LENGTH, depth, -1)
    add(PER_LENGTH, depth + 1, 2)
  }
}

/** The canonical code of section 3.2.2. An entry has the code's length, that with the extra bits, and the code, reversed. */
export function assignCodes(lengths: usize, first: i32, size: i32, codes: usize): void {
  const nextCodes = PER_LENGTH
  memory.fill(PER_LENGTH, 0, 4 * (LONGEST_CODE + 1))
  for (let symbol = first; symbol < first + size; symbol++) add(PER_LENGTH, load<u8>(lengths + symbol), 1)
  for (let length = 1, code = 0; length <= LONGEST_CODE; length++) {
    const count = get(PER_LENGTH, length)
    set(nextCodes, length, code)
    code = (code + count) << 1
  }
  for (let symbol = first; symbol < first + size; symbol++) {
    const length = i32(load<u8>(lengths + symbol))
    if (length === 0) continue
    const code = reversed(get(nextCodes, length)) >> (16 - length)
    add(nextCodes, length, 1)
    set(codes, symbol, length | ((length + extraBitsOf(symbol)) << 8) | (code << 16))
  }
}

function reversed(code: i32): i32 {
  let bits = ((code & 0x5555) << 1) | ((code >> 1) & 0x5555)
  bits = ((bits & 0x3333) << 2) | ((bits >> 2) & 0x3333)
  bits = ((bits & 0x0f0f) << 4) | ((bits >> 4) & 0x0f0f)
  return ((bits & 0x00ff) << 8) | (bits >> 8)
}
