// Runs on a thread of its own. Is lent a buffer, compresses its first `length` bytes, and returns it with the frame.
const { parentPort, workerData } = require('node:worker_threads')
const zstd = require(workerData.zstd)
const loadXxhash = require(workerData.xxhash)

const DESCRIPTOR_AT = 4
const HAS_CHECKSUM = 0b100

Promise.all([loadXxhash(), zstd.init()]).then(([xxhash]) => {
  parentPort.on('message', ({ buffer, length }) => {
    const bytes = Buffer.from(buffer)
    const content = bytes.subarray(0, length)
    // The library writes no checksum, and without one a damaged package would install.
    const checksum = Number(BigInt.asUintN(32, xxhash.h64Raw(content)))
    const frame = zstd.compress(content, workerData.level)
    bytes.set(frame)
    bytes[DESCRIPTOR_AT] |= HAS_CHECKSUM
    parentPort.postMessage({ buffer, length: bytes.writeUInt32LE(checksum, frame.length) }, [buffer])
  })
})
