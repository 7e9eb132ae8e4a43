import { BuildError } from '@lading/common'
import {
  type Computation,
  type Config,
  checkOptions,
  configuration,
  type Dependencies,
  definePlugin,
  from,
  type Key,
  lineage,
  NoConfig,
  type Plugin,
  type Setting,
  type Settings,
  standingAlone,
  type TaskKey,
} from '@lading/engine'
import { outputDirectory } from './base/keys.ts'
import { sourceFolder } from './base/plugin.ts'
import { DesktopPlugin } from './desktop/plugin.ts'
import { Linux, linuxPackageName, systemPackageName } from './linux/keys.ts'
import { formatConfiguration } from './packaging/artifact.ts'
import { contentsOf, type PackageContents } from './packaging/contents.ts'
import {
  formatDirectories,
  mappings,
  packageBin,
  packageContents,
  packageName,
  stagingDirectory,
  Universal,
  type ValidationProblem,
  type Validator,
  validatePackageValidators,
} from './packaging/keys.ts'
import { ownStagingDirectory, PackagingPlugin } from './packaging/plugin.ts'
import { type PackageWriter, signedPackageTask } from './packaging/task.ts'
import { validator } from './packaging/validation.ts'
import { packageLibc, packageSystem, type System } from './platform.ts'
import { type PackageLifecycle, packageLifecycle, service } from './service/model.ts'

/** Where a format puts the app's files. */
export interface Layout {
  /** The configuration that a format with this layout extends. */
  readonly config: Config
  readonly plugin: Plugin
  /** The key that holds the package's name. */
  readonly name: Key<string>
  /** What makes `packageContents`, unless the configuration above does. */
  readonly contents?: Computation<PackageContents>
}

/** As in the zip: `bin`, `lib` and `conf` at the top. */
export const APP_LAYOUT: Layout = {
  config: Universal,
  plugin: PackagingPlugin,
  name: packageName,
  contents: contentsOf(mappings),
}

/** As on a Linux system: /usr/share/<name>, /usr/bin, /etc, and the service's files. */
export const LINUX_LAYOUT: Layout = { config: Linux, plugin: DesktopPlugin, name: linuxPackageName }

export interface NameRules {
  /** Makes the default name legal. */
  spell?(name: string): string
  /** What the final name must match, whoever set it. */
  readonly allowed: RegExp
  /** `allowed` in words, such as `letters, digits and dashes`. */
  readonly expected: string
}

export interface FormatOptions<D extends Dependencies> {
  /** It extends the layout's, and gives the plugin its name, the source folder and the output folder. */
  readonly config: Config
  /** What `lading plugins` says of it. */
  readonly description: string
  readonly layout: Layout
  readonly names?: NameRules
  /** What its packages run on. The layout's by default. */
  readonly system?: System
  /** The C library of the systems that install them, where they all have the same. */
  readonly libc?: 'glibc' | 'musl'
  /** Its folder in `src`. The configuration's name in lower case by default. */
  readonly sourceFolder?: string
  /** When its package manager runs which script. With none, it cannot install a service. */
  readonly lifecycle?: PackageLifecycle
  /** How `packageBin` is written, or a computation that does it all and gives the path. */
  readonly package: PackageWriter<D> | Computation<string>
  readonly validators?: readonly (Validator | Computation<Validator>)[]
  /** Tasks that `settings` define in the configuration, and that mean it when none is named. */
  readonly shortForms?: readonly TaskKey<unknown, never>[]
  readonly requires?: readonly Plugin[]
  readonly settings?: Settings
}

export interface Format extends Plugin {
  readonly config: Config
  readonly layout: Layout
}

