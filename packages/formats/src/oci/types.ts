import type { Entry, WriteOptions } from '../entry.ts'
import type { ImagePlatform } from './platform.ts'
import type { ImageReference } from './reference.ts'

export const MEDIA_TYPES = {
  index: 'application/vnd.oci.image.index.v1+json',
  manifest: 'application/vnd.oci.image.manifest.v1+json',
  config: 'application/vnd.oci.image.config.v1+json',
  tar: 'application/vnd.oci.image.layer.v1.tar',
  gzip: 'application/vnd.oci.image.layer.v1.tar+gzip',
  zstd: 'application/vnd.oci.image.layer.v1.tar+zstd',
  dockerIndex: 'application/vnd.docker.distribution.manifest.list.v2+json',
  dockerManifest: 'application/vnd.docker.distribution.manifest.v2+json',
  dockerConfig: 'application/vnd.docker.container.image.v1+json',
  dockerTar: 'application/vnd.docker.image.rootfs.diff.tar',
  dockerGzip: 'application/vnd.docker.image.rootfs.diff.tar.gzip',
} as const

export interface Descriptor {
  readonly mediaType: string
  readonly digest: string
  readonly size: number
}

/** An index, a manifest or a config, with the very text that its digest is of. */
export interface JsonBlob extends Descriptor {
  readonly text: string
}

export interface ImageLayer extends Descriptor {
  /** The digest of the uncompressed tar. */
  readonly diffId: string
  /** Where the bytes are: in a file that Lading wrote, or with the base image. */
  readonly source: { readonly kind: 'file'; readonly file: string; readonly stamp: string } | BaseLocation
}

export type LayerOptions = WriteOptions & { readonly codec?: 'gzip' | 'zstd' }

export type BaseLocation =
  | { readonly kind: 'registry'; readonly reference: ImageReference }
  | { readonly kind: 'layout'; readonly directory: string; readonly tag: string | undefined }

/** The part of an image's config that says how to run it. Fields that Lading does not know are carried along. */
export interface RunConfig {
  readonly Env?: readonly string[] | null | undefined
  readonly Entrypoint?: readonly string[] | null | undefined
  readonly Cmd?: readonly string[] | null | undefined
  readonly Labels?: Readonly<Record<string, string>> | null | undefined
  readonly ExposedPorts?: Readonly<Record<string, unknown>> | null | undefined
  readonly Volumes?: Readonly<Record<string, unknown>> | null | undefined
  readonly [other: string]: unknown
}

/** One platform of a base image. */
export interface BaseImage {
  readonly platform: ImagePlatform
  readonly config: RunConfig
  readonly history: readonly object[]
  readonly layers: readonly ImageLayer[]
  /** Say which image it is. */
  readonly labels: Readonly<Record<string, string>>
}

/** Files to lay over a base. `user` and `group` of each entry are numbers, as text, or both `root`. */
export interface LayerContents {
  readonly name: string
  /** Without the directories that they lie in, unless those belong to this layer. */
  readonly entries: readonly Entry[]
}

/** What to add to a base, as plain data. Both the image and the Dockerfile are made from it. */
export interface ImageSpec {
  readonly layers: readonly LayerContents[]
  readonly workingDirectory: string
  /** The app's directory, where that is not the working directory. */
  readonly home?: string
  /** As `uid:gid`. */
  readonly user: string
  /** Null keeps the base's. */
  readonly entrypoint: readonly string[] | null
  readonly cmd: readonly string[]
  readonly env: Readonly<Record<string, string>>
  /** Directories to put in front of PATH. */
  readonly path?: readonly string[]
  /** The file names of the shared libraries that the app needs. */
  readonly libraries?: readonly string[]
  /** Variables for a base that does not set them. */
  readonly defaultEnv?: Readonly<Record<string, string>>
  /** The app needs a home. `option`, with the path after it, says where: in `variable`, or to the entry point. */
  readonly userHome?: { readonly option: string | null; readonly variable?: string }
  readonly labels: Readonly<Record<string, string>>
  /** As `8080/tcp`. */
  readonly ports: readonly string[]
  readonly volumes: readonly string[]
}

/** What a Dockerfile has to know of its base to give the same image as a plan. */
export interface BaseFacts {
  readonly config: RunConfig
  readonly housesUser: boolean
  /** Those of the spec's implied directories that it has already. */
  readonly directories: readonly string[]
  /** Where the entry point's program is. */
  readonly program: string | undefined
}

export interface PlatformImage {
  readonly platform: ImagePlatform
  readonly manifest: JsonBlob
  readonly config: JsonBlob
  readonly layers: readonly ImageLayer[]
}

export interface Image {
  /** What a tag names: the one manifest, or the index of several. */
  readonly root: JsonBlob
  readonly platforms: readonly PlatformImage[]
}

/** What reaching a base image or a registry needs. */
export interface RegistryOptions {
  readonly cacheDirectory: string
  /** Stands in for a cache that cannot be written. */
  readonly scratchDirectory: string
  /** Hosts, besides loopback, that may be spoken to in plain HTTP. */
  readonly insecureRegistries: readonly string[]
  readonly log: Readonly<Record<'debug' | 'info' | 'warn', (message: string) => void>>
  readonly signal?: AbortSignal
}

/** One platform's base, and the spec as fitted to it: each layer is now complete with its directories. */
export interface ImagePlan {
  readonly base: BaseImage
  readonly spec: ImageSpec
}
