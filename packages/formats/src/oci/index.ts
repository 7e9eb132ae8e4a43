import type { Entry } from '../entry.ts'
import type { ArchiveOptions } from './archive.ts'
import type { ImagePlatform } from './platform.ts'
import type {
  BaseFacts,
  BaseLocation,
  Image,
  ImageLayer,
  ImagePlan,
  ImageSpec,
  LayerOptions,
  RegistryOptions,
} from './types.ts'

export { entryAt, parentOf } from '../entry.ts'
export { dockerfileCommands, dockerfileContext, guessesHome } from './dockerfile.ts'
export { variableOf as baseVariable } from './entrypoint.ts'
export { formatPlatform, type ImagePlatform, samePlatform } from './platform.ts'
export { DOCKER_HUB, legalName, legalTag, parseReference, REGISTRY_HOST, referenceComplaint } from './reference.ts'
export type {
  BaseFacts,
  BaseImage,
  BaseLocation,
  Image,
  ImageLayer,
  ImageSpec,
  LayerContents,
  RegistryOptions,
} from './types.ts'

/** Finds each platform's base, null for none, and fits the spec to it. */
export async function planImages(
  spec: ImageSpec,
  base: BaseLocation | null,
  platforms: readonly ImagePlatform[],
  options: RegistryOptions,
): Promise<ImagePlan[]> {
  return (await import('./plan.ts')).planImages(spec, base, platforms, options)
}

export async function inspectBase(
  spec: ImageSpec,
  base: BaseLocation | null,
  platform: ImagePlatform,
  options: RegistryOptions,
): Promise<BaseFacts> {
  return (await import('./plan.ts')).inspectBase(spec, base, platform, options)
}

/** Writes one layer of a plan as a compressed tar, in gzip by default. */
export async function writeLayer(entries: readonly Entry[], file: string, options: LayerOptions): Promise<ImageLayer> {
  return (await import('./layer.ts')).writeLayer(entries, file, options)
}

/** Makes the configs, the manifests and, for several platforms, the index. */
export async function assembleImage(
  plans: readonly ImagePlan[],
  written: readonly (readonly ImageLayer[])[],
  created: string,
): Promise<Image> {
  return (await import('./image.ts')).assembleImage(plans, written, created)
}

export async function withDockerTypes(image: Image): Promise<Image> {
  return (await import('./image.ts')).withDockerTypes(image)
}

/** One platform of a base, as an image of its own. */
export async function baseAsImage(
  base: BaseLocation,
  platform: ImagePlatform,
  options: RegistryOptions,
): Promise<Image> {
  const source = (await import('./base/source.ts')).openBase(base, options)
  const resolved = await (await import('./base/resolve.ts')).resolveBase(source, base, await source.root(), platform)
  return (await import('./image.ts')).imageOfBase(resolved)
}

/** Writes a tar that `docker load`, podman and skopeo read. */
export async function writeImageArchive(
  image: Image,
  names: readonly string[],
  file: string,
  options: ArchiveOptions,
): Promise<void> {
  return (await import('./archive.ts')).writeImageArchive(image, names, file, options)
}

export async function pushImage(image: Image, names: readonly string[], options: RegistryOptions): Promise<void> {
  return (await import('./push.ts')).pushImage(image, names, options)
}
