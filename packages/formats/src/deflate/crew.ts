import { MessageChannel, type MessagePort, receiveMessageOnPort, type Worker } from 'node:worker_threads'
import { copyBytes, sharedBytes } from '../io/shared-bytes.ts'
import { affordableInstances, affordableThreads, startThread } from '../io/threads.ts'
import { type Batch, type DeflateJob, type Encoder, LARGEST_JOB, roomFor } from './encoder.ts'
import type { ThreadData } from './thread.ts'
import source from './thread.ts?thread'

const THREAD_MEMORY = 32 * 1024 * 1024
/** Less is deflated before a thread has started. */
const WORTH_A_THREAD = 2 * 1024 * 1024
/** Less is deflated before it has been sent. */
const WORTH_SENDING = 4 * 1024
/** What a thread may have waiting: enough to keep it going while the main one does a job of its own. */
const RING_SIZE = 3 * roomFor(LARGEST_JOB)
const MOST_WAITING = 12

interface Sent {
  readonly job: DeflateJob
  /** Its place in the thread's ring. */
  readonly start: number
  readonly end: number
  resolve(answer: Batch | Promise<Batch>): void
}

interface Thread {
  readonly port: MessagePort
  readonly worker: Worker
  /** Jobs are laid in it in turn, and each is overwritten with its answer. */
  readonly ring: Uint8Array
  readonly sent: Sent[]
  isReady: boolean
  hasModule: boolean
}

/**
 * Deflates on a thread for each core but one, and on the main thread whenever those have enough to do. So a small package
 * starts no thread, and one that cannot start or that fails costs only time. Idle threads do not keep the process alive.
 */
export class Crew {
  readonly #encoder: Encoder
  readonly #threads = new Set<Thread>()
  #room: Uint8Array | undefined
  /** Where no instance fits, zlib does the work, and needs none. */
  #threadsToStart = Math.min(affordableThreads(THREAD_MEMORY), affordableInstances() || Number.POSITIVE_INFINITY) - 1
  #doneSinceStart = 0

  constructor(encoder: Encoder) {
    this.#encoder = encoder
  }

  /** The job's bytes must stay as they are until the promise settles. */
  deflate(job: DeflateJob): Promise<Batch> {
    const { length } = job.bytes
    const thread = length < WORTH_SENDING ? undefined : this.#idlest(roomFor(length))
    if (thread) return this.#send(thread, job)
    this.#doneSinceStart += length
    if (this.#doneSinceStart >= WORTH_A_THREAD && this.#threadsToStart > 0) this.#start()
    return this.#doHere(job)
  }

  async #doHere(job: DeflateJob): Promise<Batch> {
    this.#room ??= new Uint8Array(roomFor(LARGEST_JOB))
    return copyOf(this.#encoder.run(job, this.#room))
  }

  #idlest(room: number): Thread | undefined {
    let idlest: Thread | undefined
    for (const thread of this.#threads) {
      // The event loop may not turn for a while.
      for (let next = receiveMessageOnPort(thread.port); next; next = receiveMessageOnPort(thread.port)) {
        this.#receive(thread, next.message)
      }
      const isFree = thread.isReady && placeIn(thread, room) !== undefined
      if (isFree && thread.sent.length < (idlest?.sent.length ?? MOST_WAITING)) idlest = thread
    }
    return idlest
  }

  #send(thread: Thread, job: DeflateJob): Promise<Batch> {
    // A thread that started for zlib's jobs may be older than the module.
    if (job.method === 'own' && !thread.hasModule) {
      thread.port.postMessage({ module: this.#encoder.module })
      thread.hasModule = true
    }
    const room = roomFor(job.bytes.length)
    const start = placeIn(thread, room) as number
    copyBytes(job.bytes, thread.ring, start)
    thread.port.postMessage({ ...job, bytes: thread.ring.subarray(start, start + job.bytes.length) })
    thread.worker.ref()
    return new Promise((resolve) => thread.sent.push({ job, start, end: start + room, resolve }))
  }

  #receive(thread: Thread, answer: Batch | null): void {
    thread.isReady = true
    const sent = answer && thread.sent.shift()
    if (!sent) return
    if (thread.sent.length === 0) thread.worker.unref()
    sent.resolve(copyOf(answer))
  }

  #start(): void {
    this.#threadsToStart--
    this.#doneSinceStart = 0
    const { port1: port, port2 } = new MessageChannel()
    const worker = tryToStart({ port: port2 })
    if (!worker) return
    const thread: Thread = { port, worker, ring: sharedBytes(RING_SIZE), sent: [], isReady: false, hasModule: false }
    port.on('message', (answer) => this.#receive(thread, answer)).unref()
    // An error is followed by the exit. If the job caused it, the main thread meets it too.
    worker.on('error', () => undefined).unref()
    worker.on('exit', () => {
      this.#threads.delete(thread)
      for (const { job, resolve } of thread.sent.splice(0)) resolve(this.#doHere(job))
    })
    this.#threads.add(thread)
  }
}

/** After the newest job, or else before the oldest. */
function placeIn({ sent }: Thread, room: number): number | undefined {
  const [oldest, newest] = [sent[0], sent.at(-1)]
  if (!oldest || !newest) return 0
  const hasWrapped = newest.start < oldest.start
  if (newest.end + room <= (hasWrapped ? oldest.start : RING_SIZE)) return newest.end
  return !hasWrapped && room <= oldest.start ? 0 : undefined
}

function tryToStart(workerData: ThreadData): Worker | undefined {
  try {
    return startThread(source, { workerData, transferList: [workerData.port] })
  } catch {
    return undefined
  }
}

function copyOf({ bytes, sizes }: Batch): Batch {
  const copy = Buffer.allocUnsafe(bytes.length)
  copyBytes(bytes, copy)
  return { bytes: copy, sizes }
}
