import {
  checkedVersion,
  DEBIAN_SCRIPTS,
  defineFormat,
  from,
  LINUX_LAYOUT,
  linuxFormatMappings,
  linuxPackageName,
  refuseForeignScripts,
  requireMaintainer,
  runtimeDependencies,
  spellName,
  systemPackageName,
  type ValidationProblem,
  type Validator,
  validator,
} from 'lading/plugin'
import { LinuxPlugin } from '../linux/public.ts'
import { documentMappings } from './documents.ts'
import {
  Debian,
  debianChangelog,
  debianCompression,
  debianControlFields,
  debianCopyright,
  debianExplodedPackage,
  debianMetadata,
  debianPackageDependencies,
  debianPackagePreDependencies,
  debianPriority,
  debianSection,
  debianTriggers,
  debianVersion,
  genChanges,
  lintian,
  lintianOptions,
} from './keys.ts'
import { DPKG_LIFECYCLE } from './lifecycle.ts'
import { collectMetadata, neededFirst, neededToo, RELATIONS } from './metadata.ts'
import { changesTask, debWriter, explodedTask, lintianTask } from './tasks.ts'

const DPKG_NAME = /^[A-Za-z0-9][\w.+-]*$/

const mappedVersion = from({ spelled: checkedVersion(false) }, ({ spelled: { epoch, version } }) =>
  epoch === null ? version : `${epoch}:${version}`,
)

/** dpkg keeps its lists of files a path to a line, and trims the lines. */
const refuseUnlistablePaths: Validator = (entries) =>
  entries
    .filter(({ path }) => /\n|\s$|^DEBIAN$/.test(path))
    .map(({ path }) => ({
      message: `A deb cannot hold the path ${JSON.stringify(`/${path}`)}.`,
      remedy:
        path === 'DEBIAN'
          ? 'Control files go in src/debian/DEBIAN.'
          : 'Rename it so that it has no line break, and no space at its end.',
    }))

/** dpkg takes more than Debian's policy does, but changes capitals, and apt's file names use the underscore. */
const warnOfUnusualName = validator(
  { name: systemPackageName, linuxPackageName },
  ({ name, linuxPackageName }): ValidationProblem[] =>
    /[A-Z_]|^.$/.test(name) && DPKG_NAME.test(name)
      ? [
          {
            severity: 'warning',
            message: `dpkg installs a package named ${name}, but repositories refuse it.`,
            remedy: `Give ${name === linuxPackageName ? 'linux' : 'system'}PackageName.in(Debian) two or more lower-case letters, digits and . + -`,
          },
        ]
      : [],
)

export const DebianPlugin = defineFormat({
  config: Debian,
  description: 'deb packages.',
  layout: LINUX_LAYOUT,
  libc: 'glibc',
  requires: [LinuxPlugin],
  names: {
    spell: (name) => spellName(name.toLowerCase(), /[^a-z0-9.+-]+/g, 2),
    allowed: DPKG_NAME,
    expected: 'a letter or digit, then letters, digits and . + -',
  },
  lifecycle: DPKG_LIFECYCLE,
  package: debWriter,
  validators: [requireMaintainer, refuseForeignScripts(DEBIAN_SCRIPTS), refuseUnlistablePaths, warnOfUnusualName],
  shortForms: [debianExplodedPackage, genChanges, lintian],
  settings: [
    debianVersion.set(mappedVersion),
    debianSection.set('misc'),
    debianPriority.set('optional'),
    debianCompression.set('gzip'),
    debianChangelog.set(null),
    debianCopyright.set(null),
    debianControlFields.set({}),
    debianTriggers.set([]),
    lintianOptions.set([]),
    Object.values(RELATIONS).map((key) => key.set([])),
    debianPackageDependencies.append(runtimeDependencies('debian'), neededToo),
    debianPackagePreDependencies.append(neededFirst),
    linuxFormatMappings.in(Debian).set(documentMappings),

    debianMetadata.in(Debian).set(collectMetadata),
    debianExplodedPackage.in(Debian).set(explodedTask),
    genChanges.in(Debian).set(changesTask),
    lintian.in(Debian).set(lintianTask),
  ],
})
