import type { DebMetadata } from '@lading/formats/deb'
import {
  architectureIn,
  descriptionTexts,
  from,
  homepage,
  keeping,
  linuxPackageName,
  maintainer,
  neededPackages,
  type ProcessorNames,
} from 'lading/plugin'
import {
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

export const collectMetadata = from(
  {
    name: linuxPackageName,
    version: debianVersion,
    architecture: architectureIn(DPKG_PROCESSORS),
    section: debianSection,
    priority: debianPriority,
    controlFiles,
    maintainer,
    homepage,
    descriptionTexts,
    relationFields,
  },
  ({ maintainer, homepage, descriptionTexts, relationFields, ...plain }): DebMetadata => ({
    ...plain,
    ...descriptionTexts,
    maintainer: maintainer?.trim() ?? '',
    fields: { ...relationFields, Homepage: homepage?.trim() ?? '' },
  }),
)
