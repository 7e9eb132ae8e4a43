import { readFileSync } from 'node:fs'
import { availableParallelism, totalmem } from 'node:os'
import { Worker, type WorkerOptions } from 'node:worker_threads'
import { isSparingMemory, keepSparingMemory } from '@lading/common'

export const THREAD_LIMITS = {
  // A thread's garbage dies young, and V8 would let it take 48 MB first.
  maxYoungGenerationSizeMb: 3,
  // V8 would reserve up to 512 MB of addresses for each thread's code, and kills the process if ulimit -v refuses them.
  codeRangeSizeMb: 16,
}

/** A thread a core, as far as a quarter of the memory goes, which is also the rule of `xz -T0`. */
export function affordableThreads(bytesEach: number): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY)
  return Math.max(1, Math.min(availableParallelism(), Math.floor(memory / 4 / bytesEach)))
}

/** V8 reserves 10 GB of addresses for each, and ends the process if that leaves too few for its other needs. */
const ADDRESSES_PER_INSTANCE = 16 * 1024 ** 3

/** How many instances of WebAssembly fit under `ulimit -v`, with room to spare. */
export function affordableInstances(): number {
  try {
    const limit = /^Max address space +(\d+)/m.exec(readFileSync('/proc/self/limits', 'latin1'))?.[1]
    return Math.floor(Number(limit ?? Number.POSITIVE_INFINITY) / ADDRESSES_PER_INSTANCE)
  } catch {
    return Number.POSITIVE_INFINITY
  }
}

/**
 * A thread must not get the options of Node's command line. With a list of its own it reads NODE_OPTIONS afresh, which by
 * now may be meant for another Node, so it gets one only when there is something to keep from it.
 */
function threadArguments(): string[] | undefined {
  return process.execArgv.length > 0 ? [] : undefined
}

const SAY_STARTED = `
{ const { started } = require('node:worker_threads').workerData; Atomics.store(started, 0, 1); Atomics.notify(started, 0) }`
/** For a thread that fails before it can say so. */
const LONGEST_START_MS = 1000

/** While memory is spared, this waits for the thread: the main one's heap would be free to grow until then. */
export function startThread(source: string, options: Pick<WorkerOptions, 'workerData' | 'transferList'>): Worker {
  const all = { ...options, eval: true, execArgv: threadArguments(), resourceLimits: THREAD_LIMITS }
  if (!isSparingMemory()) return new Worker(source, all)
  const started = new Int32Array(new SharedArrayBuffer(4))
  const worker = new Worker(source + SAY_STARTED, { ...all, workerData: { ...options.workerData, started } })
  Atomics.wait(started, 0, 0, LONGEST_START_MS)
  keepSparingMemory()
  return worker
}
