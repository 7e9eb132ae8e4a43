// Runs on a thread of its own. Hashes each message and gives it back, and answers an empty one with the digest.

import { createHash } from 'node:crypto'
import { parentPort, workerData } from 'node:worker_threads'

const hash = createHash(workerData.algorithm)

parentPort?.on('message', (bytes: Uint8Array) => {
  hash.update(bytes)
  parentPort?.postMessage(bytes.length > 0 ? bytes : Uint8Array.from(hash.digest()))
})
