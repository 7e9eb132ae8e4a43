import { statSync } from 'node:fs'
import { type FileEntry, memoryFile, stampOf, type WriteOptions, withParents } from '../entry.ts'
import { writeAtomically } from '../io/atomic.ts'
import { writeTar } from '../tar/index.ts'
import { blobPath, descriptorOf } from './digest.ts'
import { distinct, layerFiles } from './layer-files.ts'
import { inParallel } from './parallel.ts'
import { formatReference, parseReference } from './reference.ts'
import { type Image, type ImageLayer, MEDIA_TYPES, type RegistryOptions } from './types.ts'

export type ArchiveOptions = RegistryOptions & Pick<WriteOptions, 'mtime' | 'onProgress'>

/** An OCI layout in a tar, with the manifest.json that Docker's older image store reads instead. */
export async function writeImageArchive(
  image: Image,
  names: readonly string[],
  file: string,
  options: ArchiveOptions,
): Promise<void> {
  const fileOf = layerFiles(options)
  const layers = distinct(image.platforms.flatMap((one) => one.layers))
  const documents = distinct([image.root, ...image.platforms.flatMap(({ manifest, config }) => [manifest, config])])
  // podman refuses a layout with several entries, and then takes the first platform of manifest.json for its own.
  const indexed = image.platforms.length > 1 ? names.slice(0, 1) : names
  if (indexed.length < names.length) {
    options.log.warn(
      `With several platforms, podman and containerd load the tar as ${names[0]} alone. Tag it as ${names.slice(1).join(' and ')} there, or publish it.`,
    )
  }
  const entries = withParents([
    memoryFile('oci-layout', JSON.stringify({ imageLayoutVersion: '1.0.0' })),
    memoryFile('index.json', JSON.stringify(layoutIndex(image, indexed))),
    memoryFile('manifest.json', JSON.stringify(dockerManifest(image, names))),
    ...documents.map(({ digest, text }) => memoryFile(blobPath(digest), text)),
    ...(await inParallel(layers, async (layer) => layerEntry(layer, await fileOf(layer)))),
  ])
  await writeAtomically(file, (output) => writeTar(entries, output, options), options)
}

/** The stamp from when it was written exposes a layer that another build has replaced since. */
function layerEntry({ digest, size, source }: ImageLayer, file: string): FileEntry {
  const stamp = source.kind === 'file' ? source.stamp : stampOf(statSync(file))
  return { ...memoryFile(blobPath(digest), ''), size, content: { kind: 'disk', file, stamp } }
}

/** Podman takes the whole name from the first annotation; Docker and containerd take it from the second. */
function layoutIndex({ root }: Image, names: readonly string[]): object {
  const manifests = names.map((name) => ({
    ...descriptorOf(root),
    annotations: {
      'org.opencontainers.image.ref.name': name,
      'io.containerd.image.name': formatReference(parseReference(name)),
    },
  }))
  return { schemaVersion: 2, mediaType: MEDIA_TYPES.index, manifests }
}

/** This format has no index, so it holds the first platform. */
function dockerManifest({ platforms }: Image, names: readonly string[]): object {
  return platforms.slice(0, 1).map(({ config, layers }) => ({
    Config: blobPath(config.digest),
    RepoTags: names,
    Layers: layers.map(({ digest }) => blobPath(digest)),
  }))
}
