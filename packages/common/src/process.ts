import { codeOf } from './errors.ts'

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}

const MANY_FILES = 30_000
let isSparing = false

/** V8 lets its heap grow to four times what is alive before it collects. For many files this trades time for that memory. */
export function spareMemoryFor(files: number): void {
  if (files < MANY_FILES || isSparing) return
  isSparing = true
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=10 --semi-space-growth-factor=1')
}
