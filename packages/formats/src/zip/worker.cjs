// Runs on a thread of its own. A message is files, each after its size; the answer has each deflated, if that is smaller.
const { parentPort, workerData } = require('node:worker_threads')
const { deflateRawSync } = require('node:zlib')

parentPort.on('message', (message) => {
  const bytes = Buffer.from(message.buffer, 0, message.length)
  let end = 0
  for (let at = 0; at < bytes.length; ) {
    const size = bytes.readUInt32LE(at)
    const file = bytes.subarray(at + 4, at + 4 + size)
    const deflated = deflateRawSync(file, { ...workerData.zlib, chunkSize: size + 512 })
    const body = deflated.length < size ? deflated : file
    // An answer is never longer than its file, so it overwrites nothing that is still to be read.
    end = bytes.writeUInt32LE(body.length, end)
    end += body.copy(bytes, end)
    at += 4 + size
  }
  parentPort.postMessage(message.subarray(0, end), [message.buffer])
})
