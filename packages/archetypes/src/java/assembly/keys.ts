import { MERGE_STRATEGIES, type MergeRule, type ShadeRule } from '@lading/formats/assembly'
import { fileName, nonEmptyText, settingKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const assembly = taskKey<string>(
  'assembly',
  'Merges the application and its dependencies into one runnable jar.',
  z.string(),
)

export const assemblyJarName = settingKey<string>(
  'assemblyJarName',
  'The file name of the merged jar. Default: `<packageName>-assembly-<version>.jar`.',
  fileName,
)

const strategy = z.custom<MergeRule['strategy']>(
  (value) => typeof value === 'function' || MERGE_STRATEGIES.some((name) => name === value),
  `expected a function, or one of ${MERGE_STRATEGIES.join(', ')}`,
)
const glob = nonEmptyText.check(
  z.regex(/^(?!\/)[^\\]*$/, 'expected a path with forward slashes and none in front, such as org/example/**'),
)

export const assemblyMergeStrategy = settingKey<readonly MergeRule[]>(
  'assemblyMergeStrategy',
  'Rules of the form `{ glob, strategy }` for the paths in the merged jar. The last match decides, ahead of the built-in rules.',
  z.array(z.strictObject({ glob, strategy })),
)

const packageName = z
  .string()
  .check(
    z.refine(
      (name) => /^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}\p{N}_$]+)*$/u.test(name),
      'expected a name with dots and no wildcard, such as com.google.common',
    ),
  )
const movable = packageName.check(z.regex(/^(?!java(\.|$))/, 'Java loads no class of an app from a package below java'))

export const assemblyShadeRules = settingKey<readonly ShadeRule[]>(
  'assemblyShadeRules',
  'Packages to rename in the merged jar, each `{ from, to }`, optionally only in some `jars`, or with classes to `exclude`.',
  z.array(
    z.strictObject({
      from: movable,
      to: movable,
      jars: z.optional(z.array(nonEmptyText).check(z.minLength(1))),
      exclude: z.optional(z.array(packageName)),
    }),
  ),
)

export const assemblyManifest = settingKey<Readonly<Record<string, string>>>(
  'assemblyManifest',
  "Headers for the merged jar's manifest, such as `Add-Opens`, on top of those of the application's jar.",
  z.record(z.string(), z.string()),
)

export const shipAssembly = settingKey<boolean>(
  'shipAssembly',
  'Whether packages hold the merged jar in place of the separate jars in `lib`. Default: false.',
  z.boolean(),
)
