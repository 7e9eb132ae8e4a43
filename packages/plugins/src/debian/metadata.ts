import type { DebMetadata } from '@lading/formats/deb'
import {
  architectureIn,
  BuildError,
  descriptionTexts,
  from,
  homepage,
  keeping,
  maintainer,
  neededPackages,
  type ProcessorNames,
  systemPackageName,
} from 'lading/plugin'
import {
  debianControlFields,
  debianPackageBreaks,
  debianPackageConflicts,
  debianPackageDependencies,
  debianPackagePreDependencies,
  debianPackageProvides,
  debianPackageRecommends,
  debianPackageReplaces,
  debianPackageSuggests,
  debianPriority,
  debianSection,
  debianVersion,
} from './keys.ts'
import { controlFiles } from './scripts.ts'

export const RELATIONS = {
  'Pre-Depends': debianPackagePreDependencies,
  Depends: debianPackageDependencies,
  Recommends: debianPackageRecommends,
  Suggests: debianPackageSuggests,
  Conflicts: debianPackageConflicts,
  Breaks: debianPackageBreaks,
  Replaces: debianPackageReplaces,
  Provides: debianPackageProvides,
}

const DPKG_PROCESSORS: ProcessorNames = {
  format: 'a deb package',
  portable: 'all',
  names: { amd64: 'amd64', arm64: 'arm64', armhf: 'armhf', i386: 'i386', ppc64le: 'ppc64el' },
  others: /^[a-z0-9][a-z0-9-]*$/,
}

export const neededFirst = neededPackages('debian', 'prerequisites')
export const neededToo = neededPackages('debian', 'dependencies')

const withNeeded = {
  ...RELATIONS,
  'Pre-Depends': keeping(debianPackagePreDependencies, neededFirst),
  Depends: keeping(debianPackageDependencies, neededToo),
}

const relationFields = from(withNeeded, (relations) =>
  Object.fromEntries(
    Object.entries(relations).map(([field, list]) => [field, [...new Set(list.map((item) => item.trim()))].join(', ')]),
  ),
)

/** What sets each field that Lading writes, or that only dpkg and repositories may. */
const SOURCES: Readonly<Record<string, string>> = {
  ...Object.fromEntries(Object.entries(RELATIONS).map(([field, key]) => [field.toLowerCase(), key.name])),
  package: 'systemPackageName',
  version: 'debianVersion',
  architecture: 'packageArchitecture',
  maintainer: 'maintainer',
  homepage: 'homepage',
  description: 'packageDescription',
  section: 'debianSection',
  priority: 'debianPriority',
}
const COMPUTED = /^(installed-size|status|config-version|conffiles|triggers-(pending|awaited)|filename|size|md5sum)$/
const CHOICES: Readonly<Record<string, readonly string[]>> = {
  'multi-arch': ['no', 'foreign', 'allowed', 'same'],
  essential: ['yes', 'no'],
  protected: ['yes', 'no'],
}

const furtherFields = from(
  { fields: debianControlFields, architecture: architectureIn(DPKG_PROCESSORS) },
  ({ fields, architecture }) => {
    const names = Object.keys(fields).map((name) => name.toLowerCase())
    const remedyFor = (name: string, value: string): string | undefined => {
      const choices = CHOICES[name]?.filter((choice) => choice !== 'same' || architecture !== 'all')
      if (SOURCES[name]) return `Set it with ${SOURCES[name]}.`
      if (COMPUTED.test(name)) return 'It is computed, so leave it out.'
      if (names.indexOf(name) !== names.lastIndexOf(name)) return 'Names differ only in case. Keep one.'
      return choices && !choices.includes(value) ? `Here it can be: ${choices.join(', ')}.` : undefined
    }
    for (const [name, value] of Object.entries(fields)) {
      const remedy = remedyFor(name.toLowerCase(), value)
      if (remedy)
        throw new BuildError(`The field "${name}: ${value}" cannot be added.`, { key: debianControlFields, remedy })
    }
    return fields
  },
)

export const collectMetadata = from(
  {
    name: systemPackageName,
    version: debianVersion,
    architecture: architectureIn(DPKG_PROCESSORS),
    section: debianSection,
    priority: debianPriority,
    controlFiles,
    maintainer,
    homepage,
    descriptionTexts,
    relationFields,
    furtherFields,
  },
  ({ maintainer, homepage, descriptionTexts, relationFields, furtherFields, ...plain }): DebMetadata => ({
    ...plain,
    ...descriptionTexts,
    maintainer: maintainer?.trim() ?? '',
    fields: { ...relationFields, Homepage: homepage?.trim() ?? '', ...furtherFields },
  }),
)
