import type { Entry, FileEntry } from '../entry.ts'

/** A digest for each file among some entries, end to end in one buffer: a Map of strings takes several times the memory. */
export class DigestTable {
  readonly #entries: readonly Entry[]
  readonly #size: number
  readonly #digests: Buffer
  readonly #isKnown: Uint8Array
  #latest = 0

  /** `size` is a digest's, in bytes. */
  constructor(entries: readonly Entry[], size: number) {
    this.#entries = entries
    this.#size = size
    this.#digests = Buffer.alloc(entries.length * size)
    this.#isKnown = new Uint8Array(entries.length)
  }

  /** In hexadecimal. */
  get(entry: Entry): string | undefined {
    const index = this.#indexOf(entry)
    if (!this.#isKnown[index]) return undefined
    return this.#digests.toString('hex', index * this.#size, (index + 1) * this.#size)
  }

  set(entry: Entry, digest: string): void {
    const index = this.#indexOf(entry)
    this.#digests.write(digest, index * this.#size, 'hex')
    this.#isKnown[index] = 1
  }

  /** The files that have none yet. Each is the next that `set` looks at. */
  *missing(): Iterable<FileEntry> {
    for (let index = 0; index < this.#entries.length; index++) {
      const entry = this.#entries[index]
      if (entry?.type !== 'file' || this.#isKnown[index]) continue
      this.#latest = index
      yield entry
    }
  }

  /** Files are asked for in about their order, so the search goes outward from the latest. */
  #indexOf(entry: Entry): number {
    const entries = this.#entries
    for (let distance = 0; entry.type === 'file' && distance < entries.length; distance++) {
      const [after, before] = [this.#latest + distance, Math.max(this.#latest - distance, 0)]
      if (entries[after] !== entry && entries[before] !== entry) continue
      this.#latest = entries[after] === entry ? after : before
      return this.#latest
    }
    return -1
  }
}
