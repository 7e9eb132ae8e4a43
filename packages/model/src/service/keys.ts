import { type SettingKey, settingKey } from '@lading/engine'
import * as z from 'zod/mini'
import { fileName, oneLine, optionalFileKey } from '../base/keys.ts'
import { absolutePath } from '../linux/keys.ts'

export type ServerLoader = 'systemd' | 'systemv' | 'upstart'

export const serverLoading = settingKey<ServerLoader | null>(
  'serverLoading',
  'The init system that runs the service: `systemd`, the default, `systemv` or `upstart`. With null there is no service.',
  z.nullable(z.enum(['systemd', 'systemv', 'upstart'])),
)

export const linuxStartScriptName = settingKey<string>(
  'linuxStartScriptName',
  "The service's name. Default: `linuxPackageName`.",
  z.string().check(z.regex(/^[A-Za-z0-9][\w.-]*$/, 'expected letters, digits, dots, dashes and underscores')),
)

const accountName = z
  .string()
  .check(
    z.regex(
      /^[A-Za-z_][\w.-]{0,31}$/,
      'expected up to 32 letters, digits, dots, dashes and underscores, no digit first',
    ),
  )
const accountId = z.nullable(z.int().check(z.gte(1), z.lte(0x7fffffff)))

export const daemonUser = settingKey<string>(
  'daemonUser',
  'The user that the service runs as, created if it does not exist. Default: `linuxPackageName`.',
  accountName,
)

export const daemonGroup = settingKey<string>(
  'daemonGroup',
  'The group that the service runs as, created if it does not exist. Default: `daemonUser`.',
  accountName,
)

export const daemonUserUid = settingKey<number | null>(
  'daemonUserUid',
  'The id that a new `daemonUser` gets. Default: a free system id.',
  accountId,
)

export const daemonGroupGid = settingKey<number | null>(
  'daemonGroupGid',
  'The id that a new `daemonGroup` gets. Default: a free system id.',
  accountId,
)

const passwdPath = absolutePath.check(z.regex(/^[^:]*$/, 'a path in /etc/passwd cannot hold a colon'))

export const daemonShell = settingKey<string>(
  'daemonShell',
  'The login shell of a new `daemonUser`. Default: `/usr/sbin/nologin`.',
  passwdPath,
)

export const daemonHome = settingKey<string>(
  'daemonHome',
  "The home of a new `daemonUser`, and the place for the service's data. Default: `/var/lib/<linuxPackageName>`.",
  passwdPath,
)

export const daemonStdoutLogFile = settingKey<string | null>(
  'daemonStdoutLogFile',
  "The file in the log directory that takes the service's output. Default: `stdout.log` for systemv, else the init system's log.",
  z.nullable(fileName),
)

export const serviceAutostart = settingKey<boolean>(
  'serviceAutostart',
  'Whether the first installation enables and starts the service. Default: true.',
  z.boolean(),
)

export const serviceRestart = settingKey<'always' | 'on-failure' | 'no'>(
  'serviceRestart',
  'When a service that ends is started again: `always`, the default, `on-failure` or `no`.',
  z.enum(['always', 'on-failure', 'no']),
)

export const serviceReloadSignal = settingKey<string | null>(
  'serviceReloadSignal',
  'The signal that `systemctl reload` and its like send to the service, such as `SIGHUP`. An init script also takes `restart`. Default: null, for no reload.',
  z.nullable(
    z
      .string()
      .check(
        z.regex(
          /^(restart|SIG(HUP|INT|QUIT|TERM|USR[12]|WINCH))$/,
          'expected SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGWINCH or restart',
        ),
      ),
  ),
)

export const defaultLinuxStartScriptLocation = settingKey<string | null>(
  'defaultLinuxStartScriptLocation',
  "The directory of the unit, the init script or the job. Default: null, for the init system's usual one.",
  z.nullable(absolutePath),
)

export const retries = settingKey<number | null>(
  'retries',
  'How often a service that keeps ending is started again. Default: null, for no limit.',
  z.nullable(z.int().check(z.gte(0))),
)

export const retryTimeout = settingKey<number>(
  'retryTimeout',
  'Seconds to wait before a service that ended is started again. Default: 5.',
  z.int().check(z.gte(0)),
)

export const termTimeout = settingKey<number>(
  'termTimeout',
  'Seconds that the service has to end after SIGTERM, before it gets SIGKILL. Default: `killTimeout`.',
  z.int().check(z.gte(1)),
)

export const killTimeout = settingKey<number>(
  'killTimeout',
  'The default of `termTimeout`, and the seconds that systemv waits after SIGKILL. Default: 60.',
  z.int().check(z.gte(1)),
)

export const fileDescriptorLimit = settingKey<number | null>(
  'fileDescriptorLimit',
  "How many files the service may have open. Default: the system's limit.",
  z.nullable(z.int().check(z.gte(1))),
)

export const systemdSuccessExitStatus = settingKey<readonly (number | string)[]>(
  'systemdSuccessExitStatus',
  'Exit codes and signal names that count as success, besides 0. Default: 143, which is what SIGTERM gives.',
  z.array(
    z.union([z.int().check(z.gte(0), z.lte(255)), z.string().check(z.regex(/^\w+$/))], 'expected a code or a name'),
  ),
)

function runlevelsKey(name: string, description: string): SettingKey<string> {
  return settingKey<string>(
    name,
    description,
    z.string().check(z.regex(/^[0-6S]( [0-6S])*$/, "expected a list like '2 3'")),
  )
}

export const startRunlevels = runlevelsKey('startRunlevels', 'Where systemv and upstart run it. Default: `2 3 4 5`.')
export const stopRunlevels = runlevelsKey('stopRunlevels', 'Where systemv and upstart stop it. Default: `0 1 6`.')

export const requiredStartFacilities = settingKey<string | null>(
  'requiredStartFacilities',
  "What must run first, in the init system's words: units, LSB facilities or an upstart event. Default: null.",
  z.nullable(oneLine),
)

export const requiredStopFacilities = settingKey<string | null>(
  'requiredStopFacilities',
  'What must still run while systemv stops the service, or an upstart event that stops it. Default: null.',
  z.nullable(oneLine),
)

export const linuxStartScriptTemplate = optionalFileKey(
  'linuxStartScriptTemplate',
  'The template of the unit, init script or job. Default: `src/templates/systemloader/<loader>/start-template`, if it exists.',
)

export const linuxEtcDefaultTemplate = optionalFileKey(
  'linuxEtcDefaultTemplate',
  "The template of the service's file in `/etc/default`. Default: `src/templates/etc-default`, if it exists.",
)

/** What an archetype tells the service about its runtime. */
export interface ServiceRuntime {
  /** Commented lines for the end of the built-in file in /etc/default. They may have placeholders. */
  readonly examples: string
  /** sh that may rearrange the option lines of that file, which are in "$@", before the start script gets them. */
  readonly adaptOptions: string
  /** bat that runs just before the start script, where that is a bat file. APP_HOME and HOME are set. */
  readonly batSetUp?: string
  /** The texts of the files that `batSetUp` needs, by their paths in the package. */
  readonly batFiles?: Readonly<Record<string, string>>
}

export const serviceRuntime = settingKey<ServiceRuntime>(
  'serviceRuntime',
  'How the options in `/etc/default` reach the runtime. For inspection.',
  z.strictObject({
    examples: z.string(),
    adaptOptions: z.string(),
    batSetUp: z.optional(z.string()),
    batFiles: z.optional(z.record(z.string(), z.string())),
  }),
  { hidden: true },
)
