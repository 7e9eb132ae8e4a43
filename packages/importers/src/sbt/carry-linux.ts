import { resolve } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import type { StarterValue } from 'lading/plugin'
import { configName, type Migration } from './migration.ts'

const FORMATS = ['debian', 'rpm'] as const

/** Keys that mean the same in both, and whose defaults nobody chose: they are carried when the build sets them. */
const PLAIN = (
  'maintainer packageSummary packageDescription packageArchitecture daemonShell defaultLinuxInstallLocation ' +
  'defaultLinuxLogsLocation defaultLinuxConfigLocation'
).split(' ')
const OF_SERVICE = (
  'serviceAutostart startRunlevels stopRunlevels requiredStartFacilities requiredStopFacilities termTimeout killTimeout ' +
  'retryTimeout retries systemdSuccessExitStatus daemonStdoutLogFile defaultLinuxStartScriptLocation'
).split(' ')
/** sbt-native-packager's unit uses none of these, and ours would. */
const NOT_IN_UNIT = ['retries', 'termTimeout', 'startRunlevels', 'stopRunlevels', 'daemonStdoutLogFile']
const NUMBERS = ['daemonUserUid', 'daemonGroupGid', 'fileDescriptorLimit']
const OF_ONE_FORMAT = (
  'debianSection debianPriority debianPackageConflicts debianPackageProvides debianPackageRecommends ' +
  'rpmVendor rpmLicense rpmUrl rpmGroup rpmEpoch rpmRelease rpmPrefix rpmProvides rpmPrerequisites rpmObsoletes rpmConflicts'
).split(' ')
const FILES = ['debianChangelog', 'rpmChangelogFile']
const IDENTITY = ['packageName', 'daemonUser', 'daemonGroup', 'daemonHome', 'serverLoading', 'linuxStartScriptName']
const DEPENDENCIES = { debian: 'debianPackageDependencies', rpm: 'rpmRequirements' }

export const LINUX_QUESTIONS = [
  ...[
    ...PLAIN,
    ...OF_SERVICE,
    ...NUMBERS,
    ...OF_ONE_FORMAT,
    ...FILES,
    ...IDENTITY,
    ...Object.values(DEPENDENCIES),
  ].flatMap((key) => ['linux', ...FORMATS].map((config) => `${config}/${key}`)),
  'linux/bashScriptEnvConfigLocation',
]

/** A deb's and an rpm's names, paths, account and service, which an upgrade depends on, and their other fields. */
export function carryLinux(migration: Migration, defaultName: string, isServer: boolean): void {
  const both = (key: string): unknown[] => FORMATS.map((format) => migration.read(format, key))
  /** One line if both formats agree. `defaults` are Lading's, for each. */
  const write = (key: string, values: readonly unknown[], defaults: readonly unknown[] = []): void => {
    const differs = values.map((value, index) => value !== undefined && !isDeepStrictEqual(value, defaults[index]))
    if (differs.includes(true) && isDeepStrictEqual(values[0], values[1])) {
      // An image has a folder and a processor of its own.
      const scope = key === 'packageArchitecture' ? 'Linux' : undefined
      migration.write(key, 'set', [values[0] as StarterValue], scope)
      return
    }
    for (const [index, format] of FORMATS.entries()) {
      if (differs[index]) migration.write(key, 'set', [values[index] as StarterValue], configName(format))
    }
  }

  const folder = migration.read<string>('linux', 'packageName') ?? defaultName
  const folders = [defaultName.replaceAll('_', '-'), defaultName]
  if (folders.some((ours) => ours !== folder)) {
    // A deb's default is spelled anew, and only a line in its own scope is taken as it stands.
    if (folder !== defaultName) migration.write('linuxPackageName', 'set', [folder])
    if (/[A-Z_]/.test(folder)) migration.write('linuxPackageName', 'set', [folder], 'Debian')
  }
  write('systemPackageName', both('packageName'), [folder, folder])

  for (const key of PLAIN.filter((key) => migration.isSet(key, 'linux', ...FORMATS))) {
    if (isServer || key !== 'daemonShell') write(key, both(key), key === 'packageArchitecture' ? ['all', 'noarch'] : [])
  }
  for (const key of [...OF_ONE_FORMAT, ...FILES].filter((key) => migration.isSet(key))) {
    const value = migration.read<StarterValue>(key.startsWith('rpm') ? 'rpm' : 'debian', key) ?? null
    const isFileKey = FILES.includes(key) && typeof value === 'string'
    if (Array.isArray(value)) migration.write(key, 'append', value)
    else
      migration.write(key, 'set', [isFileKey ? migration.pathOf(resolve(migration.project.directory, value)) : value])
  }
  for (const format of FORMATS) {
    migration.settings.push({
      key: DEPENDENCIES[format],
      operation: 'set',
      args: [migration.read<string[]>(format, DEPENDENCIES[format]) ?? []],
      ...(format === 'debian' && {
        comment: "As before. Without these two lines, the packages depend on the distribution's Java.",
      }),
    })
  }
  if (isServer) carryService(migration, folder, both, write)
}

