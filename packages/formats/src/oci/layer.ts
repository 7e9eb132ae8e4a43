import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { sha256OfWritten } from '../digests/stream-digest.ts'
import { type Entry, stampOf } from '../entry.ts'
import { writeAtomically } from '../io/atomic.ts'
import { type ByteSink, observedSink } from '../io/sink.ts'
import { type TarOwner, writeCompressed, writeTar } from '../tar/index.ts'
import { finishDigest } from './digest.ts'
import { type ImageLayer, type LayerOptions, MEDIA_TYPES } from './types.ts'

export async function writeLayer(entries: readonly Entry[], file: string, options: LayerOptions): Promise<ImageLayer> {
  const { codec = 'gzip' } = options
  const plain = createHash('sha256')
  const fill = (compressed: ByteSink): Promise<void> =>
    writeCompressed(compressed, { ...options, codec }, (sink) =>
      writeTar(entries, observedSink(sink, plain), { ...options, owner: numericOwner }),
    )
  const digest = await writeAtomically(
    file,
    (output) => sha256OfWritten(output, { ...options, entries }, fill),
    options,
  )
  const stats = statSync(file)
  return {
    mediaType: MEDIA_TYPES[codec],
    digest: `sha256:${digest}`,
    size: stats.size,
    diffId: finishDigest(plain),
    source: { kind: 'file', file, stamp: stampOf(stats) },
  }
}

/** No names: a tool that unpacks the layer would look them up on its own host. */
function numericOwner({ user, group }: Entry): TarOwner {
  return { user: '', group: '', uid: Number(user), gid: Number(group) }
}
