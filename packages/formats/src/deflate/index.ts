import type { ByteSink, CompressingSink } from '../io/sink.ts'
import type { DeflateOptions } from './method.ts'

/** A sink that writes one gzip member to `output`, compressing on all cores. Call `end` when done. */
export async function gzipSink(output: ByteSink, options: DeflateOptions): Promise<CompressingSink> {
  return (await import('./gzip.ts')).createGzipSink(output, options)
}