function carryService(
  migration: Migration,
  folder: string,
  both: (key: string) => unknown[],
  write: (key: string, values: readonly unknown[], defaults?: readonly unknown[]) => void,
): void {
  const twice = (value: unknown): unknown[] => [value, value]
  const loaders = both('serverLoading').map((loader) => (loader as string | null | undefined)?.toLowerCase() ?? null)
  write('serverLoading', loaders, twice('systemd'))
  const units = both('linuxStartScriptName').map((name) => (name as string | null)?.replace(/\.(service|conf)$/, ''))
  write('linuxStartScriptName', units, twice(folder))
  if (loaders.includes('systemd')) migration.write('serviceReloadSignal', 'set', ['SIGHUP'])

  const users = both('daemonUser')
  write('daemonUser', users, twice(/^[a-z_][a-z\d_-]{0,31}$/.test(folder) ? folder : undefined))
  write('daemonGroup', both('daemonGroup'), users)
  write('daemonHome', twice(migration.read('linux', 'daemonHome')), twice(`/var/lib/${folder}`))
  const isSet = (key: string): boolean => migration.isSet(key, 'linux', ...FORMATS)
  for (const key of OF_SERVICE.filter(isSet)) {
    const isIdle = loaders.map((loader) => loader === 'systemd' && NOT_IN_UNIT.includes(key))
    if (isIdle.includes(true)) migration.note(key, 'It had no effect on the systemd unit. Set it if you want one.')
    const values = both(key).map((value, index) => (isIdle[index] ? undefined : value))
    // No retries means no limit there, and no restart here.
    write(key, values, twice({ serviceAutostart: true, retries: 0 }[key]))
  }
  if (both('serviceAutostart').includes(false)) {
    migration.note(
      'serviceAutostart',
      'A new installation no longer enables the service either. Run "systemctl enable" after it.',
    )
  }
  if (loaders[1] === 'systemv') migration.write('serviceReloadSignal', 'set', ['restart'], 'Rpm')
  for (const key of NUMBERS.filter(isSet)) {
    const values = both(key).map((value) => (value === null ? null : Number(value)))
    if (!values.some(Number.isNaN)) write(key, values)
    else migration.note(key, `Lading takes a number, and not ${JSON.stringify(both(key)[0])}. Set it to one.`)
  }
  const settings = migration.read<string | null>('linux', 'bashScriptEnvConfigLocation')
  if (settings && settings !== `/etc/default/${folder}`) {
    migration.write('bashScriptEnvConfigLocation', 'set', [settings])
    migration.note(
      'bashScriptEnvConfigLocation',
      `The script reads ${settings}, but the packages no longer hold it. Map it.`,
    )
  }
}
