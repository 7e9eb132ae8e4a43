import { isAbsolute, sep } from 'node:path'
import { type Image, type ImageSpec, parseReference, REGISTRY_HOST, referenceComplaint } from '@lading/formats/oci'
import {
  config,
  type Mapping,
  type MappingInput,
  mappingList,
  mappingListOptions,
  nonEmptyText,
  oneLine,
  settingKey,
  taskKey,
  Universal,
} from 'lading/plugin'
import * as z from 'zod/mini'

export const Docker = config('Docker', { extends: [Universal] })

export const LAYOUT_PREFIX = 'oci:'

/** Text that passes unless `complain` has something to say of it. */
function checkedText(complain: (text: string) => string | undefined): z.ZodMiniString<string> {
  return z.string().check(z.refine((text) => !complain(text), { error: ({ input }) => complain(String(input)) }))
}

function aliasComplaint(text: string): string | undefined {
  const complaint = referenceComplaint(text)
  if (complaint) return complaint
  const { tag, digest } = parseReference(text)
  return tag && !digest ? undefined : 'expected a name and a tag, such as registry.example.org/team/app:stable'
}

const argument = z.string().check(z.regex(/^[^\0]*$/, 'it holds a NUL character'))
const ports = z.array(z.int().check(z.gte(1), z.lte(65535)))
const namedTexts = (name: RegExp, expected: string): z.ZodMiniType<Record<string, string>> =>
  z
    .record(z.string(), argument)
    .check(z.refine((record) => Object.keys(record).every((key) => name.test(key)), expected))

export const dockerBaseImage = taskKey<string, string>(
  'dockerBaseImage',
  'The image to build on: a name with a tag or digest, `oci:<directory>[:<name>]` or `scratch`. The default suits `runtimeRequirement`.',
  checkedText((text) => (/^oci:./.test(text) ? undefined : referenceComplaint(text))),
  {
    normalize(text, ctx) {
      const path = text.startsWith(LAYOUT_PREFIX) ? text.slice(LAYOUT_PREFIX.length) : undefined
      return path === undefined || isAbsolute(path) ? text : LAYOUT_PREFIX + ctx.baseDirectory + sep + path
    },
  },
)

export const dockerPlatforms = taskKey<readonly string[]>(
  'dockerPlatforms',
  'The platforms to build for, such as `linux/arm64`. Several make an index. Default: that of `packageArchitecture`, or `linux/amd64`.',
  z
    .array(z.string().check(z.regex(/^linux\/\w+(\/[\w.]+)?$/, 'expected a Linux platform, such as linux/amd64')))
    .check(z.minLength(1, 'it is empty')),
)

export const dockerRepository = settingKey<string | null>(
  'dockerRepository',
  "What comes before the image's name: a registry and a path in it, such as `registry.example.org/team`.",
  z.nullable(checkedText((text) => referenceComplaint(`${text.replace(/\/$/, '')}/app`))),
)

export const dockerAliases = taskKey<readonly string[]>(
  'dockerAliases',
  "The image's full names, each with a tag. Default: `<dockerRepository>/<packageName>:<version>`, made legal.",
  z.array(checkedText(aliasComplaint)).check(z.minLength(1, 'it is empty')),
)

export const dockerUpdateLatest = settingKey<boolean>(
  'dockerUpdateLatest',
  'Adds the tag `latest` to the default `dockerAliases`.',
  z.boolean(),
)

export const dockerInsecureRegistries = settingKey<readonly string[]>(
  'dockerInsecureRegistries',
  'Registries, as `host` or `host:port`, that may be spoken to in plain HTTP. Those on loopback always may.',
  z.array(
    checkedText((host) =>
      REGISTRY_HOST.test(host) && URL.canParse(`http://${host}`) ? undefined : 'expected a host, or host:port',
    ),
  ),
)

export const dockerMediaTypes = settingKey<'oci' | 'docker'>(
  'dockerMediaTypes',
  "The kind of manifest that is published: `oci`, the default, or `docker` for a registry that refuses OCI's.",
  z.enum(['oci', 'docker']),
)

export const dockerCompression = settingKey<'gzip' | 'zstd'>(
  'dockerCompression',
  "How the app's layers are compressed: `gzip`, the default, or `zstd`, which is quicker, and needs Docker 23, containerd 1.5 or podman.",
  z.enum(['gzip', 'zstd']),
)

export const dockerExposedPorts = settingKey<readonly number[]>(
  'dockerExposedPorts',
  'The TCP ports that the app listens on.',
  ports,
)

