import { delimiter } from 'node:path'
import {
  APP_HOME,
  BuildError,
  type Computation,
  from,
  homepage,
  license,
  linuxVersionOf,
  maintainer,
  packageContents,
  packageName,
  packageSummary,
  type ValuesOf,
  version,
} from 'lading/plugin'
import { appArguments, jvmArguments, mainClass, scriptClasspath } from '../keys.ts'
import { libFolder } from '../lib-folder.ts'
import { associationPath, INPUT, iconPath } from './input.ts'
import {
  jdkAppIcon,
  jdkPackagerAppArgs,
  jdkPackagerAssociations,
  jdkPackagerBasename,
  jdkPackagerJVMArgs,
  jdkPackagerProperties,
  jdkPackagerType,
} from './keys.ts'

const keys = {
  type: jdkPackagerType,
  launcher: jdkPackagerBasename,
  icon: jdkAppIcon,
  jvmArgs: jdkPackagerJVMArgs,
  appArgs: from({ own: jdkPackagerAppArgs, appArguments }, ({ own, appArguments }) =>
    own.length > 0 ? own : appArguments,
  ),
  properties: jdkPackagerProperties,
  associations: jdkPackagerAssociations,
  jars: from({ libFolder }, (values) => values.libFolder.files),
  homepage,
  license,
  mainClass,
  maintainer,
  hasRuntime: from({ packageContents }, (values) =>
    values.packageContents.entries.some(({ path }) => path === INPUT.runtime),
  ),
  packageName,
  packageSummary,
  scriptClasspath,
  version,
}
export type ArgumentValues = ValuesOf<typeof keys>
type Option = readonly [flag: string, value: string | null | undefined]

export const defaultArguments: Computation<string[]> = from(keys, (values, ctx) => {
  if (isImage(values) && values.associations.length > 0) {
    ctx.log.warn('An app image is not installed, so jdkPackagerAssociations has no effect on it.')
  }
  return jpackageArguments(values, process.platform)
})

/** Paths in them start at the staged directory, where jpackage runs. */
export function jpackageArguments(values: ArgumentValues, platform: string): string[] {
  const { type, hasRuntime } = values
  const options: Option[] = [
    ['--type', isImage(values) ? 'app-image' : type === 'installer' ? null : type],
    ['--name', values.launcher],
    ['--app-version', appVersion(values, platform)],
    ['--description', values.packageSummary],
    ['--vendor', values.maintainer?.replace(/\s*<.*>\s*$/, '')],
    ['--icon', values.icon && iconPath(values.icon)],
    ['--input', INPUT.app],
    ['--resource-dir', INPUT.resources],
    ['--runtime-image', hasRuntime ? INPUT.runtime : null],
    ...launcherOptions(values),
  ]
  return [...flatten(options), ...(isImage(values) ? [] : installerArguments(values, platform))]
}

function launcherOptions({
  mainClass: main,
  jars,
  scriptClasspath,
  jvmArgs,
  appArgs,
  properties,
}: ArgumentValues): Option[] {
  if (main === null || jars[0] === undefined) {
    throw new BuildError('jpackage needs a jar and a main class for its launcher.', {
      key: mainClass,
      remedy: "Set appJar, and if it has no main class or several, add mainClass.set('org.example.Main').",
    })
  }
  // Java expands a wildcard in -cp, but not in the property.
  const classpath = scriptClasspath
    .flatMap((path) => (path === '*' ? jars.map(({ name }) => name).filter((name) => !name.includes('/')) : path))
    .map((path) => (/^(\/|[A-Za-z]:)/.test(path) ? path : `$APPDIR/lib/${path}`))
  const jvm = [
    // jpackage's own classpath is every jar among the mappings, in the order that the disk lists them.
    `-Djava.class.path=${classpath.join(delimiter)}`,
    ...jvmArguments(jvmArgs),
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
  ]
  return [
    ['--main-jar', `lib/${jars[0].name}`],
    ['--main-class', main],
    ...jvm.map((option): Option => ['--java-options', oneWord(option)]),
    ...appArgs.map((argument): Option => ['--arguments', oneWord(argument)]),
  ]
}

function installerArguments(values: ArgumentValues, platform: string): string[] {
  const common = flatten([
    ['--about-url', values.homepage],
    ...values.associations.map((_, index): Option => ['--file-associations', associationPath(index)]),
  ])
  if (platform === 'win32') return [...common, '--win-menu', '--win-menu-group', values.launcher]
  if (platform === 'darwin') return common
  const linux = flatten([
    [
      '--linux-package-name',
      values.packageName.normalize('NFKD').replace(/\p{M}/gu, '').replaceAll('_', '-').toLowerCase(),
    ],
    ['--linux-deb-maintainer', values.type === 'rpm' ? null : /<(.+)>/.exec(values.maintainer ?? '')?.[1]],
    ['--linux-rpm-license-type', values.type === 'deb' ? null : values.license],
  ])
  return [...common, ...linux, '--linux-shortcut']
}

/** Windows and macOS take numbers alone. Where there are none, jpackage says what it wants. */
function appVersion(values: ArgumentValues, platform: string): string {
  if (platform !== 'linux') return /^v?(\d+(?:\.\d+){0,2})/.exec(values.version)?.[1] ?? values.version
  return isImage(values) ? values.version : linuxVersionOf(values.version).version.replaceAll('-', '.')
}

function isImage({ type }: ArgumentValues): boolean {
  return type === 'image' || type === 'app-image'
}

/**
 * jpackage splits these values at spaces outside quotes. A backslash escapes a quote and nothing else, so one at the
 * end must follow the closing quote. A bare `-d` would pass for jpackage's own.
 */
function oneWord(argument: string): string {
  const text = argument.replaceAll(APP_HOME, () => '$APPDIR')
  if (!/[\s"']|^(-d|--dest)$/.test(text)) return text
  return `"${text.replace(/["']/g, '\\$&').replace(/\\*$/, '"$&')}`
}

/** A value that starts with `@` would be read as the name of a file of arguments. */
function flatten(options: readonly Option[]): string[] {
  return options.flatMap(([flag, value]) => (value ? [flag, value.replace(/^@/, '@@')] : []))
}