/** The plugin of a package format: its source folder, contents, validation, cached `packageBin` and short forms. */
export function defineFormat<D extends Dependencies>(options: FormatOptions<D>): Format {
  checkFormat(options)
  const { config, layout, names, system, lifecycle } = options
  const task = signedPackageTask(options.package)
  const plugin = definePlugin({
    name: config.name,
    description: options.description,
    requires: [...(options.requires ?? []), layout.plugin],
    configs: [config],
    settings: [
      sourceFolder(config, options.sourceFolder ?? config.name.toLowerCase()),
      formatConfiguration.in(config).set(configuration.in(config)),
      stagingDirectory.in(config).set(ownStagingDirectory),
      formatDirectories.append(outputDirectory.in(config), stagingDirectory.in(config)),
      layout.contents && packageContents.in(config).set(layout.contents),
      system && packageSystem.in(config).set(system),
      options.libc && packageLibc.in(config).set(options.libc),
      lifecycle && packageLifecycle.in(config).set(lifecycle),
      names?.spell && layout.name.in(config).update(names.spell),
      validatePackageValidators
        .in(config)
        .append(...(names ? [checkName(layout.name, names)] : []), ...(options.validators ?? [])),
      layout === LINUX_LAYOUT && names && validatePackageValidators.in(config).append(checkSystemName(names)),
      layout === LINUX_LAYOUT && !lifecycle && validatePackageValidators.in(config).append(warnOfIdleService),
      formatTask(packageBin.in(config), task),
      options.settings ?? [],
      (options.shortForms ?? []).map((task) => shortForm(task, config)),
    ],
  })
  return Object.assign(plugin, { config, layout })
}

/** Makes the task with no configuration mean this one's. In any other, it is still not defined. */
export function shortForm(task: TaskKey<unknown, never>, config: Config): Setting {
  return task.in(NoConfig).set(task.in(config) as Computation<never>)
}

/** A format's own version of a task. What is scoped to the task of that name in a configuration above does not reach it. */
export function formatTask<T>(task: TaskKey<T>, work: Computation<T>): Setting {
  return standingAlone(task.set(work))
}

function checkName(key: Key<string>, { allowed, expected }: NameRules): Computation<Validator> {
  return validator({ name: key, configuration }, ({ name, configuration }) =>
    allowed.test(name)
      ? []
      : [
          {
            message: `"${name}" cannot be the name of the ${configuration} package: expected ${expected}.`,
            remedy: `Add a line such as ${key.name}.in(${configuration}).set('my-app'), or correct the one that sets it.`,
            key,
          },
        ],
  )
}

function checkSystemName(rules: NameRules): Computation<Validator> {
  return from(
    { check: checkName(systemPackageName, rules), systemPackageName, linuxPackageName },
    (values): Validator => (values.systemPackageName === values.linuxPackageName ? () => [] : values.check),
  )
}

const warnOfIdleService = validator({ service, configuration }, (values): ValidationProblem[] =>
  values.service === null
    ? []
    : [
        {
          severity: 'warning',
          message: `The ${values.configuration} package holds the service's files, but nothing makes its account or starts it.`,
          remedy: 'Give its defineFormat() a lifecycle.',
        },
      ],
)

const OPTIONS =
  'config description layout names system libc sourceFolder lifecycle package validators shortForms requires settings'

function checkFormat<D extends Dependencies>(options: FormatOptions<D>): void {
  checkOptions('defineFormat', options, OPTIONS.split(' '))
  const { config, layout } = options
  if (config?.kind !== 'config' || layout?.config?.kind !== 'config' || typeof options.package !== 'object') {
    throw new BuildError('defineFormat() needs a config, a layout and a package.', {
      remedy:
        "Write defineFormat({ config: config('Name', { extends: [Linux] }), layout: LINUX_LAYOUT, package: { ... } }).",
    })
  }
  if (lineage(config).slice(1).includes(layout.config)) return
  throw new BuildError(`The configuration ${config.name} does not extend ${layout.config.name}, as its layout needs.`, {
    remedy: `Write config('${config.name}', { extends: [${layout.config.name}] }).`,
  })
}
