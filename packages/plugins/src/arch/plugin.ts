import { type PacmanMetadata, pacmanVersionOf, writePacman } from '@lading/formats/pacman'
import {
  architectureIn,
  checkedVersion,
  defineFormat,
  descriptionTexts,
  from,
  homepage,
  initSystem,
  keeping,
  LINUX_LAYOUT,
  license,
  maintainer,
  neededPackages,
  type ProcessorNames,
  packageContents,
  requireMaintainer,
  runtimeDependencies,
  serverLoading,
  spellName,
  systemPackageName,
  validator,
} from 'lading/plugin'
import { LinuxPlugin } from '../linux/public.ts'
import { formerDirectories, warnOfLinkedDirectories } from './former-directories.ts'
import { installScript, PACMAN_LIFECYCLE, warnOfOtherScripts } from './install-script.ts'
import {
  Arch,
  archConflicts,
  archDependencies,
  archEpoch,
  archFormerDirectories,
  archOptionalDependencies,
  archProvides,
  archRelease,
  archReplaces,
  archScripts,
  archVersion,
  PACKAGE_NAME,
} from './keys.ts'
import { divide, knownIds, warnOfUnknownIds } from './owners.ts'
import { throughSystemLinks } from './system-links.ts'
import { archVersionOf } from './version.ts'

const PROCESSORS: ProcessorNames = {
  format: 'a pacman package',
  portable: 'any',
  names: {
    amd64: 'x86_64',
    arm64: 'aarch64',
    armhf: 'armv7h',
    armel: 'arm',
    i386: 'i686',
    i486: 'i486',
    ppc64le: 'powerpc64le',
    ppc64: 'powerpc64',
  },
  others: /^\w+$/,
}

const refuseOtherInitSystems = validator({ system: initSystem }, ({ system }) =>
  system?.name === 'systemv' || system?.name === 'upstart'
    ? [
        {
          message: `Arch has no ${system.name}, so the service would never start.`,
          remedy: "Add serverLoading.in(Arch).set('systemd').",
          key: serverLoading,
        },
      ]
    : [],
)

const mapped = checkedVersion(
  true,
  from({}, () => true),
)

/** pacman installs every dependency before a package's first script runs. */
const needed = from(
  { first: neededPackages('arch', 'prerequisites'), too: neededPackages('arch', 'dependencies') },
  ({ first, too }) => [...first, ...too],
)

const relations = from(
  {
    replaces: archReplaces,
    conflict: archConflicts,
    provides: archProvides,
    depend: keeping(archDependencies, needed),
    optdepend: archOptionalDependencies,
  },
  (values) => values,
)

const metadata = from(
  {
    name: systemPackageName,
    epoch: archEpoch,
    version: archVersion,
    release: archRelease,
    architecture: architectureIn(PROCESSORS),
    url: homepage,
    license,
    relations,
    ids: knownIds,
    install: installScript,
    formerDirectories,
    maintainer,
    descriptionTexts,
  },
  ({ maintainer, descriptionTexts, formerDirectories, ...plain }): PacmanMetadata => ({
    ...plain,
    backup: formerDirectories.map(({ path }) => path),
    packager: maintainer?.trim() ?? '',
    description: descriptionTexts.summary,
  }),
)

export const ArchPlugin = defineFormat({
  config: Arch,
  description: 'pacman packages, for Arch Linux.',
  layout: LINUX_LAYOUT,
  libc: 'glibc',
  requires: [LinuxPlugin],
  names: {
    spell: (name) => spellName(name.toLowerCase(), /[^\w@.+-]+/g, 1),
    allowed: new RegExp(`^${PACKAGE_NAME}$`),
    expected: 'letters, digits and @ . _ + -, with no dot or dash first',
  },
  lifecycle: PACMAN_LIFECYCLE,
  package: {
    format: 'pacman',
    signing: '.sig',
    deps: { metadata },
    identify: ({ metadata }) => ({ name: metadata.name, version: pacmanVersionOf(metadata) }),
    // With no epoch, whose colon Windows does not allow in a name.
    fileName: ({ metadata: { name, version, release, architecture } }) =>
      `${name}-${version}-${release}-${architecture}.pkg.tar.zst`,
    write: ({ values, entries, output, options }) =>
      writePacman(divide(entries).packed, output, values.metadata, options),
  },
  validators: [
    requireMaintainer,
    refuseOtherInitSystems,
    warnOfUnknownIds,
    warnOfOtherScripts,
    warnOfLinkedDirectories,
  ],
  settings: [
    archEpoch.set(from({ mapped }, ({ mapped }) => mapped.epoch)),
    archVersion.set(from({ mapped }, ({ mapped }) => archVersionOf(mapped.version))),
    archRelease.set('1'),
    [archDependencies, archOptionalDependencies, archProvides, archConflicts, archReplaces].map((key) => key.set([])),
    archDependencies.append(runtimeDependencies('arch'), needed),
    archScripts.set([]),
    archFormerDirectories.set([]),
    packageContents.in(Arch).update((contents) => ({ ...contents, entries: throughSystemLinks(contents.entries) })),
  ],
})
