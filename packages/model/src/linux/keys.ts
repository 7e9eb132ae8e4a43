import { posix } from 'node:path'
import { config, type SettingKey, settingKey, type TaskKey, taskKey } from '@lading/engine'
import * as z from 'zod/mini'
import { fileName, nonEmptyText, oneLine } from '../base/keys.ts'
import { mappingList, mappingListOptions } from '../mappings/key.ts'
import type { Mapping, MappingInput } from '../mappings/mapping.ts'
import { Universal } from '../packaging/keys.ts'

export const Linux = config('Linux', { extends: [Universal] })

export const absolutePath = oneLine.check(z.regex(/^\//, 'expected an absolute path, such as /opt'))

export function tidyPath(path: string): string {
  return posix.resolve('/', path)
}

function locationKey(name: string, description: string): SettingKey<string> {
  return settingKey<string, string>(name, description, absolutePath, { normalize: tidyPath })
}

export const linuxPackageName = settingKey<string>(
  'linuxPackageName',
  'The name of a Linux package, and of its directories. Default: `packageName`, spelled as the format allows.',
  fileName,
)

export const systemPackageName = settingKey<string>(
  'systemPackageName',
  "The package manager's name for a Linux package. Paths, account and service keep theirs. Default: `linuxPackageName`.",
  fileName,
)

export const linuxStrictVersions = settingKey<boolean>(
  'linuxStrictVersions',
  'Spells every version so that dpkg and rpm keep the order of `versionScheme`. Default: false, and true in edition 2.',
  z.boolean(),
)

export const defaultLinuxInstallLocation = locationKey(
  'defaultLinuxInstallLocation',
  "Where the app's directory goes. Default: `/usr/share`. In Docker it is that directory itself, `/opt/docker`.",
)

export const defaultLinuxConfigLocation = locationKey(
  'defaultLinuxConfigLocation',
  'Where the configuration directory goes. Default: `/etc`.',
)

export const defaultLinuxLogsLocation = locationKey(
  'defaultLinuxLogsLocation',
  "Where a service's log directory goes. Default: `/var/log`.",
)

export const linuxConfigLayout = settingKey<'app' | 'etc'>(
  'linuxConfigLayout',
  "Where configuration files really are: `app`, the default, in the app's `conf`; or `etc`. The other is a link.",
  z.enum(['app', 'etc']),
)

export const linuxPackageMappings = taskKey<Mapping[], readonly MappingInput[]>(
  'linuxPackageMappings',
  'What a Linux package holds, at absolute paths. Default: `mappings` in the Linux layout, and `src/linux`.',
  mappingList,
  mappingListOptions,
)

export const linuxPackageSymlinks = taskKey<Mapping[], readonly MappingInput[]>(
  'linuxPackageSymlinks',
  'The links of a Linux package, each a `symlink(target, to)`. Default: those in `/usr/bin`, and the configuration link.',
  mappingList,
  mappingListOptions,
)

export const linuxFormatMappings = taskKey<readonly Mapping[]>(
  'linuxFormatMappings',
  "The files that a format adds to the default `linuxPackageMappings`, such as a deb's copyright. For inspection.",
  z.array(z.custom<Mapping>()),
  { hidden: true },
)

export const linuxFileCapabilities = settingKey<Readonly<Record<string, string>>>(
  'linuxFileCapabilities',
  "The capabilities of installed programs, by path, as setcap takes them: `{ '/usr/bin/probe': 'cap_net_raw=ep' }`.",
  z.record(z.string(), oneLine),
)

export const DEBIAN_SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config'] as const
export const RPM_SCRIPTS = ['pretrans', 'pre', 'post', 'preun', 'postun', 'posttrans', 'verifyscript'] as const

export type MaintainerScriptName = (typeof DEBIAN_SCRIPTS)[number] | (typeof RPM_SCRIPTS)[number]

/** For each script, some sh, a whole script with a `#!` line, or the file that holds either. */
export type ScriptAdditions<Name extends string> = { readonly [Script in Name]?: string | { readonly file: string } }

export type MaintainerScripts = ScriptAdditions<MaintainerScriptName>

const scriptSource = z.union([z.string(), z.strictObject({ file: nonEmptyText })], 'expected text, or { file: path }')

/** A key for the user's additions to the scripts of these names, which `readUserScripts` reads. */
export function scriptsKey<Name extends string>(
  name: string,
  description: string,
  scripts: readonly Name[],
): TaskKey<readonly ScriptAdditions<Name>[]> {
  type List = readonly ScriptAdditions<string>[]
  const item = z.strictObject(Object.fromEntries(scripts.map((script) => [script, z.optional(scriptSource)])))
  return taskKey<List, List>(name, description, z.array(item), {
    normalize: (list, ctx) =>
      list.map((additions) =>
        Object.fromEntries(
          Object.entries(additions).map(([script, source]) => [
            script,
            typeof source === 'object' ? { file: ctx.resolve(source.file) } : source,
          ]),
        ),
      ),
  })
}

export const maintainerScripts = scriptsKey<MaintainerScriptName>(
  'maintainerScripts',
  "Additions to the scripts of a deb or an rpm, such as `{ postinst: 'ldconfig' }` or `{ post: { file: 'post.sh' } }`.",
  [...DEBIAN_SCRIPTS, ...RPM_SCRIPTS],
)

/** A generated part of a maintainer script. It runs under `set -e`, with the script's arguments, and never exits. */
export interface ScriptStep {
  /** The script's name in its format, such as `postinst`. */
  readonly script: string
  /** Where it stands against the user's own additions. */
  readonly order: 'before' | 'after'
  readonly text: string
}

export const linuxScriptSteps = taskKey<readonly ScriptStep[]>(
  'linuxScriptSteps',
  'The generated parts of the scripts of a Linux package. For inspection.',
  z.array(z.strictObject({ script: oneLine, order: z.enum(['before', 'after']), text: z.string() })),
  { hidden: true },
)

export const linuxScriptReplacements = settingKey<Readonly<Record<string, string>>>(
  'linuxScriptReplacements',
  'The values of `${{name}}` placeholders in maintainer scripts and service templates.',
  z.record(z.string(), z.string()),
)
