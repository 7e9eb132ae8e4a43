import { availableParallelism, totalmem } from 'node:os'

/** A thread a core, as far as a quarter of the memory goes, which is also the rule of `xz -T0`. */
export function affordableThreads(bytesEach: number): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY)
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / 4 / bytesEach)))
}
