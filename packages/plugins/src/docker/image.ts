import { join, resolve } from 'node:path'
import {
  assembleImage,
  formatPlatform,
  type Image,
  type ImageLayer,
  type ImagePlatform,
  type LayerContents,
  planImages,
  samePlatform,
  writeLayer,
} from '@lading/formats/oci'
import {
  all,
  baseDirectory,
  type Computation,
  cached,
  compression,
  dynamic,
  from,
  hostRuntime,
  outputDirectory,
  packageTimestamp,
  validatePackage,
  writeOptions,
} from 'lading/plugin'
import { locateBase, registryOptions, warnOfWrongRuntime } from './base.ts'
import { refuseChangedCommands } from './dockerfile.ts'
import {
  dockerBaseImage,
  dockerCompression,
  dockerImageSpec,
  dockerInsecureRegistries,
  dockerPlatforms,
} from './keys.ts'
import { imagePlatform } from './platform.ts'
import { creationTime } from './spec.ts'

const outputFolder: Computation<string> = from({ baseDirectory, outputDirectory }, (values) =>
  resolve(values.baseDirectory, values.outputDirectory),
)

export const platforms: Computation<ImagePlatform[]> = from({ names: dockerPlatforms }, ({ names }) =>
  names.map(imagePlatform).filter((one, index, list) => list.findIndex((other) => samePlatform(one, other)) === index),
)

/** Never skipped as a whole, since a tag can move. Each layer is skipped by itself. */
export const buildImage: Computation<Image> = dynamic(
  {
    validatePackage,
    refuseChangedCommands,
    spec: dockerImageSpec,
    base: dockerBaseImage,
    insecure: dockerInsecureRegistries,
    needed: hostRuntime,
    created: creationTime,
    platforms,
    outputFolder,
    packageTimestamp,
    compression,
    codec: dockerCompression,
  },
  async (values, ctx) => {
    const location = locateBase(values.base)
    if (location?.kind === 'layout') await ctx.reads(join(location.directory, 'index.json'))
    const plans = await planImages(values.spec, location, values.platforms, registryOptions(values.insecure, ctx))
    if (plans[0]) await warnOfWrongRuntime(plans[0].base, values.needed, ctx)

    // A layer differs between platforms only where their bases' directories do, which is rare.
    const tasks = new Map<string, Computation<ImageLayer>>()
    const written = plans.map(({ base, spec }) => {
      const folder = join(values.outputFolder, 'layers', formatPlatform(base.platform).replaceAll('/', '-'))
      const layers = spec.layers.map((layer) => {
        const identity = plans.length > 1 ? JSON.stringify(layer, withoutBytes) : layer.name
        const file = join(folder, `${layer.name}.tar.${values.codec === 'zstd' ? 'zst' : 'gz'}`)
        const task = tasks.get(identity) ?? layerTask(layer, file, values)
        tasks.set(identity, task)
        return task
      })
      return all(...layers)
    })
    return from({ written: all(...written) }, ({ written }) => assembleImage(plans, written, values.created))
  },
)

function withoutBytes(field: string, value: unknown): unknown {
  return field === 'bytes' ? undefined : value
}

function layerTask(
  { entries }: LayerContents,
  file: string,
  { packageTimestamp, compression, codec }: Parameters<typeof writeOptions>[0] & { codec: 'gzip' | 'zstd' },
): Computation<ImageLayer> {
  const layer = from({}, () => ({ entries, packageTimestamp, compression, codec }))
  return cached(
    from({ layer }, ({ layer }, ctx) =>
      writeLayer(layer.entries, file, { ...writeOptions(layer, ctx), codec: layer.codec }),
    ),
    { outputs: [file], outputKind: 'product' },
  )
}
