import { settingKey } from '@lading/engine'
import { shellQuote } from '@lading/formats'
import * as z from 'zod/mini'
import type { ByFamily } from '../runtime.ts'
import type { Placeholders, Template } from '../scripts/template.ts'

// A `Service` says what runs, an `InitSystem` how one init system describes and controls it, and a `PackageLifecycle`
// when one package manager calls what. None knows the others.

export interface Service {
  readonly name: string
  readonly description: string
  /** The start script, relative to the app's directory. */
  readonly program: string
  readonly account: {
    readonly user: string
    readonly group: string
    readonly home: string
    readonly shell: string
    readonly uid: number | null
    readonly gid: number | null
  }
  readonly autostart: boolean
  readonly restart: 'always' | 'on-failure' | 'no'
  /** How often one that keeps ending is started again, or null for no limit. */
  readonly retries: number | null
  /** Seconds before one that ended is started again. */
  readonly retryTimeout: number
  /** Seconds that it has to end when asked. */
  readonly stopTimeout: number
}

export interface InitSystem {
  /** Such as `systemd`. A project's own template is `src/templates/systemloader/<name>/start-template`. */
  readonly name: string
  /** Where the definition of a service is installed. Upgrades look for it there, so it can never change. */
  path(service: string): string
  /** The directories in which it finds a definition, for checking `defaultLinuxStartScriptLocation`. */
  readonly directories?: readonly string[]
  /** The definition, with placeholders. */
  readonly template: string
  /** Fills a template, escaping each value for the place where it lands. */
  render(template: Template, values: Placeholders): string
  /**
   * sh that defines `service_is_running`, `service_is_enabled`, `register_service`, `unregister_service` and
   * `control_service` (`start`, `stop`, `restart` or `try-restart`), and may replace `reload_services`, `prepare_restart`
   * and `say_if_unsupported`, which speaks up on a system that cannot run the service.
   */
  readonly functions: string
  /** What it needs beside the definition: texts by their absolute paths. */
  files?(service: Service): Readonly<Record<string, string>>
  /** The default of `daemonStdoutLogFile`, for one that keeps no log itself. */
  readonly logFile?: string
  /** Packages that it needs before the first script runs. */
  readonly prerequisites?: ByFamily
  /** What in this path keeps it from starting the program there, if anything does. */
  refuses?(program: string): string | undefined
}

/** A line of sh, the script that it stands in, and whether it comes before or after the user's additions. */
export type LifecycleCall = readonly [script: string, order: 'before' | 'after', command: string]

/**
 * Its sh can call the init system's functions, and `create_account`, `create_home`, `note_units`, `retire_units`,
 * `forget_removed_service`, `systemd_is_running` and `policy_allows`. It can read `$package`, `$service`, `$user`,
 * `$group`, `$home`, `$autostart`, `$definition` and `$marker`, a file of its own in /run. Each script gets only what
 * it uses.
 */
export interface PackageLifecycle {
  /** sh functions for the calls. Each starts with a line `name() {` and ends with a line `}`. */
  readonly functions?: string
  /** Functions that replace an init system's, by its name, where the distribution has helpers of its own. */
  readonly overrides?: Readonly<Record<string, string>>
  /** These run even when there is no init system. */
  readonly accountCalls: readonly LifecycleCall[]
  /** The service should stop after the user's scripts, so that one that refuses the removal leaves it as it was. */
  readonly serviceCalls: readonly LifecycleCall[]
  /** The packages that bring `groupadd` and `useradd`. */
  readonly prerequisites?: ByFamily
  /** A last change to each step's text. */
  finish?(text: string, service: Service): string
}

function objectWith<T>(...fields: readonly (keyof T & string)[]): z.ZodMiniType<T | null> {
  const isWhole = (value: unknown): boolean => fields.every((field) => field in Object(value))
  return z.nullable(z.custom<T>(isWhole, `expected null, or an object with ${fields.join(', ')}`))
}

export const service = settingKey<Service | null>(
  'service',
  'What runs as a service, gathered from the keys of the service, or null for an app that is none. For formats to read.',
  objectWith<Service>('name', 'program', 'account'),
)

export const initSystem = settingKey<InitSystem | null>(
  'initSystem',
  'An init system of your own, in place of those of `serverLoading`. Default: the one that `serverLoading` names.',
  objectWith<InitSystem>('name', 'path', 'template', 'render', 'functions'),
)

export const packageLifecycle = settingKey<PackageLifecycle | null>(
  'packageLifecycle',
  "When the format's package manager runs which of the service's steps, or null.",
  objectWith<PackageLifecycle>('accountCalls', 'serviceCalls'),
  { hidden: true },
)

/** For a definition that is sh: the values, with the paths among them quoted. The rest are numbers, names or comments. */
export function withQuotedPaths(values: Placeholders): Placeholders {
  const paths = 'chdir config_dir daemon_home daemon_shell exec logdir start_command working_directory'.split(' ')
  return { ...values, ...Object.fromEntries(paths.map((name) => [name, shellQuote(values[name] ?? '')])) }
}
