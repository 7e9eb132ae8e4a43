// Runs on a thread of its own. Compresses what it is sent as a frame, which it puts after that in the same buffer.
const { dirname, join } = require('node:path')
const { parentPort, workerData } = require('node:worker_threads')
const { init } = require(workerData.library)
// The library's own `compress` leaves a copy of each frame to the garbage collector, which comes late on a quiet thread.
const { Module: zstd } = require(join(dirname(workerData.library), 'module.js'))

init().then(() => {
  parentPort.on('message', (content) => {
    const room = zstd._ZSTD_compressBound(content.length)
    const from = zstd._malloc(content.length + room)
    if (from === 0) throw new Error('there is too little memory')
    const to = from + content.length
    zstd.HEAPU8.set(content, from)
    const size = zstd._ZSTD_compress(to, room, from, content.length, workerData.level)
    if (size < 0) throw new Error(`the compressor gave error ${-size}`)
    const frame = new Uint8Array(content.buffer, content.length, size)
    frame.set(zstd.HEAPU8.subarray(to, to + size))
    zstd._free(from)
    parentPort.postMessage(frame, [frame.buffer])
  })
})
