import { statSync } from 'node:fs'
import { digestOfStream } from '../digests/stream-digest.ts'
import { type Entry, stampOf, totalSizeOf } from '../entry.ts'
import { writeAtomically } from '../io/atomic.ts'
import { type ByteSink, observedSink } from '../io/sink.ts'
import { type TarOwner, writeCompressed, writeTar } from '../tar/index.ts'
import { numberOf } from './owner.ts'
import { type ImageLayer, type LayerOptions, MEDIA_TYPES } from './types.ts'

export async function writeLayer(entries: readonly Entry[], file: string, options: LayerOptions): Promise<ImageLayer> {
  const { codec = 'gzip' } = options
  const size = totalSizeOf(entries)
  let diffId = ''
  const compress = async (output: ByteSink): Promise<void> => {
    diffId = await writeCompressed(output, { ...options, codec }, (sink) =>
      digestOfStream('sha256', size, (plain) =>
        writeTar(entries, observedSink(sink, plain), { ...options, owner: numericOwner }),
      ),
    )
  }
  const digest = await writeAtomically(
    file,
    (output) => digestOfStream('sha256', size, (compressed) => compress(observedSink(output, compressed))),
    options,
  )
  const stats = statSync(file)
  return {
    mediaType: MEDIA_TYPES[codec],
    digest: `sha256:${digest}`,
    size: stats.size,
    diffId: `sha256:${diffId}`,
    source: { kind: 'file', file, stamp: stampOf(stats) },
  }
}

/** No names: a tool that unpacks the layer would look them up on its own host. */
function numericOwner({ user, group }: Entry): TarOwner {
  return { user: '', group: '', uid: numberOf(user), gid: numberOf(group) }
}
