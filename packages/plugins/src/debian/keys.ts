import type { DebMetadata } from '@lading/formats/deb'
import { config, Linux, oneLine, optionalFileKey, settingKey, type TaskKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const Debian = config('Debian', { extends: [Linux] })

const VERSION = String.raw`(?:\d+:)?\d(?:[A-Za-z0-9.+~-]*[A-Za-z0-9.+~])?`

function relationKey(
  name: string,
  description: string,
  { alternatives = true, comparison = '(?:<<|<=|=|>=|>>)' } = {},
): TaskKey<readonly string[]> {
  const one = String.raw` *[a-z0-9][a-z0-9.+-]+(?::[a-z0-9-]+)? *(?:\( *${comparison} *${VERSION} *\) *)?`
  const example = `libfoo (${comparison === '=' ? '=' : '>='} 1.2)${alternatives ? ' | libbar' : ''}`
  const relation = z
    .string()
    .check(z.regex(new RegExp(`^${one}(?:[,${alternatives ? '|' : ''}]${one})*$`), `expected the form "${example}"`))
  return taskKey<readonly string[]>(name, description, z.array(relation))
}

export const debianPackageDependencies = relationKey(
  'debianPackageDependencies',
  'Depends: what must be installed too. Default: the runtime of `runtimeRequirement`.',
)
export const debianPackagePreDependencies = relationKey(
  'debianPackagePreDependencies',
  'Pre-Depends: what must be configured before this package is unpacked.',
)
export const debianPackageRecommends = relationKey(
  'debianPackageRecommends',
  'Recommends: what apt installs too, unless told not to.',
)
export const debianPackageSuggests = relationKey('debianPackageSuggests', 'Suggests: what may be of use with it.')
export const debianPackageProvides = relationKey('debianPackageProvides', 'Provides: the names it also answers to.', {
  alternatives: false,
  comparison: '=',
})
export const debianPackageConflicts = relationKey(
  'debianPackageConflicts',
  'Conflicts: what cannot be unpacked beside it.',
  { alternatives: false },
)
export const debianPackageBreaks = relationKey('debianPackageBreaks', 'Breaks: what stops working beside it.', {
  alternatives: false,
})
export const debianPackageReplaces = relationKey(
  'debianPackageReplaces',
  'Replaces: the packages whose files it may overwrite.',
  { alternatives: false },
)

export const debianVersion = settingKey<string>(
  'debianVersion',
  "The deb's version. Default: `version`, spelled so that a pre-release sorts before its release.",
  z.string().check(z.regex(new RegExp(`^${VERSION}$`), 'expected a Debian version, such as 1.0.0~rc1 or 2:1.0.0-3')),
)

export const debianSection = settingKey<string>(
  'debianSection',
  'The section of the archive. Default: `misc`.',
  z.string().check(z.regex(/^[!-~]+$/, 'expected one word, such as net or contrib/java')),
)

export const debianPriority = settingKey<'required' | 'important' | 'standard' | 'optional' | 'extra'>(
  'debianPriority',
  "The package's priority. Default: `optional`.",
  z.enum(['required', 'important', 'standard', 'optional', 'extra']),
)

// Builds read this as the released union, which may not widen. Only one that sets `zstd` gets that back.
export const debianCompression = settingKey<'gzip' | 'xz', 'gzip' | 'xz' | 'zstd'>(
  'debianCompression',
  "How a deb's files are compressed: `gzip`, the default; `xz`, which is smaller and much slower; or `zstd`, which is quicker, and needs Debian 12 or Ubuntu 18.04.",
  z.enum(['gzip', 'xz', 'zstd']),
  {},
)

export const debianChangelog = optionalFileKey(
  'debianChangelog',
  "A changelog in Debian's format. Default: `src/debian/changelog`, or else one generated entry.",
)

export const debianCopyright = optionalFileKey(
  'debianCopyright',
  'The copyright file. Default: `src/debian/copyright`, or else one made from `license` and `maintainer`.',
)

const isFieldName = (name: string): boolean => /^(?![#-])[!-9;-~]+$/.test(name)

export const debianControlFields = settingKey<Readonly<Record<string, string>>>(
  'debianControlFields',
  "Further fields of the control file, such as `{ 'Multi-Arch': 'foreign', Enhances: 'nginx' }`.",
  z
    .record(z.string(), oneLine)
    .check(z.refine((fields) => Object.keys(fields).every(isFieldName), 'a name is one word of ASCII, with no colon')),
)

export const debianTriggers = settingKey<readonly string[]>(
  'debianTriggers',
  'Lines of the `triggers` file, such as `interest-noawait /usr/share/app/plugins` or `activate-noawait ldconfig`.',
  z.array(
    z
      .string()
      .check(
        z.regex(
          /^(interest|activate)(-await|-noawait)? [!-~]+$/,
          'expected the form "interest-noawait /a/path" or "activate-noawait name"',
        ),
      ),
  ),
)

export const debianMetadata = taskKey<DebMetadata>(
  'debianMetadata',
  "A deb's control fields and scripts. For inspection.",
  z.custom<DebMetadata>((value) => typeof value === 'object' && value !== null && 'controlFiles' in value),
  { hidden: true },
)

export const debianExplodedPackage = taskKey<string>(
  'debianExplodedPackage',
  'Brings a directory up to date with all that the deb holds, `DEBIAN` included.',
  z.string(),
)

export const genChanges = taskKey<string>(
  'genChanges',
  'Builds the deb, and the .changes file to upload it.',
  z.string(),
)

export const lintian = taskKey('lintian', 'Builds the deb and runs lintian on it. Fails if lintian finds an error.')

export const lintianOptions = settingKey<readonly string[]>(
  'lintianOptions',
  "Arguments for lintian, such as `['--suppress-tags', 'no-manual-page']`.",
  z.array(oneLine),
)
