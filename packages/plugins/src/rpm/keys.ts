import { isRpmDependency, type RpmMetadata } from '@lading/formats/rpm'
import {
  absolutePath,
  config,
  Linux,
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

function relationKey(name: string, description: string, { boolean = true } = {}): TaskKey<readonly string[]> {
  const isValid = (text: string): boolean => isRpmDependency(text) && (boolean || !text.startsWith('('))
  const forms = `expected the form "libfoo >= 1.2"${boolean ? ' or "(libfoo or libbar)"' : ''}, one to an item`
  return taskKey<readonly string[]>(name, description, z.array(z.string().check(z.refine(isValid, forms))))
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
export const rpmConflicts = relationKey('rpmConflicts', 'Conflicts: what cannot be installed beside the rpm.')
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

export const rpmVendor = optionalTextKey('rpmVendor', 'Who distributes the rpm. Default: the name in `maintainer`.')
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

export const rpmCompression = settingKey<'gzip' | 'xz'>(
  'rpmCompression',
  "How an rpm's files are compressed: `gzip`, the default, or `xz`, which is smaller and much slower.",
  z.enum(['gzip', 'xz']),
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
