import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { type Entry, stampOf } from '../entry.ts'
import { writeAtomically } from '../io/atomic.ts'
import { observedSink } from '../io/sink.ts'
import { type TarOwner, writeCompressed, writeTar } from '../tar/index.ts'
import { finishDigest } from './digest.ts'
import { type ImageLayer, type LayerOptions, MEDIA_TYPES } from './types.ts'

export async function writeLayer(entries: readonly Entry[], file: string, options: LayerOptions): Promise<ImageLayer> {
  const { codec = 'gzip' } = options
  const [compressed, plain] = [createHash('sha256'), createHash('sha256')]
  const size = await writeAtomically(
    file,
    async (output) => {
      await writeCompressed(observedSink(output, compressed), { ...options, codec }, (sink) =>
        writeTar(entries, observedSink(sink, plain), { ...options, owner: numericOwner }),
      )
      return output.position
    },
    options,
  )
  const [digest, diffId] = [finishDigest(compressed), finishDigest(plain)]
  return {
    mediaType: MEDIA_TYPES[codec],
    digest,
    size,
    diffId,
    source: { kind: 'file', file, stamp: stampOf(statSync(file)) },
  }
}

/** No names: a tool that unpacks the layer would look them up on its own host. */
function numericOwner({ user, group }: Entry): TarOwner {
  return { user: '', group: '', uid: Number(user), gid: Number(group) }
}
