import { signRpm, writeRpm } from '@lading/formats/rpm'
import {
  BuildError,
  checkedVersion,
  defineFormat,
  from,
  homepage,
  isReplaced,
  LINUX_LAYOUT,
  license,
  linuxPackageName,
  linuxStrictVersions,
  linuxVersionOf,
  maintainer,
  packageBin,
  RPM_SCRIPTS,
  refuseForeignScripts,
  requireMaintainer,
  runtimeDependencies,
  validator,
  version,
  withoutForeignDirectories,
} from 'lading/plugin'
import { LinuxPlugin } from '../linux/public.ts'
import {
  Rpm,
  rpmChangelogFile,
  rpmCompression,
  rpmEpoch,
  rpmGhostFiles,
  rpmGroup,
  rpmLicense,
  rpmLint,
  rpmLintOptions,
  rpmMetadata,
  rpmMissingOkFiles,
  rpmPrefix,
  rpmPrerequisites,
  rpmRelease,
  rpmRequirements,
  rpmTriggers,
  rpmUrl,
  rpmVendor,
  rpmVersion,
} from './keys.ts'
import { RPM_LIFECYCLE } from './lifecycle.ts'
import { collectMetadata, neededFirst, neededToo, RELATIONS } from './metadata.ts'
import { rpmVersionOf } from './version.ts'

const mapped = from(
  { spelled: checkedVersion(true), hasOwnRelease: isReplaced(rpmRelease), strict: linuxStrictVersions },
  ({ spelled: { version }, ...rules }, ctx) => {
    const mapped = rpmVersionOf(version, rules)
    // No warning, since most such projects never have the version without its revision.
    if (mapped.release !== rpmVersionOf(version, { ...rules, strict: true }).release) {
      ctx.log.info(
        `As an rpm, ${version} does not upgrade ${mapped.version}. With linuxStrictVersions.set(true) it does.`,
      )
    }
    return mapped
  },
)

const rpmLintTask = from({ rpm: packageBin, rpmLintOptions }, async ({ rpm, rpmLintOptions }, ctx) => {
  const { exitCode, stdout } = await ctx.exec('rpmlint', [...rpmLintOptions, rpm], {
    echo: true,
    allowFailure: true,
    whenMissing: 'Install it with: dnf install rpmlint, or apt-get install rpmlint',
  })
  // A build need not sign.
  const errors = new Set(stdout.match(/(?<=: E: )\S+/g))
  if (exitCode === 0 || (errors.size === 1 && errors.has('no-signature'))) return
  throw new BuildError('rpmlint did not accept the package. Its report is above.', {
    remedy:
      "rpmlint --explain explains a tag. To accept one, filter it in a file named by rpmLintOptions.append('-r', file).",
  })
})

const requireFilesInPrefix = validator({ rpmPrefix }, ({ rpmPrefix: prefix }, entries) =>
  prefix === null || entries.some(({ path }) => `/${path}`.startsWith(`${prefix}/`))
    ? []
    : [
        {
          message: `rpmPrefix is ${prefix}, but the package has nothing inside that directory.`,
          remedy: `rpmPrefix moves nothing by itself. To install there, add defaultLinuxInstallLocation.set('${prefix}').`,
          key: rpmPrefix,
        },
      ],
)

export const RpmPlugin = defineFormat({
  config: Rpm,
  description: 'rpm packages.',
  layout: LINUX_LAYOUT,
  libc: 'glibc',
  requires: [LinuxPlugin],
  names: { allowed: /^(?!.*\.\.)\w[\w.+-]*$/, expected: 'letters, digits and . _ + -, with no two dots in a row' },
  lifecycle: RPM_LIFECYCLE,
  package: {
    format: 'rpm',
    signing: signRpm,
    deps: { rpmMetadata, rpmCompression, folder: linuxPackageName },
    identify: ({ rpmMetadata: { name, version, release } }) => ({ name, version: `${version}-${release}` }),
    fileName: ({ rpmMetadata: { name, version, release, architecture } }) =>
      `${name}-${version}-${release}.${architecture}.rpm`,
    write: ({ values: { rpmMetadata, rpmCompression, folder }, entries, output, options }) =>
      writeRpm(withoutForeignDirectories(entries, folder), output, rpmMetadata, {
        ...options,
        codec: rpmCompression,
      }),
  },
  validators: [requireMaintainer, refuseForeignScripts(RPM_SCRIPTS), requireFilesInPrefix],
  shortForms: [rpmLint],
  settings: [
    rpmEpoch.set(from({ version }, (values) => linuxVersionOf(values.version).epoch)),
    rpmVersion.set(from({ mapped }, ({ mapped }) => mapped.version)),
    rpmRelease.set(from({ mapped }, ({ mapped }) => mapped.release)),
    rpmVendor.set(from({ maintainer }, (values) => values.maintainer?.replace(/<.*/, '').trim() || null)),
    rpmLicense.set(license),
    rpmUrl.set(homepage),
    rpmGroup.set('Applications/System'),
    rpmPrefix.set(null),
    rpmChangelogFile.set(null),
    rpmCompression.set('gzip'),
    rpmLintOptions.set([]),
    rpmGhostFiles.set([]),
    rpmMissingOkFiles.set([]),
    rpmTriggers.set([]),
    Object.values(RELATIONS).map((key) => key.set([])),
    rpmRequirements.append(runtimeDependencies('rpm'), neededToo),
    rpmPrerequisites.append(neededFirst),

    rpmMetadata.in(Rpm).set(collectMetadata),
    rpmLint.in(Rpm).set(rpmLintTask),
  ],
})