export const dockerExposedUdpPorts = settingKey<readonly number[]>(
  'dockerExposedUdpPorts',
  'The UDP ports that the app listens on.',
  ports,
)

export const dockerExposedVolumes = settingKey<readonly string[]>(
  'dockerExposedVolumes',
  'Absolute paths to declare as volumes. Those that the base image lacks are made, and any uid can write to them.',
  z.array(
    oneLine.check(z.regex(/^(\/(?!\.\.?(\/|$))[^/]+)+\/?$/, "expected an absolute path with no '..', such as /data")),
  ),
)

export const dockerEnvVars = taskKey<Readonly<Record<string, string>>>(
  'dockerEnvVars',
  "Environment variables to add to the base image's. The values are literal.",
  namedTexts(/^[\w.-]+$/, "a name can hold only letters, digits, '_', '.' and '-'"),
)

export const dockerLabels = taskKey<Readonly<Record<string, string>>>(
  'dockerLabels',
  'Labels to add to the standard `org.opencontainers.image.*` ones, or to replace them.',
  namedTexts(/^[^\s=\p{Cc}]+$/u, "a name cannot be empty, or hold a space or '='"),
)

export const dockerEntrypoint = taskKey<readonly string[] | null>(
  'dockerEntrypoint',
  "The program and arguments that a container runs, or null for the base image's. Default: `launchCommand`.",
  z.nullable(z.array(argument)),
)

export const dockerCmd = taskKey<readonly string[]>(
  'dockerCmd',
  "The entry point's arguments when a container is given none.",
  z.array(argument),
)

export const dockerUser = settingKey<string>(
  'dockerUser',
  'The numeric `uid` or `uid:gid` that a container runs as. Default: `1001:0`.',
  z.string().check(z.regex(/^1?\d{1,9}(:1?\d{1,9})?$/, 'expected numbers, such as 1001:0')),
)

export type LayerName = NonNullable<Mapping['layer']>

/** Layers go in rising order: `runtime` is 1, `dependencies` 2, `app` 3 and `configuration` 4. */
export type LayerGrouping = (file: {
  /** Its absolute path in the image. */
  readonly path: string
  /** Where it goes by default. */
  readonly layer: LayerName
}) => LayerName | number | undefined

export const dockerGroupLayers = settingKey<LayerGrouping>(
  'dockerGroupLayers',
  "A function from a file's `path` and default `layer` to its layer: a name, a number (the names are 1 to 4), or undefined for the default.",
  z.custom<LayerGrouping>((value) => typeof value === 'function', 'expected a function'),
)

export const dockerPackageMappings = taskKey<Mapping[], readonly MappingInput[]>(
  'dockerPackageMappings',
  "Files at absolute paths in the image, besides the app's `mappings`. Default: the content of `src/docker`, at `/`.",
  mappingList,
  mappingListOptions,
)

export const dockerCommands = taskKey<readonly string[]>(
  'dockerCommands',
  "The instructions of `Docker/stage`'s Dockerfile. Once they are changed, only a container engine can build the image.",
  z.array(nonEmptyText),
)

export const dockerStageReadsBase = taskKey<boolean>(
  'dockerStageReadsBase',
  "Fits the Dockerfile to the base's directories, users and entry point. Default: true unless the base is in a registry.",
  z.boolean(),
)

export const dockerExecCommand = taskKey<readonly string[]>(
  'dockerExecCommand',
  'The container engine that `publishLocal` runs, with any leading arguments. Default: `docker`, or else `podman`.',
  z.array(nonEmptyText).check(z.minLength(1, 'it is empty')),
)

export const dockerBuildOptions = taskKey<readonly string[]>(
  'dockerBuildOptions',
  "Options for the engine's `build`, such as `--pull`. With any, `publishLocal` has the engine build the image.",
  z.array(nonEmptyText),
)

export const publishLocal = taskKey<string>(
  'publishLocal',
  'Puts the image into the local docker or podman, and gives its first name.',
  z.string(),
)

export const dockerImageSpec = taskKey<ImageSpec>(
  'dockerImageSpec',
  'What the image adds to its base: its layers and how it runs. For inspection.',
  z.custom<ImageSpec>((value) => typeof value === 'object' && value !== null && 'layers' in value),
  { hidden: true },
)

export const dockerImage = taskKey<Image>(
  'dockerImage',
  "Looks up the base image and builds the layers. Gives the image's manifests, for inspection.",
  z.custom<Image>((value) => typeof value === 'object' && value !== null && 'root' in value),
  { hidden: true },
)
