// How often each symbol occurs in some tokens, and what a block of them would cost.

import { DISTANCES, distanceSymbolOf, FIRST_DISTANCE, firstSymbolOf, SYMBOLS, TOKEN_SIZE } from './symbols'

export const COUNTS_SIZE = 4 * SYMBOLS

/** About what a dynamic block's header takes, in bits. */
const HEADER_BITS: f32 = 160
const BITS_PER_USED_SYMBOL: f32 = 3.5

export function countSymbols(from: usize, to: usize, counts: usize): void {
  memory.fill(counts, 0, COUNTS_SIZE)
  for (let at = from; at < to; at += TOKEN_SIZE) {
    const token = load<u32>(at)
    const first = counts + 4 * firstSymbolOf(token)
    const second = counts + 4 * distanceSymbolOf(token)
    store<i32>(first, load<i32>(first) + 1)
    store<i32>(second, load<i32>(second, 4 * FIRST_DISTANCE) + 1, 4 * FIRST_DISTANCE)
  }
  // That counted the literals.
  store<i32>(counts, 0, 4 * (FIRST_DISTANCE + DISTANCES))
}

export function sumCounts(left: usize, right: usize, sum: usize): void {
  for (let at = 0; at < COUNTS_SIZE; at += 16) {
    v128.store(sum + at, i32x4.add(v128.load(left + at), v128.load(right + at)))
  }
}

/** In bits, without the extra bits, which are the same in any block. WebAssembly's floats round alike everywhere. */
export function estimateCost(counts: usize): f32 {
  return (
    HEADER_BITS + entropyOf(counts, FIRST_DISTANCE) + entropyOf(counts + 4 * FIRST_DISTANCE, SYMBOLS - FIRST_DISTANCE)
  )
}

function entropyOf(counts: usize, size: i32): f32 {
  let totals = f32x4.splat(0)
  let savings = f32x4.splat(0)
  for (let at = 0; at < 4 * size; at += 16) {
    const count = f32x4.convert_i32x4_s(v128.load(counts + at))
    const inHeader = v128.and(f32x4.gt(count, f32x4.splat(0)), f32x4.splat(BITS_PER_USED_SYMBOL))
    totals = f32x4.add(totals, count)
    savings = f32x4.add(savings, f32x4.sub(f32x4.mul(count, inline.always(roughLog2(count))), inHeader))
  }
  const total = sumOfLanes(totals)
  return total * f32x4.extract_lane(roughLog2(f32x4.splat(total)), 0) - sumOfLanes(savings)
}

/** The exponent, and a parabola through the logarithm's ends for the fraction. */
function roughLog2(values: v128): v128 {
  const exponent = f32x4.convert_i32x4_s(i32x4.sub(i32x4.shr_u(values, 23), i32x4.splat(127)))
  const fraction = f32x4.mul(
    f32x4.convert_i32x4_s(v128.and(values, i32x4.splat(0x7fffff))),
    f32x4.splat(1.0 / 0x800000),
  )
  const slope = f32x4.sub(f32x4.splat(1.3466), f32x4.mul(fraction, f32x4.splat(0.3466)))
  return f32x4.add(exponent, f32x4.mul(fraction, slope))
}

function sumOfLanes(values: v128): f32 {
  const low = f32x4.extract_lane(values, 0) + f32x4.extract_lane(values, 1)
  return low + f32x4.extract_lane(values, 2) + f32x4.extract_lane(values, 3)
}
