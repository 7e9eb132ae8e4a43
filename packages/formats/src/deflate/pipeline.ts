import { availableParallelism } from 'node:os'
import { BLOCK_SIZE } from './entropy.ts'
import { type DeflateOptions, RunCompressor } from './run.ts'
import type { RunCache } from './run-cache.ts'

/** The longest run. Changing it changes the bytes of every archive. */
export const RUN_SIZE = 32 * BLOCK_SIZE

/** Receives a run's deflate data, and the run itself. Both are valid until the promise settles. */
export type RunConsumer = (pieces: readonly Uint8Array[], run: Uint8Array) => Promise<void>

export type Compressor = Pick<RunCompressor, 'cache' | 'compress'>

/** Enough to keep every thread busy while the oldest run is awaited. */
const MOST_BUFFERS = 4 + 2 * Math.min(availableParallelism(), 8)
const MOST_STEPS = 256
const MOST_HELD_BYTES = 8 * 1024 * 1024

interface Slab {
  readonly bytes: Uint8Array
  /** Runs in it that have not been consumed. */
  holders: number
}

/**
 * Gathers bytes into runs, compresses the runs side by side, and hands them on in order. Runs are laid end to end in a
 * bounded set of reused buffers, so neither a huge file nor many small ones make memory grow.
 */
export class DeflatePipeline {
  readonly #compressor: Compressor
  readonly #steps: { readonly run: () => Promise<void>; readonly held: number }[] = []
  readonly #slabs: Slab[] = []
  #slab: Slab = { bytes: new Uint8Array(0), holders: 0 }
  #start = 0
  #end = 0
  #held = 0

  constructor(options: DeflateOptions, compressor: Compressor = new RunCompressor(options)) {
    this.#compressor = compressor
  }

  get cache(): RunCache | undefined {
    return this.#compressor.cache
  }

  /** The length of the open run. */
  get gathered(): number {
    return this.#end - this.#start
  }

  /** Makes room for a run of `size` bytes, or of RUN_SIZE if that is less. No run may be open. */
  async reserve(size: number): Promise<void> {
    if (this.#slab.bytes.length - this.#end >= Math.min(size, RUN_SIZE)) return
    this.#slab = await this.#freeSlab()
    this.#start = 0
    this.#end = 0
  }

  /** Adds to the open run, which must have been reserved. A run that is full when more comes goes to `consume`. */
  async write(bytes: Uint8Array, consume: RunConsumer): Promise<void> {
    let rest = bytes
    while (this.gathered + rest.length > RUN_SIZE) {
      const room = RUN_SIZE - this.gathered
      this.#gather(rest.subarray(0, room))
      rest = rest.subarray(room)
      await this.cut(false, consume)
      await this.reserve(RUN_SIZE)
    }
    this.#gather(rest)
  }

  /** Closes the open run and starts on it. `last` ends the deflate stream. */
  cut(last: boolean, consume: RunConsumer): Promise<void> {
    const slab = this.#slab
    const run = slab.bytes.subarray(this.#start, this.#end)
    this.#start = this.#end
    slab.holders++
    const compressed = this.#compressor.compress(run, last)
    // A failure surfaces when its turn comes, and must not count as unhandled until then.
    compressed.catch(() => undefined)
    return this.enqueue(async () => {
      await consume(await compressed, run)
      slab.holders--
    })
  }

  /** Runs `step` after the runs cut so far have been consumed. `held` counts bytes that it keeps in memory. */
  async enqueue(step: () => Promise<void>, held = 0): Promise<void> {
    this.#steps.push({ run: step, held })
    this.#held += held
    while (this.#steps.length > MOST_STEPS || this.#held > MOST_HELD_BYTES) await this.#takeStep()
  }

  /** Waits for every step. Call it once, at the end. */
  async drain(): Promise<void> {
    while (this.#steps.length > 0) await this.#takeStep()
    this.cache?.trim()
  }

  async #takeStep(): Promise<void> {
    const step = this.#steps.shift()
    this.#held -= step?.held ?? 0
    await step?.run()
  }

  #gather(bytes: Uint8Array): void {
    this.#slab.bytes.set(bytes, this.#end)
    this.#end += bytes.length
  }

  async #freeSlab(): Promise<Slab> {
    for (;;) {
      const free = this.#slabs.find((slab) => slab.holders === 0)
      if (free) return free
      if (this.#slabs.length < MOST_BUFFERS) this.#slabs.push({ bytes: Buffer.allocUnsafeSlow(RUN_SIZE), holders: 0 })
      else await this.#takeStep()
    }
  }
}
