import { distanceExtraOf, distanceSymbolOf, FIRST_DISTANCE, firstSymbolOf, lengthExtraOf, TOKEN_SIZE } from './symbols'

/** Where the next whole byte goes. Up to eight bytes after it are overwritten. */
export let output: usize = 0
/** How many bits wait for a byte to fill: fewer than eight. */
export let waitingCount: u64 = 0
let waiting: u64 = 0

export function startOutput(at: usize): void {
  output = at
  waiting = 0
  waitingCount = 0
}

export function putBits(value: u32, count: u32): void {
  waiting |= u64(value) << waitingCount
  waitingCount += count
  store<u64>(output, waiting)
  output += usize(waitingCount >> 3)
  waiting >>= waitingCount & ~7
  waitingCount &= 7
}

/** `codes` is a table of `assignCodes`. */
export function putSymbol(codes: usize, symbol: i32): void {
  const entry = load<u32>(codes + 4 * symbol)
  putBits(entry >> 16, entry & 255)
}

export function padToByte(): void {
  putBits(0, u32(-waitingCount & 7))
}

/** The output must be at a whole byte. */
export function putBytes(from: usize, size: i32): void {
  memory.copy(output, from, size)
  output += size
}

/** As `putBits`, with the state in registers. A token has at most 48 bits. */
export function putTokens(from: usize, to: usize, codes: usize): void {
  let bits = waiting
  let count = waitingCount
  let at = output
  for (let next = from; next < to; next += TOKEN_SIZE) {
    const token = load<u32>(next)
    const first = codes + 4 * firstSymbolOf(token)
    const second = codes + 4 * distanceSymbolOf(token)
    const length = load<u16>(first, 2) | (lengthExtraOf(token) << load<u8>(first))
    const distance =
      load<u16>(second, 4 * FIRST_DISTANCE + 2) | (distanceExtraOf(token) << load<u8>(second, 4 * FIRST_DISTANCE))
    bits |= u64(length) << count
    count += load<u8>(first, 1)
    bits |= u64(distance) << count
    count += load<u8>(second, 4 * FIRST_DISTANCE + 1)
    store<u64>(at, bits)
    at += usize(count >> 3)
    bits >>= count & ~7
    count &= 7
  }
  waiting = bits
  waitingCount = count
  output = at
}
