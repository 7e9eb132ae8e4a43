// Runs on a thread of its own. Hashes each message and gives it back, and answers a stream's last with the digest.

import { createHash, type Hash } from 'node:crypto'
import { parentPort } from 'node:worker_threads'
import { LABEL_SIZE, readLabel } from './stream-message.ts'

const hashes = new Map<number, Hash>()

parentPort?.on('message', (message: Uint8Array) => {
  const { stream, algorithm } = readLabel(message)
  const hash = (hashes.get(stream) ?? createHash(algorithm)).update(message.subarray(LABEL_SIZE))
  const goesOn = message.length > LABEL_SIZE
  if (goesOn) hashes.set(stream, hash)
  else hashes.delete(stream)
  parentPort?.postMessage(goesOn ? message : Uint8Array.from(hash.digest()))
})
