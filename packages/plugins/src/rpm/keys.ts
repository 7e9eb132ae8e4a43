import { brokenBooleanRule, isRpmDependency, type RpmMetadata } from '@lading/formats/rpm'
import {
  absolutePath,
  config,
  Linux,
  nonEmptyText,
  oneLine,
  optionalFileKey,
  type SettingKey,
  settingKey,
  type TaskKey,
  taskKey,
  tidyPath,
} from 'lading/plugin'
import * as z from 'zod/mini'

export const Rpm = config('Rpm', { extends: [Linux] })

function relationKey(
  name: string,
  description: string,
  { boolean = true, context = 'and' }: { boolean?: boolean; context?: 'and' | 'or' } = {},
): TaskKey<readonly string[]> {
  const isValid = (text: string): boolean => isRpmDependency(text) && (boolean || !text.startsWith('('))
  const forms = `expected the form "libfoo >= 1.2"${boolean ? ' or "(libfoo or libbar)"' : ''}, one to an item`
  const complaint = (text: string): string | undefined => (isValid(text) ? brokenBooleanRule(text, context) : forms)
  const item = z.refine<string>((text) => !complaint(text), { error: ({ input }) => complaint(String(input)) })
  return taskKey<readonly string[]>(name, description, z.array(z.string().check(item)))
}

export const rpmRequirements = relationKey(
  'rpmRequirements',
  'Requires: what must be installed too. Default: the runtime of `runtimeRequirement`.',
)
export const rpmPrerequisites = relationKey(
  'rpmPrerequisites',
  'Requires(pre): what must be installed before the `pre` scriptlet runs.',
)
export const rpmRecommends = relationKey('rpmRecommends', 'Recommends: what dnf and zypper install too if they can.')
export const rpmSuggests = relationKey('rpmSuggests', 'Suggests: what may be of use with the rpm.')
export const rpmConflicts = relationKey('rpmConflicts', 'Conflicts: what cannot be installed beside the rpm.', {
  context: 'or',
})
export const rpmProvides = relationKey('rpmProvides', 'Provides: the names that the rpm also answers to.', {
  boolean: false,
})
export const rpmObsoletes = relationKey('rpmObsoletes', 'Obsoletes: the packages that the rpm replaces.', {
  boolean: false,
})

const versionPart = z.string().check(z.regex(/^\w[\w.+~^]*$/, 'expected letters, digits and . _ + ~ ^, with no dash'))

export const rpmVersion = settingKey<string>(
  'rpmVersion',
  "The rpm's version. Default: `version`, spelled so that a pre-release sorts before its release.",
  versionPart,
)

export const rpmRelease = settingKey<string>(
  'rpmRelease',
  'Which packaging of this version it is, such as `2` or `1.el9`. Default: `1`, or the `3` of a `version` like `1.0.0-3`.',
  versionPart,
)

export const rpmEpoch = settingKey<number | null>(
  'rpmEpoch',
  'Outranks the version when rpm compares packages. Default: none.',
  z.nullable(z.int().check(z.gte(0), z.lte(0x7fffffff))),
)

function optionalTextKey(name: string, description: string): SettingKey<string | null> {
  return settingKey<string | null>(name, description, z.nullable(oneLine))
}

export const rpmVendor = optionalTextKey(
  'rpmVendor',
  'Who distributes the rpm. zypper stops updating a package whose vendor changes, so set it before `maintainer` does. Default: the name in `maintainer`.',
)
export const rpmLicense = optionalTextKey('rpmLicense', "The rpm's licence. Default: `license`.")
export const rpmUrl = optionalTextKey('rpmUrl', 'The address in the rpm. Default: `homepage`.')

export const rpmGroup = settingKey<string>('rpmGroup', "The rpm's group. Default: `Applications/System`.", oneLine)

export const rpmPrefix = settingKey<string | null, string | null>(
  'rpmPrefix',
  'The directory that `rpm --prefix` may replace with another, such as `/opt`. Default: none.',
  z.nullable(absolutePath),
  { normalize: (path) => path && tidyPath(path) },
)

export const rpmChangelogFile = optionalFileKey(
  'rpmChangelogFile',
  'A file in the format of `%changelog`. Default: `src/rpm/changelog`, or else one generated entry.',
)

// Builds read this as the released union, which may not widen. Only one that sets `zstd` gets that back.
export const rpmCompression = settingKey<'gzip' | 'xz', 'gzip' | 'xz' | 'zstd'>(
  'rpmCompression',
  "How an rpm's files are compressed: `gzip`, the default; `xz`, which is smaller and much slower; or `zstd`, which is quicker, and needs RHEL 8.2 or SLE 15 SP3.",
  z.enum(['gzip', 'xz', 'zstd']),
  {},
)

export interface RpmGhost {
  readonly path: string
  readonly directory?: boolean
  readonly mode?: number
  readonly user?: string
  readonly group?: string
}

const ghost = z.strictObject({
  path: absolutePath,
  directory: z.optional(z.boolean()),
  mode: z.optional(z.int().check(z.gte(0), z.lte(0o7777))),
  user: z.optional(oneLine),
  group: z.optional(oneLine),
})

export const rpmGhostFiles = settingKey<readonly (string | RpmGhost)[]>(
  'rpmGhostFiles',
  '`%ghost`: what the app makes itself, and removing the rpm deletes. Each is a path, or `{ path, mode, user, group, directory }`.',
  z.array(z.union([absolutePath, ghost], 'expected an absolute path, or { path, mode, user, group, directory }')),
)

export const rpmMissingOkFiles = settingKey<readonly string[]>(
  'rpmMissingOkFiles',
  '`missingok`: packaged files that the administrator may delete. An upgrade does not bring back one that is configuration.',
  z.array(absolutePath),
)

export interface RpmTriggerSource {
  readonly type: 'triggerprein' | 'triggerin' | 'triggerun' | 'triggerpostun'
  readonly packages: readonly string[]
  readonly script: string | { readonly file: string }
}

const isPlainDependency = (text: string): boolean => isRpmDependency(text) && /^\w/.test(text)

export const rpmTriggers = taskKey<readonly RpmTriggerSource[]>(
  'rpmTriggers',
  "Scripts that run when other packages come or go, such as `{ type: 'triggerin', packages: ['nginx'], script: '…' }`.",
  z.array(
    z.strictObject({
      type: z.enum(['triggerprein', 'triggerin', 'triggerun', 'triggerpostun']),
      packages: z
        .array(z.string().check(z.refine(isPlainDependency, 'expected the form "nginx" or "nginx >= 1.24"')))
        .check(z.minLength(1, 'it names no package')),
      script: z.union([nonEmptyText, z.strictObject({ file: nonEmptyText })], 'expected text, or { file: path }'),
    }),
  ),
)

export const rpmMetadata = taskKey<RpmMetadata>(
  'rpmMetadata',
  "An rpm's tags and scriptlets. For inspection.",
  z.custom<RpmMetadata>((value) => typeof value === 'object' && value !== null && 'relations' in value),
  { hidden: true },
)

export const rpmLint = taskKey(
  'rpmLint',
  'Builds the rpm and runs rpmlint on it. Fails on any error but `no-signature`.',
)

export const rpmLintOptions = settingKey<readonly string[]>(
  'rpmLintOptions',
  "Arguments for rpmlint, such as `['--rpmlintrc', 'app.rpmlintrc']`.",
  z.array(oneLine),
)
