import { nonEmptyText, oneLine, settingKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'
import { isTarget, type PublishTarget } from './publishing/targets.ts'

/** Software in the package that Lading cannot see or cannot name. */
export interface SbomComponent {
  readonly name: string
  readonly version: string
  readonly purl?: string
  /** An SPDX id or expression, or any other name. */
  readonly license?: string
}

export const sbom = taskKey<string>(
  'sbom',
  'Writes a CycloneDX file that lists the jars, npm packages and runtime in the package.',
  z.string(),
)

export const sbomComponents = settingKey<readonly SbomComponent[]>(
  'sbomComponents',
  'More components for the SBOM, as `{ name, version, purl, license }`. One with the name and version of an unidentified jar completes it.',
  z.array(
    z.strictObject({
      name: oneLine,
      version: oneLine,
      purl: z.optional(
        z.string().check(z.regex(/^pkg:[a-z][\w.-]*\/\S+$/, 'expected a package URL, such as pkg:generic/zlib@1.3')),
      ),
      license: z.optional(oneLine),
    }),
  ),
)

export const releasePackages = taskKey<readonly string[]>(
  'releasePackages',
  'The files of a release. Append packaging tasks to it. Default: the zip, with the deb and the rpm if there is a `maintainer`.',
  z.array(
    z.string('expected a path. A task goes in with append(), as in releasePackages.append(packageBin.in(Debian))'),
  ),
)

export const release = taskKey<string>(
  'release',
  'Builds `releasePackages` into one folder, with checksums, signatures, the SBOM and release.json.',
  z.string(),
)

export const repository = taskKey<string>(
  'repository',
  'Adds the release to signed apt and rpm repositories in `repositoryDirectory`, and writes their download page.',
  z.string(),
)

export const repositoryDirectory = settingKey<string>(
  'repositoryDirectory',
  'The folder that `repository` adds to, and that a web server serves. `clean` leaves it. Default: `target/repository`.',
  nonEmptyText,
  { normalize: (path, ctx) => ctx.resolve(path) },
)

function isPlainAddress(text: string): boolean {
  const url = URL.canParse(text) ? new URL(text) : undefined
  return /^(https?|file):\/\/[^\s?#]+$/.test(text) && url?.username === '' && url.password === ''
}

export const repositoryUrl = settingKey<string | null>(
  'repositoryUrl',
  'The address at which users reach `repositoryDirectory`.',
  z.nullable(
    z
      .string()
      .check(
        z.refine(isPlainAddress, 'expected an address such as https://packages.example.org, with no login or query'),
      ),
  ),
)

export const repositoryKeep = settingKey<number | null>(
  'repositoryKeep',
  "How many of this project's releases the repository keeps, the highest versions first. Default: null, for all.",
  z.nullable(z.int().check(z.gte(1))),
)

export const publishTo = settingKey<readonly PublishTarget[]>(
  'publishTo',
  'Where `<Config>/publish` and `publishRelease` upload to: `mavenRepository()`, `httpUpload()` or `githubRelease()`.',
  z.array(z.custom<PublishTarget>(isTarget, 'expected mavenRepository(), httpUpload() or githubRelease()')),
)

export const publishRelease = taskKey<string>(
  'publishRelease',
  'Builds the release, uploads it to each of `publishTo`, and gives the addresses.',
  z.string(),
)
