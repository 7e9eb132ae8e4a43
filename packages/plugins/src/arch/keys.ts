import { config, Linux, scriptsKey, settingKey, type TaskKey, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const Arch = config('Arch', { extends: [Linux] })

export const PACKAGE_NAME = String.raw`[\w@+][\w@.+-]*`
const VERSION = String.raw`(\d+:)?[\w.+~]+(-\d+(\.\d+)?)?`
const RELATION = `${PACKAGE_NAME}(([<>]=?|=)${VERSION})?`

function relationKey(
  name: string,
  description: string,
  form = RELATION,
  example = 'libfoo>=1.2',
): TaskKey<readonly string[]> {
  const item = z.string().check(z.regex(new RegExp(`^${form}$`), `expected the form "${example}", one to an item`))
  return taskKey<readonly string[]>(name, description, z.array(item))
}

export const archDependencies = relationKey(
  'archDependencies',
  'What pacman must install too, such as `libfoo>=1.2`. Default: the packages of `hostRuntime`.',
)
export const archOptionalDependencies = relationKey(
  'archOptionalDependencies',
  'What may be of use with the pacman package, each with an optional reason, as in `curl: for health checks`.',
  String.raw`${RELATION}(: \S.*)?`,
  'curl: for health checks',
)
export const archProvides = relationKey(
  'archProvides',
  'The names that the pacman package also answers to.',
  `${PACKAGE_NAME}(=${VERSION})?`,
  'libfoo=1.2',
)
export const archConflicts = relationKey('archConflicts', 'What cannot be installed beside the pacman package.')
export const archReplaces = relationKey('archReplaces', 'The packages that `pacman -Syu` replaces with this one.')

export const archVersion = settingKey<string>(
  'archVersion',
  "The pacman package's version. Default: `version`, spelled so that a pre-release sorts before its release.",
  z.string().check(z.regex(/^[A-Za-z0-9][\w.+]*$/, 'expected letters, digits and . _ +, with no dash or tilde')),
)

export const archRelease = settingKey<string>(
  'archRelease',
  'Which packaging of this version it is, such as `2` or `2.1`. Default: `1`.',
  z.string().check(z.regex(/^\d+(\.\d+)?$/, 'expected a number such as "2" or "2.1"')),
)

export const archEpoch = settingKey<number | null>(
  'archEpoch',
  'Outranks the version when pacman compares packages. Default: none.',
  z.nullable(z.int().check(z.gte(0))),
)

export const archFormerDirectories = taskKey<readonly string[]>(
  'archFormerDirectories',
  'Links and files of the package that were directories in an earlier version. pacman refuses to replace any other directory that holds a file that is not packaged.',
  z.array(z.string().check(z.regex(/^(\/[^/\n]+)+$/, 'expected an absolute path, with no slash at its end'))),
)

export const ARCH_SCRIPTS = [
  'pre_install',
  'post_install',
  'pre_upgrade',
  'post_upgrade',
  'pre_remove',
  'post_remove',
] as const

export const archScripts = scriptsKey(
  'archScripts',
  "Additions to the install script of a pacman package, such as `{ post_install: 'echo hi' }` or `{ pre_remove: { file: 'bye.sh' } }`.",
  ARCH_SCRIPTS,
)
