import { BuildError } from '@lading/common'
import { formatPlatform, type ImagePlatform, samePlatform } from '../platform.ts'
import { type BaseImage, type BaseLocation, MEDIA_TYPES } from '../types.ts'
import { configSchema, manifestOrIndexSchema, parseDocument } from './documents.ts'
import type { BaseSource } from './source.ts'

const LAYER_TYPES: Readonly<Record<string, string>> = {
  [MEDIA_TYPES.tar]: MEDIA_TYPES.tar,
  [MEDIA_TYPES.gzip]: MEDIA_TYPES.gzip,
  [MEDIA_TYPES.zstd]: MEDIA_TYPES.zstd,
  [MEDIA_TYPES.dockerTar]: MEDIA_TYPES.tar,
  [MEDIA_TYPES.dockerGzip]: MEDIA_TYPES.gzip,
  'application/vnd.docker.image.rootfs.diff.tar.zstd': MEDIA_TYPES.zstd,
}

export function emptyBase(platform: ImagePlatform): BaseImage {
  return { platform, config: {}, history: [], layers: [], labels: {} }
}

/** Goes from `digest`, through any indexes, to the image for `platform`. */
export async function resolveBase(
  source: BaseSource,
  location: BaseLocation,
  digest: string,
  platform: ImagePlatform,
): Promise<BaseImage> {
  const text = await source.document('manifests', digest)
  const manifest = parseDocument(manifestOrIndexSchema, text, `The manifest of ${source.name}`)
  if ('manifests' in manifest) {
    const { manifests } = manifest
    const chosen =
      manifests.find((one) => one.platform && samePlatform(one.platform, platform)) ??
      manifests.find((one) => !one.platform)
    if (chosen) return resolveBase(source, location, chosen.digest, platform)
    throw lacksPlatform(
      source,
      platform,
      manifests.flatMap((one) => one.platform ?? []),
    )
  }

  const configText = await source.document('blobs', manifest.config.digest)
  const { os, architecture, variant, ...image } = parseDocument(
    configSchema,
    configText,
    `The config of ${source.name}`,
  )
  // A config often leaves out the variant that its index gives.
  const actual = { os, architecture, variant: variant ?? platform.variant }
  if (!samePlatform(actual, platform)) throw lacksPlatform(source, platform, [{ os, architecture, variant }])

  const [descriptors, diffIds] = [manifest.layers ?? [], image.rootfs.diff_ids ?? []]
  if (descriptors.length !== diffIds.length) throw unusable(source, 'its manifest and its config list different layers')
  const layers = descriptors.map((layer, index) => {
    const mediaType = LAYER_TYPES[layer.mediaType]
    if (!mediaType) throw unusable(source, `it has a layer of type ${layer.mediaType}`)
    return { ...layer, mediaType, diffId: diffIds[index] as string, source: location }
  })
  // Tools pair the history with the layers, so one that does not account for them would mislabel those added next.
  const isComplete = image.history?.filter((step) => !step.empty_layer).length === layers.length
  return {
    platform: actual,
    config: image.config ?? {},
    history: isComplete ? (image.history ?? []) : layers.map(() => ({ comment: 'base image' })),
    layers,
    labels: {
      'org.opencontainers.image.base.digest': digest,
      // A directory's path would make the image depend on where it was built.
      ...(location.kind === 'registry' && { 'org.opencontainers.image.base.name': nameOf(source) }),
    },
  }
}

/** Without the digest, so that pinning a tag to what it names leaves the image as it was. */
function nameOf(source: BaseSource): string {
  return source.name.replace(/@.*/, '')
}

function lacksPlatform(source: BaseSource, wanted: ImagePlatform, offered: readonly ImagePlatform[]): BuildError {
  // Attestations are listed as unknown/unknown.
  const names = new Set(offered.filter(({ os }) => os !== 'unknown').map(formatPlatform))
  return new BuildError(
    `The base image ${source.name} is not for ${formatPlatform(wanted)}. It has: ${[...names].join(', ') || 'nothing'}.`,
    { remedy: 'Choose from those with dockerPlatforms, or set another dockerBaseImage.' },
  )
}

export function unusable(source: BaseSource, reason: string): BuildError {
  return new BuildError(`${source.name} cannot be a base image: ${reason}.`, { remedy: 'Set another dockerBaseImage.' })
}
