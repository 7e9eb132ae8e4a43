import { relative } from 'node:path'
import { parseRpmChangelog, type RpmChange, type RpmMetadata } from '@lading/formats/rpm'
import {
  architectureIn,
  descriptionTexts,
  fileCapabilities,
  from,
  isProjectFile,
  keeping,
  maintainer,
  neededPackages,
  type ProcessorNames,
  packageTimestamp,
  readProjectText,
  service,
  sourceDirectory,
  systemPackageName,
} from 'lading/plugin'
import { ghosts, missingOk } from './files.ts'
import {
  Rpm,
  rpmChangelogFile,
  rpmConflicts,
  rpmEpoch,
  rpmGroup,
  rpmLicense,
  rpmObsoletes,
  rpmPrefix,
  rpmPrerequisites,
  rpmProvides,
  rpmRecommends,
  rpmRelease,
  rpmRequirements,
  rpmSuggests,
  rpmUrl,
  rpmVendor,
  rpmVersion,
} from './keys.ts'
import { scriptlets, triggers } from './scriptlets.ts'

const DAY = 24 * 60 * 60

export const RELATIONS = {
  requires: rpmRequirements,
  prerequisites: rpmPrerequisites,
  recommends: rpmRecommends,
  suggests: rpmSuggests,
  conflicts: rpmConflicts,
  provides: rpmProvides,
  obsoletes: rpmObsoletes,
}

export const neededFirst = neededPackages('rpm', 'prerequisites')
export const neededToo = neededPackages('rpm', 'dependencies')

/** Since 4.19, rpmbuild makes a package with files of another's account require these. */
const withAccount = from({ rpmProvides, service }, ({ rpmProvides, service }) => {
  const made = (['user', 'group'] as const).filter((kind) => service !== null && service.account[kind] !== 'root')
  return [...rpmProvides, ...made.map((kind) => `${kind}(${service?.account[kind]})`)]
})

/** The key holds nothing but what is needed, so setting it to nothing can only mean to do without. */
const prerequisites = from(
  { own: rpmPrerequisites, kept: keeping(rpmPrerequisites, neededFirst) },
  ({ own, kept }, ctx) => {
    if (own.length > 0 || kept.length === 0) return kept
    ctx.log.warn(`rpmPrerequisites is empty, so the rpm fails to install on a host without ${kept.join(' and ')}.`)
    return own
  },
)

const withNeeded = {
  ...RELATIONS,
  provides: withAccount,
  requires: keeping(rpmRequirements, neededToo),
  prerequisites,
}

const RPM_PROCESSORS: ProcessorNames = {
  format: 'an rpm package',
  portable: 'noarch',
  names: {
    amd64: 'x86_64',
    arm64: 'aarch64',
    armhf: 'armv7hl',
    armel: 'armv5tel',
    i386: 'i686',
    i486: 'i486',
    loong64: 'loongarch64',
  },
  others: /^\w+$/,
}

const generatedChange = from(
  { maintainer, rpmEpoch, rpmVersion, rpmRelease, packageTimestamp },
  ({ maintainer, rpmEpoch, rpmVersion, rpmRelease, packageTimestamp }): RpmChange => ({
    time: packageTimestamp - (packageTimestamp % DAY) + DAY / 2,
    title: `${maintainer} - ${rpmEpoch === null ? '' : `${rpmEpoch}:`}${rpmVersion}-${rpmRelease}`,
    text: `- Version ${rpmVersion}.`,
  }),
)

const changelog = from(
  { named: rpmChangelogFile, folder: sourceDirectory.in(Rpm), generatedChange },
  async ({ named, folder, generatedChange }, ctx) => {
    const file = named ?? ctx.resolve(folder, 'changelog')
    if (named === null && !(await isProjectFile(file, ctx))) return [generatedChange]
    return parseRpmChangelog(await readProjectText(file, ctx), relative(ctx.baseDirectory, file))
  },
)

export const collectMetadata = from(
  {
    name: systemPackageName,
    epoch: rpmEpoch,
    version: rpmVersion,
    release: rpmRelease,
    architecture: architectureIn(RPM_PROCESSORS),
    group: rpmGroup,
    vendor: rpmVendor,
    packager: maintainer,
    url: rpmUrl,
    prefix: rpmPrefix,
    relations: from(withNeeded, (relations) => relations),
    scripts: scriptlets,
    triggers,
    ghosts,
    missingOk,
    capabilities: fileCapabilities,
    changelog,
    rpmLicense,
    descriptionTexts,
  },
  ({ rpmLicense, descriptionTexts, ...plain }): RpmMetadata => ({
    ...plain,
    ...descriptionTexts,
    license: rpmLicense ?? 'Unspecified',
  }),
)
