import { codeOf } from './errors.ts'

export function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0)
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}

/** V8 lets its heap grow to four times what is alive before it collects. This trades a little time for that memory. */
export function collectGarbageSooner(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=10')
}
