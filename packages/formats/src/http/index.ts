// Import it with `await import()`: it loads Node's HTTP and TLS.

export { HttpError, type HttpOptions, withRetries } from './failure.ts'
export { isLoopback } from './loopback.ts'
export { type Body, chunksOf, type Reply, type Request, readBody, Transport } from './transport.ts'
