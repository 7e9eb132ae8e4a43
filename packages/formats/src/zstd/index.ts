import type { WriteOptions } from '../entry.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'

/**
 * A sink that writes one Zstandard frame to `output`, compressing on all cores. Call `end` when done, `destroy` on
 * failure.
 */
export async function zstdSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level' | 'signal'>,
): Promise<CompressingSink> {
  return (await import('./sink.ts')).createZstdSink(output, options)
}
