import { comparePaths } from '../entry.ts'
import { descriptorOf, jsonBlob } from './digest.ts'
import { searchPathOf } from './entrypoint.ts'
import {
  type Image,
  type ImageLayer,
  type ImagePlan,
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
  const [only] = platforms
  if (only && platforms.length === 1) return { root: only.manifest, platforms }
  const manifests = platforms.map(({ manifest, platform }) => ({ ...descriptorOf(manifest), platform }))
  return { root: jsonBlob(MEDIA_TYPES.index, { schemaVersion: 2, mediaType: MEDIA_TYPES.index, manifests }), platforms }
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
  const manifest = jsonBlob(MEDIA_TYPES.manifest, {
    schemaVersion: 2,
    mediaType: MEDIA_TYPES.manifest,
    config: descriptorOf(config),
    layers: layers.map(descriptorOf),
    annotations: sorted(base.labels),
  })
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
