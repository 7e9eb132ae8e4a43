import type { WriteOptions } from '../entry.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'

/** A sink that writes one xz stream to `output`, compressing on all cores. Call `end` when done, `destroy` on failure. */
export async function xzSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level' | 'signal'>,
): Promise<CompressingSink> {
  return (await import('./codec.ts')).createXzSink(output, options)
}

/** For what fits in memory. Undefined if `bytes` are not xz, or are damaged. */
export async function decompressXz(bytes: Uint8Array): Promise<Buffer | undefined> {
  return (await import('./codec.ts')).decompressXz(bytes)
}
