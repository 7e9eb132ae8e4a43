import { createHash, type Hash, hash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import type { Worker } from 'node:worker_threads'
import { type Entry, type FileEntry, totalSizeOf, type WriteOptions } from '../entry.ts'
import { ContentReader } from '../io/content.ts'
import type { Findings } from '../io/records.ts'
import { type ByteObserver, LARGE_FILE } from '../io/sink.ts'
import { startThread } from '../io/threads.ts'
import workerSource from './file-thread.ts?thread'

/** Below this, the hashing is done before a thread has started. */
const WORTH_A_THREAD = 16 * 1024 * 1024

/**
 * The digest of every file in a package. Small files are hashed as the writer reads them. Hashing large ones would
 * nearly double the writer's time, so another thread does that, from the page cache.
 */
export class FileDigests implements Findings {
  readonly #algorithm: string
  readonly #files: readonly FileEntry[]
  readonly #digests = new Map<Entry, string>()
  readonly #delegated = new Set<FileEntry>()
  readonly #worker: Worker | undefined
  readonly #answered: Promise<void> | undefined

  constructor(entries: readonly Entry[], algorithm: 'md5' | 'sha256') {
    this.#algorithm = algorithm
    this.#files = entries.filter((entry) => entry.type === 'file')
    const large = this.#files.filter((file) => file.content.kind === 'disk' && file.size >= LARGE_FILE)
    if (availableParallelism() < 2 || totalSizeOf(large) < WORTH_A_THREAD) return
    this.#delegated = new Set(large)
    const worker = startThread(workerSource, { workerData: { algorithm, files: large } })
    this.#worker = worker
    this.#answered = new Promise<(string | null)[]>((resolve) => {
      worker.once('message', resolve).once('error', () => resolve([]))
    }).then((digests) => {
      for (const [index, digest] of digests.entries()) if (digest) this.#digests.set(large[index] as FileEntry, digest)
    })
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

  /** Hexadecimal digests. Files that nobody has hashed are read now, which also explains why the thread could not. */
  async finish(options: Pick<WriteOptions, 'signal'>): Promise<ReadonlyMap<Entry, string>> {
    await this.#answered
    const missing = this.#files.filter((file) => !this.#digests.has(file))
    const reader = new ContentReader(missing, { signal: options.signal })
    for (const file of missing) await reader.copy(file, { write: async () => undefined }, this.#begin(file))
    return this.#digests
  }

  /** Harmless after `finish`, so it suits a `finally`. */
  stop(): void {
    void this.#worker?.terminate()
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
