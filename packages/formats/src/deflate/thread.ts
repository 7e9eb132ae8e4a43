// Runs on a thread of its own. Says that it is ready, and then overwrites each job with its answer.

import { type MessagePort, workerData } from 'node:worker_threads'
import { copyBytes } from '../io/shared-bytes.ts'
import { type Batch, type DeflateJob, Encoder, LARGEST_JOB, roomFor } from './encoder.ts'

export interface ThreadData {
  readonly port: MessagePort
}

const { port } = workerData as ThreadData
const encoder = new Encoder()
const room = new Uint8Array(roomFor(LARGEST_JOB))

function answerTo(job: DeflateJob): Batch {
  const { bytes, sizes } = encoder.run(job, room)
  const place = new Uint8Array(job.bytes.buffer, job.bytes.byteOffset, roomFor(job.bytes.length))
  copyBytes(bytes, place)
  return { bytes: place.subarray(0, bytes.length), sizes }
}

port.on('message', (message: DeflateJob | { readonly module: object }) => {
  try {
    if ('module' in message) encoder.load(message.module)
    else port.postMessage(answerTo(message))
  } catch {
    // Answers are matched by their order, and a script that NODE_OPTIONS preloads may keep a throw from ending the thread.
    process.exit(1)
  }
})
port.postMessage(null)
