import { crc32 } from 'node:zlib'
import ownCode from '../../wasm/deflate/index.ts?assembled'
import type { WriteOptions } from '../entry.ts'
import { affordableInstances } from '../io/threads.ts'
import { Crew } from './crew.ts'
import { type Batch, type DeflateJob, Encoder, MEMORY_LEVEL, type Method } from './encoder.ts'

export type DeflateOptions = Pick<WriteOptions, 'compression' | 'level' | 'cacheDirectory' | 'warn'>

const encoder = new Encoder()
let crew: Crew | undefined
let loading: { readonly failure?: string } | undefined

/** zlib's level for these options. */
export function levelOf({ level, compression }: DeflateOptions): number {
  return compression === 'none' ? 0 : (level ?? (compression === 'auto' ? 5 : 6))
}

export function methodOf(options: DeflateOptions): Method {
  if (options.compression !== 'auto' || options.level !== undefined) return levelOf(options)
  loading ??= load()
  const { failure } = loading
  if (failure === undefined) return 'own'
  options.warn?.(
    `WebAssembly cannot run here (${failure}), so zlib compresses instead. The package works, but its bytes differ from those built elsewhere. Take --jitless out of NODE_OPTIONS, or lift ulimit -v.`,
  )
  return levelOf(options)
}

/** All that decides a method's bytes, since a cache must never show in them. */
export function identityOf(method: Method): string {
  return method === 'own'
    ? `own ${crc32(ownCode)}`
    : `zlib ${process.versions.zlib} ${process.arch} ${method} ${MEMORY_LEVEL}`
}

export function deflate(job: DeflateJob): Promise<Batch> {
  crew ??= new Crew(encoder)
  return crew.deflate(job)
}

export function crcOf(run: Uint8Array): number {
  return encoder.crcOf(run)
}

function load(): { readonly failure?: string } {
  if (affordableInstances() === 0) return { failure: 'ulimit -v leaves too little room' }
  try {
    encoder.load(Buffer.from(ownCode, 'base64'))
    return {}
  } catch (error) {
    return { failure: (error as Error).message }
  }
}
