// Runs on a thread of its own. Gives what it is sent to 7-Zip as /data, in a file system in memory, and answers with
// the file that the command leaves in /to, or with no bytes if the command fails.
const { on } = require('node:events')
const { parentPort, workerData } = require('node:worker_threads')
const loadSevenZip = require(workerData.library)

/** Each run leaves its arguments on a small stack, which nothing guards. */
const RUNS_PER_INSTANCE = 16

async function load() {
  const quiet = () => undefined
  const sevenZip = await loadSevenZip({ print: quiet, printErr: quiet, stdin: () => null })
  sevenZip.FS.mkdir('/to')
  return sevenZip
}

function run({ FS, callMain }, bytes) {
  FS.writeFile('/data', bytes, { canOwn: true })
  const status = callMain([...workerData.command])
  FS.unlink('/data')
  const name = FS.readdir('/to').find((each) => !each.startsWith('.'))
  if (!name) return bytes.subarray(bytes.length)
  const file = `/to/${name}`
  const size = status === 0 ? FS.stat(file).size : 0
  const fits = bytes.length + size <= bytes.buffer.byteLength
  const answer = fits ? new Uint8Array(bytes.buffer, bytes.length, size) : new Uint8Array(size)
  const stream = FS.open(file, 'r')
  FS.read(stream, answer, 0, size, 0)
  FS.close(stream)
  FS.unlink(file)
  return answer
}

async function serve() {
  let sevenZip = await load()
  let runs = 0
  for await (const [bytes] of on(parentPort, 'message')) {
    const answer = run(sevenZip, bytes)
    parentPort.postMessage(answer, [answer.buffer])
    if (++runs % RUNS_PER_INSTANCE === 0) sevenZip = await load()
  }
}

serve()
