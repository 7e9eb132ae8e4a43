import { isSecret, type Secret } from '@lading/common'
import { type KeyOptions, type SettingKey, settingKey, type TaskKey, taskKey } from '@lading/engine'
import * as z from 'zod/mini'

export const nonEmptyText = z.string().check(z.minLength(1, 'it is empty'))
export const oneLine = nonEmptyText.check(z.regex(/^\P{Cc}*$/u, 'it must be one line, with no control characters'))
export const fileName = oneLine.check(
  z.regex(/^(?!\.\.?$)[^/\\]*$/, 'it names a file, so it cannot hold a slash or a backslash, or be . or ..'),
)

/** The options of a key that holds a path or null. The path becomes absolute. */
const optionalPathOptions: KeyOptions<string | null, string | null> = {
  normalize: (path, ctx) => path && ctx.resolve(path),
}

/** A setting that names one of the project's files, or none. */
export function optionalFileKey(name: string, description: string): SettingKey<string | null> {
  return settingKey(name, description, z.nullable(nonEmptyText), optionalPathOptions)
}

/** Like `optionalFileKey`, for a file that a task may make. */
export function optionalFileTask(name: string, description: string): TaskKey<string | null> {
  return taskKey(name, description, z.nullable(nonEmptyText), optionalPathOptions)
}

export const name = settingKey<string>(
  'name',
  "The application's name. Default: a subproject's id, or the name of the root project's directory.",
  oneLine,
)

export const version = settingKey<string>('version', "The application's version. Default: `0.1.0-SNAPSHOT`.", fileName)

export type VersionScheme = 'semver' | 'maven'

export const versionScheme = settingKey<VersionScheme>(
  'versionScheme',
  "How `version` is ordered. `1.0.0-2` is before `1.0.0` in `semver`, the default for package.json's version, and after it in `maven`, which also suits dates.",
  z.enum(['semver', 'maven']),
)

/** A colon in a path breaks a classpath, and Windows allows none. */
export function withoutEpoch(version: string): string {
  return version.replace(/^\d+:/, '')
}

export const maintainer = settingKey<string | null>(
  'maintainer',
  'Who answers for the package, as `Name <address>`.',
  z.nullable(oneLine),
)

export const packageSummary = settingKey<string>('packageSummary', 'A one-line description. Default: `name`.', oneLine)

export const packageDescription = settingKey<string>(
  'packageDescription',
  'A description of any length. Default: `packageSummary`.',
  z.string(),
)

export const homepage = settingKey<string | null>(
  'homepage',
  "The address of the application's site.",
  z.nullable(oneLine),
)

export const license = settingKey<string | null>(
  'license',
  "The application's licence, as an SPDX expression such as `Apache-2.0`.",
  z.nullable(oneLine),
)

export const sourceDirectory = settingKey<string>(
  'sourceDirectory',
  'Where sources are. Default: `src`, and in a configuration its folder below that, such as `src/universal`.',
  nonEmptyText,
)

export const outputDirectory = settingKey<string>(
  'outputDirectory',
  'Where a configuration writes: `<target>/<configuration>`, or `<target>/env/<environment>/<configuration>`. Read-only.',
  nonEmptyText,
  { readOnly: "It keeps configurations and environments apart. Move it with target.set('out'), which can be scoped." },
)

export const timestamp = z.int().check(z.gte(0), z.lte(0xffffffff))

export const FIXED_TIME = Date.UTC(2010, 0, 1) / 1000

export const packageTimestamp = settingKey<number>(
  'packageTimestamp',
  'The time of packaged files, in seconds since 1970, and the default of `appTimestamp`. Default: SOURCE_DATE_EPOCH, or 2010-01-01.',
  timestamp,
)

export const clean = taskKey('clean', 'Removes what Lading wrote, and nothing else in `target`.')

/** For a value that a build may give outright or as `secret('NAME')`. `revealed` reads either. */
export const secretOrText: z.ZodMiniType<Secret | string> = z.custom<Secret | string>(
  (value) => typeof value === 'string' || isSecret(value),
  "expected text, or secret('NAME')",
)
