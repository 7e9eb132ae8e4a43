import { createHash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { awaitedLater } from '../io/promises.ts'
import { copyBytes, sharedBytes } from '../io/shared-bytes.ts'
import type { ByteObserver } from '../io/sink.ts'
import { WorkerPool } from '../io/workers.ts'
import source from './stream-thread.ts?thread'

/** Below this, the hashing is done before a thread has started. */
const WORTH_A_THREAD = 32 * 1024 * 1024
const BATCH_SIZE = 1024 * 1024
const MOST_BATCHES = 6

/** The digest, in hexadecimal, of all that `feed` shows its observer. If that is to be much, another thread works it out. */
export async function digestOfStream(
  algorithm: 'md5' | 'sha256',
  { expectedSize, signal }: { readonly expectedSize: number; readonly signal?: AbortSignal },
  feed: (observer: ByteObserver) => Promise<unknown>,
): Promise<string> {
  if (expectedSize < WORTH_A_THREAD || availableParallelism() < 2) {
    const hash = createHash(algorithm)
    await feed(hash)
    return hash.digest('hex')
  }
  const script = { purpose: 'hash', source, settings: { algorithm } }
  const pool = new WorkerPool(script, { threads: 1, depth: MOST_BATCHES }, signal)
  const sent: Promise<Uint8Array>[] = []
  let batch = sharedBytes(BATCH_SIZE)
  let length = 0
  async function update(bytes: Uint8Array): Promise<void> {
    for (let rest = bytes; rest.length > 0; ) {
      const part = rest.subarray(0, BATCH_SIZE - length)
      copyBytes(part, batch, length)
      length += part.length
      rest = rest.subarray(part.length)
      if (length < BATCH_SIZE) break
      sent.push(awaitedLater(pool.run(batch)))
      batch = (sent.length === MOST_BATCHES && (await sent.shift())) || sharedBytes(BATCH_SIZE)
      length = 0
    }
  }
  try {
    await feed({ update })
    if (length > 0) await pool.run(batch.subarray(0, length))
    return Buffer.from(await pool.run(new Uint8Array(0))).toString('hex')
  } finally {
    pool.stop()
  }
}
