import { createHash } from 'node:crypto'
import { availableParallelism } from 'node:os'
import { type Entry, totalSizeOf, type WriteOptions } from '../entry.ts'
import { awaitedLater } from '../io/promises.ts'
import { type ByteSink, observedSink } from '../io/sink.ts'
import { WorkerPool } from '../io/workers.ts'
import source from './stream-worker.cjs?raw'

/** Below this, the hashing is done before a thread has started. */
const WORTH_A_THREAD = 32 * 1024 * 1024
const BATCH_SIZE = 1024 * 1024
const MOST_BATCHES = 8

type Batch = Uint8Array<ArrayBuffer>

/** The SHA-256, in hexadecimal, of all that `fill` writes to `output`. For large `entries` another thread works it out. */
export async function sha256OfWritten(
  output: ByteSink,
  { entries, signal }: Pick<WriteOptions, 'signal'> & { readonly entries: readonly Entry[] },
  fill: (sink: ByteSink) => Promise<unknown>,
): Promise<string> {
  if (totalSizeOf(entries) < WORTH_A_THREAD || availableParallelism() < 2) {
    const hash = createHash('sha256')
    await fill(observedSink(output, hash))
    return hash.digest('hex')
  }
  const pool = new WorkerPool({ purpose: 'hash', source, settings: {} }, { threads: 1, depth: MOST_BATCHES }, signal)
  const sent: Promise<Batch>[] = []
  let batch: Batch = new Uint8Array(BATCH_SIZE)
  let length = 0
  async function write(bytes: Uint8Array): Promise<void> {
    for (let rest = bytes; rest.length > 0; ) {
      const part = rest.subarray(0, BATCH_SIZE - length)
      batch.set(part, length)
      length += part.length
      rest = rest.subarray(part.length)
      if (length < BATCH_SIZE) break
      await output.write(batch)
      sent.push(awaitedLater(pool.run(batch)))
      batch = (sent.length === MOST_BATCHES && (await sent.shift())) || new Uint8Array(BATCH_SIZE)
      length = 0
    }
  }
  try {
    await fill({ write })
    await output.write(batch.subarray(0, length))
    if (length > 0) await pool.run(batch.subarray(0, length))
    return Buffer.from(await pool.run(new Uint8Array(0))).toString('hex')
  } finally {
    pool.stop()
  }
}
