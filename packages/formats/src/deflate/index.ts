import type { WriteOptions } from '../entry.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'

/** A sink that writes one gzip member to `output`, compressing on all cores. Call `end` when done. */
export async function gzipSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level' | 'cacheDirectory' | 'warn'>,
): Promise<CompressingSink> {
  return (await import('./gzip.ts')).createGzipSink(output, options)
}
