import { join, posix, resolve } from 'node:path'
import {
  APP_HOME,
  baseDirectory,
  bashScriptConfigLocation,
  bashScriptExtraDefines,
  type Computation,
  dynamic,
  from,
  isFile,
  mappings,
  readUserText,
  settingKey,
  sourceDirectory,
  Universal,
} from 'lading/plugin'
import * as z from 'zod/mini'
import { type Jar, jarAt } from '../jars.ts'
import { javaOptions, jvmArguments } from '../keys.ts'
import { jlinkModules } from './keys.ts'

// What the way of starting the app asks of its runtime, which no class of the app shows.

const MODULES_FOR: readonly (readonly [RegExp, ...string[]])[] = [
  [/^-javaagent:/, 'java.instrument'],
  [/^-(agentlib:jdwp|Xrunjdwp|jvm-debug)/, 'jdk.jdwp.agent'],
  [/^-(Dcom\.sun\.management\.|XX:\+ManagementServer)/, 'jdk.management.agent', 'jdk.management'],
  [/^-XX:\+?(StartFlightRecording|FlightRecorder)/, 'jdk.jfr'],
  [/^-XX:\+(EnableJVMCI|UseJVMCICompiler)/, 'jdk.internal.vm.ci'],
  [
    /^-Duser\.(language(\.\w+)?=(?!en$)|(country|region)(\.\w+)?=(?!US$)).|^-Djava\.locale\.providers=/,
    'jdk.localedata',
  ],
  [/^-D(file|stdout|stderr|sun\.jnu)\.encoding=(?!UTF-?(8|16)|ISO.?8859.1$|(US-)?ASCII|COMPAT)/i, 'jdk.charsets'],
  [/^-Djava\.security\.(auth\.login\.config|krb5\.)/, 'jdk.security.auth'],
  [/^-splash:/, 'java.desktop'],
]

/** Those of `javaOptions`, of the file of arguments in `src/universal`, and of `addJava` in the extra defines. */
export const startOptions: Computation<string[]> = from(
  {
    javaOptions,
    baseDirectory,
    folder: sourceDirectory.in(Universal),
    ini: bashScriptConfigLocation,
    defines: bashScriptExtraDefines,
  },
  async ({ javaOptions, baseDirectory, folder, ini, defines }, ctx) => {
    const file = join(resolve(baseDirectory, folder), ini ?? '')
    if (ini !== null) await ctx.reads(file)
    const lines = isFile(file) ? readUserText(file).split('\n') : []
    const added = defines.flatMap((line) => /^\s*addJava +["']?(.*?)["']?\s*$/.exec(line)?.[1] ?? [])
    const placed = added.map((option) =>
      option.replace(/\$\{?app_root\}?|\$\{?app_home\}?\/\.\./, APP_HOME).replace(/\$\{?lib_dir\}?/, `${APP_HOME}/lib`),
    )
    return jvmArguments([...javaOptions, ...lines.map((line) => line.trim()), ...placed])
  },
)

export function modulesForOptions(options: readonly string[]): string[] {
  return options.flatMap((option, index) => {
    const whole = option === '--add-modules' ? `${option}=${options[index + 1]}` : option
    const named =
      /^--add-modules=(.+)/.exec(whole)?.[1]?.split(',') ??
      /^--add-(?:opens|exports)=([^/]+)/.exec(whole)?.slice(1) ??
      []
    const implied = MODULES_FOR.flatMap(([pattern, ...modules]) => (pattern.test(option) ? modules : []))
    return [...named.filter((name) => /^(java|jdk)\./.test(name)), ...implied]
  })
}

export const mapsRuntime = settingKey<boolean>(
  'mapsRuntime',
  'False while jlink looks through the mappings, which cannot hold the runtime before it is made.',
  z.boolean(),
  { hidden: true },
)

const agentPaths = from({ startOptions }, (values) =>
  values.startOptions.flatMap((option) => /^-javaagent:([^=]+)/.exec(option)?.[1] ?? []),
)

const findAgents = from({ agentPaths, mappings: mappings.in(jlinkModules) }, ({ agentPaths, mappings }, ctx): Jar[] =>
  agentPaths.flatMap((path) => {
    // An absolute path may be that of the installed package.
    const wanted = `/${posix.normalize(path.replace(APP_HOME, ''))}`
    const mapped = mappings.findLast(({ to }) => wanted.endsWith(`/${to}`))?.from
    const file = mapped ?? (path.startsWith('/') && isFile(path) ? path : undefined)
    if (file !== undefined) return jarAt(file, 'dependencies')
    ctx.log.warn(
      `The agent ${path} is not in the package, so the modules that it needs are not known. Append them to jlinkModules.`,
    )
    return []
  }),
)

const noAgents = from({}, (): Jar[] => [])

export const agentJars: Computation<Jar[]> = dynamic(
  { agentPaths },
  (values) => (values.agentPaths.length > 0 ? findAgents : noAgents),
  {
    branches: [findAgents],
  },
)
