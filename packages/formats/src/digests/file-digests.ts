import { createHash, type Hash, hash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { type Entry, type FileEntry, totalSizeOf, type WriteOptions } from '../entry.ts'
import { ContentReader } from '../io/content.ts'
import type { Findings } from '../io/records.ts'
import { type ByteObserver, LARGE_FILE, NOWHERE } from '../io/sink.ts'
import { WorkerPool } from '../io/workers.ts'
import { DigestTable } from './digest-table.ts'
import source from './file-thread.ts?thread'
import type { Algorithm } from './stream-message.ts'

const DIGEST_SIZES = { md5: 16, sha256: 32 }
/** Below this, the hashing is done before a thread has started. */
const WORTH_A_THREAD = 16 * 1024 * 1024

export type Digests = Pick<DigestTable, 'get'>

/**
 * The digest of every file in a package. Small files are hashed as the writer reads them. Hashing large ones would
 * nearly double the writer's time, so another thread does that, from the page cache.
 */
export class FileDigests implements Findings {
  readonly #algorithm: string
  readonly #entries: readonly Entry[]
  readonly #digests: DigestTable
  readonly #delegated = new Set<FileEntry>()
  readonly #pool: WorkerPool | undefined
  readonly #answered: Promise<void> | undefined

  constructor(entries: readonly Entry[], algorithm: Algorithm) {
    this.#algorithm = algorithm
    this.#entries = entries
    this.#digests = new DigestTable(entries, DIGEST_SIZES[algorithm])
    const large = entries.filter(isLargeOnDisk)
    if (availableParallelism() < 2 || totalSizeOf(large) < WORTH_A_THREAD) return
    this.#delegated = new Set(large)
    const script = { purpose: 'hash', source, settings: { algorithm, files: large } }
    this.#pool = new WorkerPool(script, { threads: 1, depth: 1 })
    const note = (answer: Uint8Array): void => {
      for (const [index, digest] of Buffer.from(answer).toString().split(',').entries()) {
        if (digest) this.#digests.set(large[index] as FileEntry, digest)
      }
      this.stop()
    }
    this.#answered = this.#pool.run(new Uint8Array(0)).then(note, () => undefined)
  }

  /** Call it before each file is read, and show the file's bytes to what it returns. */
  observe(entry: FileEntry): ByteObserver | undefined {
    return this.#delegated.has(entry) ? undefined : this.#begin(entry)
  }

  get kind(): string {
    return this.#algorithm
  }

  findingOf(entry: Entry): string | undefined {
    return this.#digests.get(entry)
  }

  restore(entry: Entry, digest: string): void {
    this.#digests.set(entry, digest)
  }

  /** Files that nobody has hashed are read now, which also explains why the thread could not. */
  async finish({ signal }: Pick<WriteOptions, 'signal'>): Promise<Digests> {
    await this.#answered
    const reader = new ContentReader(this.#entries, { signal })
    for (const file of this.#digests.missing()) await reader.copy(file, NOWHERE, this.#begin(file))
    return this.#digests
  }

  /** Harmless after `finish`, so it suits a `finally`. */
  stop(): void {
    this.#pool?.stop()
  }

  /** Most files come in one piece, and a Hash object for each of them would cost more than the hashing. */
  #begin(entry: FileEntry): ByteObserver {
    if (entry.size === 0) this.#digests.set(entry, hash(this.#algorithm, ''))
    let running: Hash | undefined
    let left = entry.size
    return {
      update: (bytes: Uint8Array): void => {
        if (bytes.length < entry.size) running = (running ?? createHash(this.#algorithm)).update(bytes)
        left -= bytes.length
        if (left === 0) this.#digests.set(entry, running?.digest('hex') ?? hash(this.#algorithm, bytes))
      },
    }
  }
}

function isLargeOnDisk(entry: Entry): entry is FileEntry {
  return entry.type === 'file' && entry.content.kind === 'disk' && entry.size >= LARGE_FILE
}
