// Runs on a thread of its own. Compresses what it is sent as a frame, which it puts after that in the same buffer.
const { dirname, join } = require('node:path')
const { parentPort, workerData } = require('node:worker_threads')
// The library's own `compress` leaves a copy of each frame to the garbage collector, which comes late on a quiet thread.
const load = require(join(dirname(workerData.library), 'wasm-zstd.js'))

const { level, levelIfCompressed } = workerData
const SAMPLES = 32
const SAMPLE_SIZE = 4096
/** Jars shrink by less than this share, and text by much more. */
const LEAST_SAVING = 0.15

/** As `copyBytes` in io/shared-bytes.ts: `set` goes byte by byte where either side is shared. */
function copy(source, buffer, at) {
  return Buffer.from(buffer, at, source.length).fill(source)
}

function looksCompressed(compress, size) {
  if (size < 8 * SAMPLES * SAMPLE_SIZE) return false
  let saved = 0
  for (let index = 0; index < SAMPLES; index++) {
    saved += SAMPLE_SIZE - compress(index * Math.floor(size / SAMPLES), SAMPLE_SIZE, levelIfCompressed)
    if (saved > LEAST_SAVING * SAMPLES * SAMPLE_SIZE) return false
  }
  return true
}

load().then((zstd) => {
  parentPort.on('message', (content) => {
    const room = zstd._compressBound(content.length)
    const from = zstd._malloc(content.length + room)
    const to = from + content.length
    function compress(start, length, level) {
      const size = zstd._compress(to, room, from + start, length, level)
      if (size < 0) throw new Error('the compressor failed')
      return size
    }
    if (from === 0) throw new Error('there is too little memory')
    copy(content, zstd.HEAPU8.buffer, from)
    const hurries = levelIfCompressed !== level && looksCompressed(compress, content.length)
    const size = compress(0, content.length, hurries ? levelIfCompressed : level)
    const frame = copy(zstd.HEAPU8.subarray(to, to + size), content.buffer, content.length)
    zstd._free(from)
    parentPort.postMessage(frame)
  })
})
