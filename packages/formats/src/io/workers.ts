import { createRequire } from 'node:module'
import type { Worker } from 'node:worker_threads'
import { BuildError } from '@lading/common'
import { startThread } from './threads.ts'

/** A script that answers each array of bytes that it is sent with another, in order. */
export interface WorkerScript {
  /** For errors, as in `write xz`. */
  readonly purpose: string
  readonly source: string
  /** WebAssembly that is installed rather than bundled, since each thread loads it for itself. Its path is `workerData.library`. */
  readonly library?: string
  /** The rest of `workerData`. */
  readonly settings: object
}

export interface PoolSize {
  readonly threads: number
  /** How many jobs a thread is given at once. More than one keeps it going while the main thread is busy. */
  readonly depth: number
}

interface Job {
  readonly bytes: Uint8Array
  resolve(answer: Uint8Array): void
  reject(error: unknown): void
}

interface Thread {
  readonly worker: Worker
  readonly jobs: Job[]
}

/**
 * Starts one thread at once, and another only when all that it has are busy. Idle ones do not keep the process alive,
 * but stay until `stop`.
 */
export class WorkerPool {
  readonly #script: WorkerScript
  readonly #size: PoolSize
  readonly #signal: AbortSignal | undefined
  readonly #threads: Thread[] = []
  readonly #queue: Job[] = []
  #failure: { readonly reason: unknown } | undefined

  constructor(script: WorkerScript, size: PoolSize, signal?: AbortSignal) {
    signal?.throwIfAborted()
    this.#script = script
    this.#size = size
    this.#signal = signal
    this.#start()
    signal?.addEventListener('abort', this.#abort)
  }

  get hasFailed(): boolean {
    return this.#failure !== undefined
  }

  /** The buffer behind `bytes` passes to the thread, unless it is shared. */
  run(bytes: Uint8Array): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure.reason
      this.#queue.push({ bytes, resolve, reject })
      this.#dispatch()
    })
  }

  stop(): void {
    this.#signal?.removeEventListener('abort', this.#abort)
    this.#queue.length = 0
    for (const { worker } of this.#threads.splice(0)) void worker.terminate()
  }

  readonly #abort = (): void => this.#fail(this.#signal?.reason)

  #fail(reason: unknown): void {
    this.#failure ??= { reason }
    for (const { reject } of [...this.#threads.flatMap(({ jobs }) => jobs), ...this.#queue]) reject(reason)
    this.stop()
  }

  #dispatch(): void {
    for (let job = this.#queue[0]; job; job = this.#queue[0]) {
      const [idlest] = this.#threads.toSorted((a, b) => a.jobs.length - b.jobs.length)
      const isFull = this.#threads.length === this.#size.threads
      const thread = idlest && (isFull || idlest.jobs.length === 0) ? idlest : this.#start()
      if (thread.jobs.length === this.#size.depth) return
      this.#queue.shift()
      thread.jobs.push(job)
      thread.worker.ref()
      thread.worker.postMessage(job.bytes, job.bytes.buffer instanceof ArrayBuffer ? [job.bytes.buffer] : [])
    }
  }

  #start(): Thread {
    const { purpose, source, settings, library } = this.#script
    const workerData = { ...settings, library: locate(this.#script) }
    const thread: Thread = {
      worker: startThread(source, { workerData }),
      jobs: [],
    }
    thread.worker.on('message', (answer: Uint8Array) => {
      thread.jobs.shift()?.resolve(answer)
      if (thread.jobs.length === 0) thread.worker.unref()
      this.#dispatch()
    })
    thread.worker.on('error', (cause: Error) =>
      this.#fail(
        library ? webAssemblyFailure(purpose, cause) : new BuildError(`Cannot ${purpose}: ${cause.message}`, { cause }),
      ),
    )
    thread.worker.on('exit', (code) => {
      if (this.#threads.includes(thread))
        this.#fail(new BuildError(`Cannot ${purpose}: a thread ended with code ${code}.`))
    })
    thread.worker.unref()
    this.#threads.push(thread)
    return thread
  }
}

export function webAssemblyFailure(purpose: string, cause: Error): BuildError {
  return new BuildError(`Cannot ${purpose}: ${cause.message}`, {
    remedy:
      'It needs free memory, and WebAssembly, which --jitless in NODE_OPTIONS and a limit on virtual memory (ulimit -v) both prevent.',
    cause,
  })
}

function locate({ purpose, library }: WorkerScript): string | undefined {
  try {
    return library && createRequire(import.meta.url).resolve(library)
  } catch (cause) {
    throw new BuildError(`Cannot ${purpose}: ${library} is not installed.`, { remedy: 'Install Lading again.', cause })
  }
}
