import { listLayer } from './base/listing.ts'
import { emptyBase, resolveBase } from './base/resolve.ts'
import { openBase } from './base/source.ts'
import { FileTree } from './base/tree.ts'
import { locateEntrypoint, variableOf, withHome } from './entrypoint.ts'
import { fitLayers } from './fit.ts'
import { inParallel } from './parallel.ts'
import type { ImagePlatform } from './platform.ts'
import type { BaseFacts, BaseImage, BaseLocation, ImagePlan, ImageSpec, RegistryOptions } from './types.ts'

interface ListedBase {
  readonly base: BaseImage
  readonly files: FileTree
}

export async function planImages(
  spec: ImageSpec,
  location: BaseLocation | null,
  platforms: readonly ImagePlatform[],
  options: RegistryOptions,
): Promise<ImagePlan[]> {
  return (await listBases(location, platforms, options)).map((listed) => planOn(listed, spec, options.log))
}

export async function inspectBase(
  spec: ImageSpec,
  location: BaseLocation | null,
  platform: ImagePlatform,
  options: RegistryOptions,
): Promise<BaseFacts> {
  const [{ base, files }] = (await listBases(location, [platform], options)) as [ListedBase]
  const directories = spec.layers
    .flatMap(({ entries }) => entries.filter((entry) => entry.type === 'directory' && entry.implied))
    .map(({ path }) => path)
    .filter((path) => files.get(files.follow(path))?.type === 'directory')
  // What the base lacks, a RUN step may bring.
  const { entrypoint } = planOn({ base, files }, spec, { ...options.log, warn: options.log.debug }).spec
  return { config: base.config, housesUser: housesUser(files, spec), directories, program: entrypoint?.[0] }
}

async function listBases(
  location: BaseLocation | null,
  platforms: readonly ImagePlatform[],
  options: RegistryOptions,
): Promise<ListedBase[]> {
  if (location === null) return platforms.map((platform) => ({ base: emptyBase(platform), files: new FileTree() }))
  const source = openBase(location, options)
  // Once for all platforms, in case the tag moves meanwhile.
  const root = await source.root()
  const bases = await inParallel(platforms, (platform) => resolveBase(source, location, root, platform))
  const all: ListedBase[] = []
  for (const base of bases) {
    const listed = await inParallel(base.layers, async (layer) => ({
      layer,
      ...(await listLayer(layer, source, options)),
    }))
    const files = new FileTree()
    for (const { listing } of listed) files.apply(listing)
    all.push({ base: { ...base, layers: listed.map(({ layer, mediaType }) => ({ ...layer, mediaType })) }, files })
  }
  return all
}

function housesUser(files: FileTree, { user }: ImageSpec): boolean {
  const passwd = files.get(files.follow('etc/passwd'))
  return passwd?.type === 'file' && passwd.uids?.includes(Number.parseInt(user, 10)) === true
}

/** Adds the spec's own to `files`. */
function planOn({ base, files }: ListedBase, spec: ImageSpec, log: RegistryOptions['log']): ImagePlan {
  const layers = fitLayers(spec.layers, files)
  files.cover(layers.map(({ entries }) => entries))
  const lacking = files.lacking(spec.libraries ?? [])
  if (lacking.length > 0) {
    log.warn(
      `The image has no ${lacking.join(', ')}, so any part of the app that loads one will fail. Set a dockerBaseImage that has them. If the app does without, take them out of the libraries of packageNeeds.`,
    )
  }
  const housed = housesUser(files, spec) ? spec : withHome(spec, base)
  const defaults = Object.entries(housed.defaultEnv ?? {}).filter(([name]) => !variableOf(base, name))
  const env = { ...Object.fromEntries(defaults), ...housed.env }
  return { base, spec: { ...spec, layers, env, entrypoint: locateEntrypoint(housed, base, files, log) } }
}
