// Runs on a thread of its own. Hashes each message and gives it back, and answers an empty one with the digest.
const { createHash } = require('node:crypto')
const { parentPort } = require('node:worker_threads')

const hash = createHash('sha256')

parentPort.on('message', (bytes) => {
  hash.update(bytes)
  const answer = bytes.length > 0 ? bytes : Uint8Array.from(hash.digest())
  parentPort.postMessage(answer, [answer.buffer])
})
