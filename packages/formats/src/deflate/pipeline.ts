import { availableParallelism } from 'node:os'
import type { OpenFile } from '../io/sink.ts'
import { BLOCK_SIZE } from './entropy.ts'
import type { RunCache } from './run-cache.ts'

/** The longest run. Changing it changes the bytes of every archive. */
const RUN_SIZE = 32 * BLOCK_SIZE

/** Receives a run's deflate data, and the run itself. Both are valid until the promise settles. */
export type RunConsumer = (pieces: readonly Uint8Array[], run: Uint8Array) => Promise<void>

export interface Compressor {
  readonly cache: RunCache | undefined
  /** The pieces may point into `run`. `last` ends the deflate stream. */
  compress(run: Uint8Array, last: boolean): Promise<Uint8Array[]>
}

/** Enough to keep every thread busy while the oldest run is awaited. */
const MOST_BUFFERS = 4 + 2 * Math.min(availableParallelism(), 8)
const MOST_STEPS = 256
const MOST_HELD_BYTES = 8 * 1024 * 1024

/** The buffers of pipelines that have ended, until they are collected. A deb has two, one after the other. */
const spareBuffers: WeakRef<Uint8Array>[] = []

interface Step {
  readonly run: () => Promise<void>
  readonly held: number
  isReady: boolean
}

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
  readonly #steps: Step[] = []
  readonly #slabs: Slab[] = []
  #slab: Slab = { bytes: new Uint8Array(0), holders: 0 }
  #start = 0
  #end = 0
  #held = 0

  constructor(compressor: Compressor) {
    this.#compressor = compressor
  }

  /** The length of the open run. */
  get gathered(): number {
    return this.#end - this.#start
  }

  /** Adds to the open run. A run that is full when more comes goes to `consume`. */
  async write(bytes: Uint8Array, consume: RunConsumer): Promise<void> {
    for (let rest = bytes; rest.length > 0; ) {
      if (this.gathered === RUN_SIZE) await this.cut(false, consume)
      const part = rest.subarray(0, RUN_SIZE - this.gathered)
      const room = await this.#extend(part.length)
      room.set(part)
      rest = rest.subarray(part.length)
    }
  }

  /** Closes the open run and starts on it. `last` ends the deflate stream. */
  cut(last: boolean, consume: RunConsumer): Promise<void> {
    return this.#cut((run) => this.#compressor.compress(run, last), consume)
  }

  /** Reads a file into runs of its own, and gives each to `work` with its place in the file. No run may be open. */
  async splice<T>(
    file: OpenFile,
    work: (run: Uint8Array, id: string | undefined) => Promise<T>,
    consume: (result: T, run: Uint8Array) => Promise<void>,
  ): Promise<void> {
    for (let position = 0; position < file.size; position += RUN_SIZE) {
      await file.read(await this.#extend(Math.min(RUN_SIZE, file.size - position)))
      await this.#cut((run) => work(run, file.id && `${position} ${file.id}`), consume)
    }
  }

  /**
   * Runs `run` after the runs cut so far have been consumed. `held` counts bytes that it keeps in memory, and `awaited` is
   * what it would wait for. A step that need not wait is taken soon, which keeps few buffers in use.
   */
  async enqueue(run: () => Promise<void>, held = 0, awaited?: Promise<unknown>): Promise<void> {
    const step = { run, held, isReady: awaited === undefined }
    const markReady = (): void => {
      step.isReady = true
    }
    awaited?.then(markReady, markReady)
    this.#steps.push(step)
    this.#held += held
    while (this.#steps[0]?.isReady || this.#steps.length > MOST_STEPS || this.#held > MOST_HELD_BYTES) {
      await this.#takeStep()
    }
  }

  /** Waits for every step. Call it once, at the end. */
  async drain(): Promise<void> {
    while (this.#steps.length > 0) await this.#takeStep()
    spareBuffers.splice(0, Number.POSITIVE_INFINITY, ...this.#slabs.splice(0).map(({ bytes }) => new WeakRef(bytes)))
    this.#compressor.cache?.trim()
  }

  async #takeStep(): Promise<void> {
    const step = this.#steps.shift()
    this.#held -= step?.held ?? 0
    await step?.run()
  }

  #cut<T>(
    work: (run: Uint8Array) => Promise<T>,
    consume: (result: T, run: Uint8Array) => Promise<void>,
  ): Promise<void> {
    const slab = this.#slab
    const run = slab.bytes.subarray(this.#start, this.#end)
    this.#start = this.#end
    slab.holders++
    const result = work(run)
    const handOn = async (): Promise<void> => {
      await consume(await result, run)
      slab.holders--
    }
    return this.enqueue(handOn, 0, result)
  }

  /** Lengthens the open run, which moves if it must, and gives the new bytes to be filled. */
  async #extend(size: number): Promise<Uint8Array> {
    if (this.#end + size > this.#slab.bytes.length) {
      const open = this.#slab.bytes.subarray(this.#start, this.#end)
      this.#slab = await this.#freeSlab()
      this.#slab.bytes.set(open)
      this.#start = 0
      this.#end = open.length
    }
    this.#end += size
    return this.#slab.bytes.subarray(this.#end - size, this.#end)
  }

  async #freeSlab(): Promise<Slab> {
    for (;;) {
      const free = this.#slabs.find((slab) => slab.holders === 0)
      if (free) return free
      if (this.#slabs.length === MOST_BUFFERS) await this.#takeStep()
      else this.#slabs.push({ bytes: spareBuffers.pop()?.deref() ?? Buffer.allocUnsafeSlow(RUN_SIZE), holders: 0 })
    }
  }
}
