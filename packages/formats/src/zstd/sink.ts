import { createRequire } from 'node:module'
import { Worker } from 'node:worker_threads'
import { BuildError } from '@lading/common'
import type { WriteOptions } from '../entry.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'
import { affordableThreads } from '../io/threads.ts'
import workerSource from './worker.cjs?raw'

/** What one frame holds. Frames are cut by this size alone, so changing it changes the bytes of every archive. */
const FRAME_CONTENT = 4 * 1024 * 1024
/** Room for a frame of data that does not compress, which is a little longer than its content. */
const BUFFER_SIZE = FRAME_CONTENT + 64 * 1024
const THREAD_MEMORY = 96 * 1024 * 1024
const DEFAULT_LEVEL = 3
/** The format's fastest level, which all but stores. Its level 0 means the default. */
const STORING_LEVEL = -131_072

/** The first `length` bytes of a buffer that passes from thread to thread. */
interface Parcel {
  readonly buffer: ArrayBuffer
  readonly length: number
}

/** Node's own zstd came after Node 20, and its bytes may change with Node. WebAssembly gives the same everywhere. */
export function createZstdSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level'>,
): CompressingSink {
  const stores = options.compression === 'none' || options.level === 0
  const pool = new CompressorPool(stores ? STORING_LEVEL : (options.level ?? DEFAULT_LEVEL))
  const frames: Promise<Parcel>[] = []
  let content = new Uint8Array(BUFFER_SIZE)
  let length = 0

  function send(): void {
    const frame = pool.compress({ buffer: content.buffer, length })
    // A failure surfaces when its turn comes, and must not count as unhandled until then.
    frame.catch(() => undefined)
    frames.push(frame)
    length = 0
  }
  async function forward(frame: Parcel): Promise<Uint8Array<ArrayBuffer>> {
    await output.write(new Uint8Array(frame.buffer, 0, frame.length))
    return new Uint8Array(frame.buffer)
  }
  return {
    async write(bytes: Uint8Array): Promise<void> {
      for (let start = 0; start < bytes.length; ) {
        if (length === FRAME_CONTENT) {
          send()
          // Two frames a thread keep them all busy while the oldest is awaited.
          const oldest = frames.length >= 2 * pool.size ? frames.shift() : undefined
          content = oldest ? await forward(await oldest) : new Uint8Array(BUFFER_SIZE)
        }
        const part = bytes.subarray(start, start + FRAME_CONTENT - length)
        content.set(part, length)
        length += part.length
        start += part.length
      }
    },
    async end(): Promise<void> {
      send()
      for (const frame of frames.splice(0)) await forward(await frame)
      pool.stop()
    },
    destroy: (): void => pool.stop(),
  }
}

interface Thread {
  readonly worker: Worker
  /** Those who wait for its answers, which come in order. */
  readonly waiting: { resolve(frame: Parcel): void; reject(error: Error): void }[]
}

/** Starts a thread only when all that it has are busy. */
class CompressorPool {
  readonly size = affordableThreads(THREAD_MEMORY)
  readonly #threads: Thread[] = []
  readonly #level: number
  #failure: Error | undefined

  constructor(level: number) {
    this.#level = level
  }

  compress(content: Parcel): Promise<Parcel> {
    return new Promise((resolve, reject) => {
      if (this.#failure) throw this.#failure
      const [idlest] = this.#threads.toSorted((a, b) => a.waiting.length - b.waiting.length)
      const thread =
        idlest && (idlest.waiting.length === 0 || this.#threads.length === this.size) ? idlest : this.#start()
      thread.waiting.push({ resolve, reject })
      thread.worker.postMessage(content, [content.buffer])
    })
  }

  stop(): void {
    for (const { worker } of this.#threads.splice(0)) void worker.terminate()
  }

  #start(): Thread {
    const workerData = { level: this.#level, zstd: locate('@bokuweb/zstd-wasm'), xxhash: locate('xxhash-wasm') }
    const thread: Thread = { worker: new Worker(workerSource, { eval: true, execArgv: [], workerData }), waiting: [] }
    thread.worker.on('message', (frame: Parcel) => thread.waiting.shift()?.resolve(frame))
    thread.worker.on('error', (cause: Error) => {
      this.#failure = new BuildError(`Cannot write zstd: ${cause.message}`, {
        remedy:
          'It needs WebAssembly, which --jitless in NODE_OPTIONS and a limit on virtual memory (ulimit -v) both prevent.',
        cause,
      })
      for (const { reject } of thread.waiting.splice(0)) reject(this.#failure)
    })
    this.#threads.push(thread)
    return thread
  }
}

/** The libraries are installed rather than bundled, since each thread loads them for itself. */
function locate(library: string): string {
  try {
    return createRequire(import.meta.url).resolve(library)
  } catch (cause) {
    throw new BuildError(`Cannot write zstd: ${library} is not installed.`, { remedy: 'Install Lading again.', cause })
  }
}
