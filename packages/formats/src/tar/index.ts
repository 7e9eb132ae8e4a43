import { gzipSink } from '../deflate/index.ts'
import type { Entry, WriteOptions } from '../entry.ts'
import { writeAtomically } from '../io/atomic.ts'
import type { ByteSink } from '../io/sink.ts'
import { xzSink } from '../xz/index.ts'
import { zstdSink } from '../zstd/index.ts'
import type { Codec, TarballOptions, TarOptions } from './options.ts'

export type * from './options.ts'

const SINKS = { gzip: gzipSink, xz: xzSink, zstd: zstdSink }

/** Writes a whole uncompressed tar archive to `sink`, in the order given. The sink stays open. */
export async function writeTar(entries: readonly Entry[], sink: ByteSink, options: TarOptions): Promise<void> {
  return (await import('./writer.ts')).writeTar(entries, sink, options)
}

/** Compresses into `output` all that `fill` writes to its sink, and ends or destroys the compressor. */
export async function writeCompressed<T>(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level' | 'cacheDirectory' | 'signal' | 'warn'> & {
    readonly codec: Codec
  },
  fill: (sink: ByteSink) => Promise<T>,
): Promise<T> {
  const sink = await SINKS[options.codec](output, options)
  try {
    const result = await fill(sink)
    await sink.end()
    return result
  } finally {
    sink.destroy()
  }
}

/** Writes a compressed tar archive, whole or not at all. */
export function writeTarball(entries: readonly Entry[], file: string, options: TarballOptions): Promise<void> {
  const fill = (sink: ByteSink): Promise<void> => writeTar(entries, sink, options)
  return writeAtomically(file, (output) => writeCompressed(output, options, fill), options)
}

/** Copies files out of a gzipped tar archive. `destinations` has a path for each one that is wanted, by its name there. */
export async function copyFromTarball(tarball: string, destinations: ReadonlyMap<string, string>): Promise<void> {
  return (await import('./reader.ts')).copyFromTarball(tarball, destinations)
}
