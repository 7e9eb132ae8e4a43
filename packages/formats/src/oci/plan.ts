import { type Listing, listLayer } from './base/listing.ts'
import { emptyBase, resolveBase } from './base/resolve.ts'
import { openBase } from './base/source.ts'
import { FileTree } from './base/tree.ts'
import { locateEntrypoint, variableOf, withHome } from './entrypoint.ts'
import { fitLayers } from './fit.ts'
import { inParallel } from './parallel.ts'
import type { ImagePlatform } from './platform.ts'
import type { BaseImage, BaseLocation, ImagePlan, ImageSpec, LayerContents, RegistryOptions } from './types.ts'

export async function planImages(
  spec: ImageSpec,
  location: BaseLocation | null,
  platforms: readonly ImagePlatform[],
  options: RegistryOptions,
): Promise<ImagePlan[]> {
  if (location === null) return platforms.map((platform) => planOn(emptyBase(platform), [], spec, options))
  const source = openBase(location, options)
  // Once for all platforms, in case the tag moves meanwhile.
  const root = await source.root()
  const bases = await inParallel(platforms, (platform) => resolveBase(source, location, root, platform))
  const plans: ImagePlan[] = []
  for (const base of bases) {
    const listed = await inParallel(base.layers, async (layer) => ({
      layer,
      ...(await listLayer(layer, source, options)),
    }))
    const layers = listed.map(({ layer, mediaType }) => ({ ...layer, mediaType }))
    plans.push(
      planOn(
        { ...base, layers },
        listed.map(({ listing }) => listing),
        spec,
        options,
      ),
    )
  }
  return plans
}

function planOn(base: BaseImage, listings: readonly Listing[], spec: ImageSpec, { log }: RegistryOptions): ImagePlan {
  const files = new FileTree()
  for (const listing of listings) files.apply(listing)
  const layers = fitLayers(spec.layers, files)
  for (const layer of layers) files.apply(listingOf(layer))
  const lacking = files.lacking(spec.libraries ?? [])
  if (lacking.length > 0) {
    log.warn(
      `The image has no ${lacking.join(', ')}, so any part of the app that loads one will fail. Set a dockerBaseImage that has them. If the app does without, take them out of the libraries of packageNeeds.`,
    )
  }
  const passwd = files.get(files.follow('etc/passwd'))
  const isKnown = passwd?.type === 'file' && passwd.uids?.includes(Number.parseInt(spec.user, 10))
  const housed = isKnown ? spec : withHome(spec, variableOf(base, 'HOME'))
  const defaults = Object.entries(spec.defaultEnv ?? {}).filter(([name]) => !variableOf(base, name))
  const env = { ...Object.fromEntries(defaults), ...housed.env }
  return { base, spec: { ...spec, layers, env, entrypoint: locateEntrypoint(housed, base, files, log) } }
}

function listingOf({ entries }: LayerContents): Listing {
  return entries.flatMap((entry): Listing => (entry.type === 'directory' ? [] : [[entry.path, entry]]))
}
