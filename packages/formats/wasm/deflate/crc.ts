// Shortens data and keeps its CRC-32. x^300 + x^155 + x^117 + x^89 + 1 is a multiple of the CRC's polynomial, and stays one
// when x stands for a vector of 128 bits. So a vector may be dropped once it is added to four later ones.

const VECTOR = 16
const NEAREST = (300 - 155) * VECTOR
const SECOND = (300 - 117) * VECTOR
const THIRD = (300 - 89) * VECTOR

/** The size of what is left. As much before the data is overwritten. */
export const FOLDED: i32 = 300 * VECTOR

/** Folds the `size` bytes at `start`, whole vectors and at least twice `FOLDED`, into their last `FOLDED`. */
export function fold(start: i32, size: i32): void {
  const kept = start + size - FOLDED
  memory.fill(start - FOLDED, 0, FOLDED)
  for (let at = start - FOLDED; at < kept - FOLDED; at += VECTOR) {
    const near = v128.xor(v128.load(at, FOLDED - NEAREST), v128.load(at, FOLDED - SECOND))
    const far = v128.xor(v128.load(at, FOLDED - THIRD), v128.load(at))
    v128.store(at, v128.xor(v128.load(at, FOLDED), v128.xor(near, far)), FOLDED)
  }
  addDropped(kept, NEAREST)
  addDropped(kept, SECOND)
  addDropped(kept, THIRD)
  addDropped(kept, FOLDED)
}

function addDropped(kept: i32, distance: i32): void {
  for (let at = kept; at < kept + distance; at += VECTOR) {
    v128.store(at, v128.xor(v128.load(at), v128.load(at - distance)))
  }
}
