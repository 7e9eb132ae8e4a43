// Runs on a thread of its own. Says that it is ready, and then puts each job's answer after it, in the same buffer.

import { type MessagePort, workerData } from 'node:worker_threads'
import { type DeflateJob, Encoder } from './encoder.ts'

export interface ThreadData {
  readonly port: MessagePort
  readonly module: object | undefined
}

const { port, module } = workerData as ThreadData
const encoder = new Encoder()
if (module) encoder.load(module)

port.on('message', (job: DeflateJob) => {
  port.postMessage(encoder.run(job, new Uint8Array(job.bytes.buffer, job.bytes.length)))
})
port.postMessage(null)
