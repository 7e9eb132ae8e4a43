import type { HttpOptions } from './failure.ts'
import type { Transport } from './transport.ts'

export { HttpError, type HttpOptions, withRetries } from './failure.ts'
export { isLoopback } from './loopback.ts'
export type { Body, Reply, Request, Transport } from './transport.ts'

/** A client for the server at `home`. */
export async function connect(home: URL, options: HttpOptions): Promise<Transport> {
  return new (await import('./transport.ts')).Transport(home, options)
}
