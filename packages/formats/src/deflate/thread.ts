// Runs on a thread of its own. Says that it is ready, and then puts each job's answer after it, in the same buffer.

import { type MessagePort, workerData } from 'node:worker_threads'
import { type DeflateJob, Encoder } from './encoder.ts'

export interface ThreadData {
  readonly port: MessagePort
}

const { port } = workerData as ThreadData
const encoder = new Encoder()

port.on('message', (message: DeflateJob | { readonly module: object }) => {
  try {
    if ('module' in message) encoder.load(message.module)
    else port.postMessage(encoder.run(message, new Uint8Array(message.bytes.buffer, message.bytes.length)))
  } catch {
    // Answers are matched by their order, and a script that NODE_OPTIONS preloads may keep a throw from ending the thread.
    process.exit(1)
  }
})
port.postMessage(null)
