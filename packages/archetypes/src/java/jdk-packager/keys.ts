import {
  config,
  fileName,
  type Mapping,
  type MappingInput,
  mappingList,
  mappingListOptions,
  nonEmptyText,
  oneLine,
  optionalFileTask,
  settingKey,
  taskKey,
  Universal,
} from 'lading/plugin'
import * as z from 'zod/mini'

export const JDKPackager = config('JDKPackager', { extends: [Universal] })

export type JdkPackagerType = 'installer' | 'image' | 'app-image' | 'deb' | 'rpm' | 'msi' | 'exe' | 'dmg' | 'pkg'

export const jdkPackagerType = settingKey<JdkPackagerType>(
  'jdkPackagerType',
  "What jpackage makes: `installer`, the default, for this system's usual kind; `image` for a directory; or `deb`, `rpm`, `msi`, `exe`, `dmg` or `pkg`.",
  z.enum(['installer', 'image', 'app-image', 'deb', 'rpm', 'msi', 'exe', 'dmg', 'pkg']),
)

export const jdkPackagerBasename = settingKey<string>(
  'jdkPackagerBasename',
  'The name of the app and its launcher. Default: `name`, or `packageName` where that cannot name a file.',
  fileName,
)

export const jdkAppIcon = optionalFileTask(
  'jdkAppIcon',
  'The icon, or null. Default: `icon.png`, `icon.ico` or `icon.icns` in `src/deploy`, as this system needs; on Linux, else `desktopIcon`.',
)

export const jdkPackagerJVMArgs = taskKey<readonly string[]>(
  'jdkPackagerJVMArgs',
  "The launcher's options for the JVM, one argument each. Default: `javaOptions`.",
  z.array(oneLine),
)

export const jdkPackagerAppArgs = settingKey<readonly string[]>(
  'jdkPackagerAppArgs',
  'The arguments that the app gets when it is started with none. While it is empty, they are `appArguments`.',
  z.array(oneLine),
)

export const jdkPackagerProperties = settingKey<Readonly<Record<string, string>>>(
  'jdkPackagerProperties',
  'System properties that the launcher sets.',
  z.record(
    z.string().check(z.regex(/^[^\s=]+$/, 'expected a name with no space or equals sign')),
    z.string().check(z.regex(/^\P{Cc}*$/u, 'it must be one line')),
  ),
)

/** A kind of file that the app opens. */
export interface FileAssociation {
  readonly extension: string
  readonly mimeType: string
  readonly description?: string
  /** In the format that `jdkAppIcon` has. */
  readonly icon?: string
}

export const jdkPackagerAssociations = settingKey<readonly FileAssociation[]>(
  'jdkPackagerAssociations',
  'The kinds of file that the installed app opens, each `{ extension, mimeType, description, icon }`.',
  z.array(
    z.strictObject({
      extension: z.string().check(z.regex(/^\.?[^\s,./\\*][^\s,/\\*]*$/, 'expected one extension, such as note')),
      mimeType: z.string().check(z.regex(/^[\w.+-]+\/[\w.+-]+$/, 'expected a type such as application/x-note')),
      description: z.optional(oneLine),
      icon: z.optional(nonEmptyText),
    }),
  ),
  {
    normalize: (list, ctx) =>
      list.map((given) => ({
        ...given,
        extension: given.extension.replace(/^\./, ''),
        ...(given.icon && { icon: ctx.resolve(given.icon) }),
      })),
  },
)

export const jdkPackagerResources = taskKey<Mapping[], readonly MappingInput[]>(
  'jdkPackagerResources',
  "Files that override jpackage's templates, scripts and icons. Default: the generated .desktop file, and `src/deploy`.",
  mappingList,
  mappingListOptions,
)

export const jdkPackagerArguments = taskKey<readonly string[]>(
  'jdkPackagerArguments',
  'The final arguments of jpackage, all but `--dest`.',
  z.array(z.string().check(z.regex(/^(?!(--dest|-d)$)/, 'Lading gives jpackage its --dest: set target instead'))),
)
