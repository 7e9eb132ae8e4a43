/** Deflate blocks, or a stretch of the run that is to be stored. */
export type Part = Uint8Array | { readonly start: number; readonly end: number }

export interface DeflatedRun {
  readonly crc: number
  readonly parts: readonly Part[]
}

/** A writer that falls further behind the others than this finds their work in the cache on disk. */
const MOST_HELD_BYTES = 16 * 1024 * 1024
const BYTES_PER_RUN = 1024

/** The runs of large files that were deflated last. */
export class SharedRuns {
  readonly #runs = new Map<string, Promise<DeflatedRun>>()
  /** The finished ones, oldest first. */
  readonly #sizes = new Map<string, number>()
  #held = 0

  /** What `work` gives, or gave another writer for the same `id`. */
  once(id: string, work: () => Promise<DeflatedRun>): Promise<DeflatedRun> {
    const known = this.#runs.get(id)
    if (known) return known
    const run = work()
    this.#runs.set(id, run)
    run.then(
      (finished) => this.#keep(id, finished),
      () => this.#runs.delete(id),
    )
    return run
  }

  #keep(id: string, { parts }: DeflatedRun): void {
    const size = parts.reduce((sum, part) => sum + ('start' in part ? 0 : part.length), BYTES_PER_RUN)
    this.#sizes.set(id, size)
    this.#held += size
    for (const [oldest, itsSize] of this.#sizes) {
      if (this.#held <= MOST_HELD_BYTES) return
      this.#runs.delete(oldest)
      this.#sizes.delete(oldest)
      this.#held -= itsSize
    }
  }
}
