/** The most that one stored block of deflate can hold. */
export const BLOCK_SIZE = 0xffff

const SLICES = 64
const SLICE_SIZE = 32
const SAMPLE_SIZE = SLICES * SLICE_SIZE
const SHORTEST_JUDGED = 4096
/** Bits a byte above which deflate wins too little to pay for its time. A sample of noise has 7.91. */
const THRESHOLD = 7.755

const COUNTS = new Int32Array(256)
const WEIGHTS = Float64Array.from({ length: SAMPLE_SIZE + 1 }, (_, count) => count && count * Math.log2(count))

/** Judges `bytes[start..end)` by the entropy of slices spread evenly over it. A block too short to judge is not. */
export function looksCompressed(bytes: Uint8Array, start: number, end: number): boolean {
  if (end - start < SHORTEST_JUDGED) return false
  const stride = Math.floor((end - start) / SLICES)
  if (looksLikeText(bytes, start, stride)) return false
  COUNTS.fill(0)
  for (let slice = 0; slice < SLICES; slice++) tally(COUNTS, bytes, start + slice * stride, SLICE_SIZE)
  let sum = 0
  for (let value = 0; value < 256; value++) sum += WEIGHTS[COUNTS[value] as number] as number
  return Math.log2(SAMPLE_SIZE) - sum / SAMPLE_SIZE > THRESHOLD
}

/** A first glance at one byte a slice. In compressed data half of them have the top bit set. */
function looksLikeText(bytes: Uint8Array, start: number, stride: number): boolean {
  let high = 0
  for (let slice = 0; slice < SLICES; slice++) high += (bytes[start + slice * stride] as number) >> 7
  return high < SLICES / 8
}

function tally(counts: Int32Array, bytes: Uint8Array, start: number, length: number): void {
  for (let at = start; at < start + length; at++) {
    const value = bytes[at] as number
    counts[value] = (counts[value] as number) + 1
  }
}
