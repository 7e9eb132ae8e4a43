import type { ImagePlatform } from '@lading/formats/oci'
import { architectureIn, type Computation, from, type ProcessorNames, spellProcessor } from 'lading/plugin'

const IMAGE_PROCESSORS: ProcessorNames = {
  format: 'an image',
  // Never the host's: the same build must give the same image everywhere.
  portable: 'amd64',
  names: {
    amd64: 'amd64',
    arm64: 'arm64',
    arm: 'arm',
    armhf: 'arm/v7',
    armel: 'arm/v5',
    i386: '386',
    mips64el: 'mips64le',
  },
  others: /^\w+$/,
}

export const defaultPlatforms: Computation<string[]> = from(
  { processor: architectureIn(IMAGE_PROCESSORS) },
  ({ processor }) => [`linux/${processor}`],
)

/** From text such as `linux/arm64/v8` or `linux/aarch64`. */
export function imagePlatform(text: string): ImagePlatform {
  const [os = '', processor = '', given] = text.split('/')
  const [architecture = '', implied] = (spellProcessor(processor, IMAGE_PROCESSORS) ?? processor).split('/')
  return { os, architecture, variant: given ?? implied }
}
