import { createHash, type Hash, hash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { type DiskContent, type Entry, type FileEntry, stampOf, type WriteOptions } from '../entry.ts'
import { ContentReader } from '../io/content.ts'
import type { Findings } from '../io/records.ts'
import { type ByteObserver, LARGE_FILE } from '../io/sink.ts'
import { threadArguments } from '../io/threads.ts'
import workerSource from './worker.cjs?raw'

/** Below this, the hashing is done before a thread has started. */
const WORTH_A_THREAD = 16 * 1024 * 1024

type DiskFile = FileEntry & { readonly content: DiskContent }
type Answer = (Parameters<typeof stampOf>[0] & { readonly digest: string }) | null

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
    const large = this.#files.filter(
      (file): file is DiskFile => file.content.kind === 'disk' && file.size >= LARGE_FILE,
    )
    if (availableParallelism() < 2 || large.reduce((sum, { size }) => sum + size, 0) < WORTH_A_THREAD) return
    this.#delegated = new Set(large)
    const workerData = { algorithm, files: large.map(({ content }) => content.file) }
    const worker = new Worker(workerSource, { eval: true, execArgv: threadArguments(), workerData })
    this.#worker = worker
    this.#answered = new Promise<Answer[]>((resolve) => {
      worker.once('message', resolve).once('error', () => resolve([]))
    }).then((answers) => this.#accept(large, answers))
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

  #accept(files: readonly DiskFile[], answers: readonly Answer[]): void {
    for (const [index, file] of files.entries()) {
      const answer = answers[index]
      if (answer && stampOf(answer) === file.content.stamp) this.#digests.set(file, answer.digest)
    }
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
