import type { Problem } from '@lading/common'
import { type Context, config, settingKey, taskKey } from '@lading/engine'
import * as z from 'zod/mini'
import { fileName, nonEmptyText, oneLine } from '../base/keys.ts'
import { mappingList, mappingListOptions } from '../mappings/key.ts'
import type { Mapping, MappingInput } from '../mappings/mapping.ts'
import type { PackageContents } from './contents.ts'

export const Universal = config('Universal')
export const Docs = config('Docs', { aliases: ['UniversalDocs'] })
export const Src = config('Src', { aliases: ['UniversalSrc'] })

export const mappings = taskKey<Mapping[], readonly MappingInput[]>(
  'mappings',
  'What the package holds. A later mapping replaces an earlier one at the same path.',
  mappingList,
  mappingListOptions,
)

export const packageName = settingKey<string>(
  'packageName',
  "The package's name. Default: `name` in lower case, with dashes for spaces and punctuation.",
  fileName,
)

export const packageArchitecture = taskKey<string>(
  'packageArchitecture',
  'The processor that the package needs, such as `amd64` or `aarch64`, or `all`. Each format translates the name.',
  oneLine,
)

export const compression = settingKey<'auto' | 'best' | 'none'>(
  'compression',
  '`auto`, the default, stores what is already compressed; `best` compresses everything; `none` nothing.',
  z.enum(['auto', 'best', 'none']),
)

export const stage = taskKey<string>('stage', "Brings a directory up to date with the package's content.", z.string())

export const stagingDirectory = settingKey<string, string>(
  'stagingDirectory',
  'Where `stage` writes. Default: `stage` in `outputDirectory`. Each format has its own, so give it the scope of one.',
  nonEmptyText,
  { normalize: (path, ctx) => ctx.resolve(path) },
)

export const packageBin = taskKey<string>(
  'packageBin',
  "Builds the configuration's package: a zip in Universal, a deb in Debian, and so on.",
  z.string(),
)

export const dist = taskKey<string>(
  'dist',
  'Builds the distribution: the zip, unless a configuration is named.',
  z.string(),
)

export interface PackagedPath {
  /** Its path in the package, with no leading slash. */
  readonly path: string
  readonly type: 'file' | 'directory' | 'symlink'
  readonly mode: number
}

export interface ValidationProblem extends Problem {
  /** An error, the default, stops the packaging. */
  readonly severity?: 'error' | 'warning'
}

export type Validator = (
  entries: readonly PackagedPath[],
  ctx: Context,
) => readonly ValidationProblem[] | Promise<readonly ValidationProblem[]>

export const validatePackageValidators = taskKey<readonly Validator[]>(
  'validatePackageValidators',
  "Functions that `validatePackage` calls with the package's paths. Each returns a list of problems.",
  z.array(z.custom<Validator>((item) => typeof item === 'function', 'expected a function')),
)

export const validatePackage = taskKey(
  'validatePackage',
  'Checks the mappings and runs the validators. Every packaging task runs it first.',
)

export const packageContents = taskKey<PackageContents>(
  'packageContents',
  'The sorted entries that the mappings give, with modes and parent directories settled. For inspection.',
  z.custom<PackageContents>((value) => typeof value === 'object' && value !== null && 'entries' in value),
)

export const formatDirectories = settingKey<readonly string[]>(
  'formatDirectories',
  "The `outputDirectory` of every format, for an archetype that must not take their files for the project's.",
  z.array(z.string()),
  { hidden: true },
)

export const rootOverlay = settingKey<string | null>(
  'rootOverlay',
  'The source folder that a format lays over the root of a machine or an image, or null.',
  z.nullable(z.string()),
  { hidden: true },
)

export const publish = taskKey<string>(
  'publish',
  'Alone or in Docker: pushes the image under each of `dockerAliases`, and gives the first with its digest. In another configuration: uploads its package to `publishTo`.',
  z.string(),
)

export const publishDryRun = settingKey<boolean>(
  'publishDryRun',
  'Makes `publish` and `publishRelease` print what would go where, and send nothing. Default: false.',
  z.boolean(),
)
