import { createHash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { awaitedLater } from '../io/promises.ts'
import { copyBytes, sharedBytes } from '../io/shared-bytes.ts'
import type { ByteObserver } from '../io/sink.ts'
import { WorkerPool } from '../io/workers.ts'
import { type Algorithm, LABEL_SIZE, labelOf } from './stream-message.ts'
import source from './stream-thread.ts?thread'

/** Below this, the hashing is done before a thread has started. */
const WORTH_A_THREAD = 32 * 1024 * 1024
const BATCH_SIZE = 1024 * 1024
const MOST_BATCHES = 6

interface Hasher {
  readonly thread: WorkerPool
  streams: number
}

/** A thread takes as long to start as 40 MB to hash, so they are kept, and there are no more than the cores can run. */
let hashers: Hasher[] = []
let lastStream = 0

function leastBusyHasher(): Hasher {
  hashers = hashers.filter(({ thread }) => !thread.hasFailed).sort((a, b) => a.streams - b.streams)
  const [idlest] = hashers
  if (idlest && (idlest.streams === 0 || hashers.length >= availableParallelism() - 1)) return idlest
  const size = { threads: 1, depth: Number.POSITIVE_INFINITY }
  const hasher = { thread: new WorkerPool({ purpose: 'hash', source, settings: {} }, size), streams: 0 }
  hashers.push(hasher)
  return hasher
}

/** The digest, in hexadecimal, of all that `feed` shows its observer. If that is to be much, another thread works it out. */
export async function digestOfStream(
  algorithm: Algorithm,
  expectedSize: number,
  feed: (observer: ByteObserver) => Promise<unknown>,
): Promise<string> {
  if (expectedSize < WORTH_A_THREAD || availableParallelism() < 2) {
    const hash = createHash(algorithm)
    await feed(hash)
    return hash.digest('hex')
  }
  const hasher = leastBusyHasher()
  const label = labelOf(++lastStream, algorithm)
  const newBatch = (): Uint8Array => {
    const batch = sharedBytes(BATCH_SIZE)
    batch.set(label)
    return batch
  }
  const send = (message: Uint8Array): Promise<Uint8Array> => awaitedLater(hasher.thread.run(message))
  const sent: Promise<Uint8Array>[] = []
  let batch = newBatch()
  let length = LABEL_SIZE
  async function update(bytes: Uint8Array): Promise<void> {
    for (let rest = bytes; rest.length > 0; ) {
      const part = rest.subarray(0, BATCH_SIZE - length)
      copyBytes(part, batch, length)
      length += part.length
      rest = rest.subarray(part.length)
      if (length < BATCH_SIZE) break
      sent.push(send(batch))
      batch = (sent.length === MOST_BATCHES && (await sent.shift())) || newBatch()
      length = LABEL_SIZE
    }
  }
  let digest: Promise<Uint8Array>
  hasher.streams++
  try {
    await feed({ update })
    if (length > LABEL_SIZE) send(batch.subarray(0, length))
  } finally {
    hasher.streams--
    digest = send(label)
  }
  return Buffer.from(await digest).toString('hex')
}
