import { BuildError } from '@lading/common'
import { comparePaths } from '../entry.ts'
import { descriptorOf, jsonBlob } from './digest.ts'
import { searchPathOf } from './entrypoint.ts'
import {
  type BaseImage,
  type Image,
  type ImageLayer,
  type ImagePlan,
  type JsonBlob,
  MEDIA_TYPES,
  type PlatformImage,
  type RunConfig,
} from './types.ts'

const STANDARD_LABEL = 'org.opencontainers.image.'

/** `written` holds, for each plan, the layers of its spec. `created` is an RFC 3339 time. */
export function assembleImage(
  plans: readonly ImagePlan[],
  written: readonly (readonly ImageLayer[])[],
  created: string,
): Image {
  const platforms = plans.map((plan, index) => assemblePlatform(plan, written[index] ?? [], created))
  return imageOf(platforms, MEDIA_TYPES.index)
}

/** A base by itself, for an engine to build on. */
export function imageOfBase({ platform, config: run, history, layers }: BaseImage): Image {
  const rootfs = { type: 'layers', diff_ids: layers.map(({ diffId }) => diffId) }
  const config = jsonBlob(MEDIA_TYPES.config, { ...platform, config: run, rootfs, history })
  return imageOf(
    [{ platform, config, layers, manifest: manifestOf(MEDIA_TYPES.manifest, config, layers) }],
    MEDIA_TYPES.index,
  )
}

/** The same blobs under Docker's manifests, schema 2. */
export function withDockerTypes({ platforms }: Image): Image {
  const converted = platforms.map((one): PlatformImage => {
    if (one.layers.some(({ mediaType }) => mediaType === MEDIA_TYPES.zstd)) {
      throw new BuildError("The image has a zstd layer, and Docker's media types have no name for that.", {
        remedy: "Set dockerMediaTypes to 'oci', or use gzip both for dockerCompression and in the base image.",
      })
    }
    const layers = one.layers.map((layer) => ({
      ...layer,
      mediaType: layer.mediaType === MEDIA_TYPES.tar ? MEDIA_TYPES.dockerTar : MEDIA_TYPES.dockerGzip,
    }))
    const config = { ...one.config, mediaType: MEDIA_TYPES.dockerConfig }
    return { ...one, config, layers, manifest: manifestOf(MEDIA_TYPES.dockerManifest, config, layers) }
  })
  return imageOf(converted, MEDIA_TYPES.dockerIndex)
}

function manifestOf(
  mediaType: string,
  config: JsonBlob,
  layers: readonly ImageLayer[],
  annotations?: object,
): JsonBlob {
  return jsonBlob(mediaType, {
    schemaVersion: 2,
    mediaType,
    config: descriptorOf(config),
    layers: layers.map(descriptorOf),
    annotations,
  })
}

function imageOf(platforms: readonly PlatformImage[], mediaType: string): Image {
  const [only] = platforms
  if (only && platforms.length === 1) return { root: only.manifest, platforms }
  const manifests = platforms.map(({ manifest, platform }) => ({ ...descriptorOf(manifest), platform }))
  return { root: jsonBlob(mediaType, { schemaVersion: 2, mediaType, manifests }), platforms }
}

function assemblePlatform(plan: ImagePlan, own: readonly ImageLayer[], created: string): PlatformImage {
  const { base, spec } = plan
  const layers = [...base.layers, ...own]
  const config = jsonBlob(MEDIA_TYPES.config, {
    created,
    ...base.platform,
    config: runConfigOf(plan),
    rootfs: { type: 'layers', diff_ids: layers.map(({ diffId }) => diffId) },
    history: [...base.history, ...spec.layers.map(({ name }) => ({ created, created_by: `lading: ${name}` }))],
  })
  const manifest = manifestOf(MEDIA_TYPES.manifest, config, layers, sorted(base.labels))
  return { platform: base.platform, manifest, config, layers }
}

function runConfigOf({ base, spec }: ImagePlan): RunConfig {
  // ONBUILD steps are for the next Dockerfile alone, and the standard labels describe the base, not the app.
  const { OnBuild: _, ...inherited } = base.config
  const labels = Object.entries(inherited.Labels ?? {}).filter(([name]) => !name.startsWith(STANDARD_LABEL))
  const env = spec.path?.length ? { ...spec.env, PATH: searchPathOf(spec, base) } : spec.env
  const keptVariables = (inherited.Env ?? []).filter((line) => !Object.hasOwn(env, line.replace(/=.*/s, '')))
  // As in a Dockerfile, a new entry point drops the arguments that were meant for the old one.
  const inheritedCmd = spec.entrypoint ? undefined : inherited.Cmd
  return {
    ...inherited,
    User: spec.user,
    WorkingDir: spec.workingDirectory,
    Env: [...keptVariables, ...Object.entries(sorted(env) ?? {}).map(([name, value]) => `${name}=${value}`)],
    Entrypoint: spec.entrypoint ?? inherited.Entrypoint,
    Cmd: spec.cmd.length > 0 ? spec.cmd : inheritedCmd,
    ExposedPorts: sorted({ ...inherited.ExposedPorts, ...setOf(spec.ports) }),
    Volumes: sorted({ ...inherited.Volumes, ...setOf(spec.volumes) }),
    Labels: sorted({ ...Object.fromEntries(labels), ...base.labels, ...spec.labels }),
  }
}

function setOf(names: readonly string[]): Record<string, object> {
  return Object.fromEntries(names.map((name) => [name, {}]))
}

/** Undefined when empty, which leaves the field out. */
function sorted<T>(record: Readonly<Record<string, T>>): Record<string, T> | undefined {
  const entries = Object.entries(record).sort(([a], [b]) => comparePaths(a, b))
  return entries.length > 0 ? Object.fromEntries(entries) : undefined
}
