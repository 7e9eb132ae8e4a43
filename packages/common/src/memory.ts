const MANY_FILES = 30_000
/** V8 lets its heap grow to four times what is alive before it collects, and its young generation to 32 MB. */
const SPARING = '--heap-growing-percent=10 --semi-space-growth-factor=1'
const USUAL = '--heap-growing-percent=0 --semi-space-growth-factor=2'

let isSparing = false

/** For many files, trades time for memory. */
export function spareMemoryFor(files: number): void {
  if (files < MANY_FILES || isSparing) return
  isSparing = true
  keepSparingMemory()
}

export function isSparingMemory(): boolean {
  return isSparing
}

/** Call it when a thread has started while memory is spared: that makes V8 forget about the young generation. */
export function keepSparingMemory(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString(SPARING)
}

/** Compiled code that is kept for the next run counts only under the flags that it was saved with. */
export function stopSparingMemory(): void {
  if (isSparing) process.getBuiltinModule('node:v8').setFlagsFromString(USUAL)
  isSparing = false
}
