import { posix } from 'node:path'
import { settingKey, taskKey } from '@lading/engine'
import * as z from 'zod/mini'
import { fileName, oneLine } from '../base/keys.ts'

// What an archetype tells the formats about its app, so that neither needs to know the other.

export const executableScriptName = settingKey<string>(
  'executableScriptName',
  'The name of the main start script in `bin`. Default: `packageName`.',
  fileName,
)

export interface RuntimeRequirement {
  readonly runtime: 'java' | 'node'
  /** The oldest major version that can run the app. */
  readonly version: number
}

export const runtimeRequirement = taskKey<RuntimeRequirement | null>(
  'runtimeRequirement',
  'The runtime that the host must have, or null for none. It gives Linux packages their dependency, and images their base.',
  z.nullable(z.strictObject({ runtime: z.enum(['java', 'node']), version: z.int().check(z.gte(0)) })),
)

/** Stands for the app's installed directory in `launchCommand`. */
export const APP_HOME = '${{app_home}}'

export const launchCommand = taskKey<readonly string[] | null>(
  'launchCommand',
  'The program and arguments that start the app without a shell. `${{app_home}}` stands for its directory.',
  z.nullable(z.array(z.string())),
)

export const appWorkingDirectory = settingKey<string | null>(
  'appWorkingDirectory',
  "The folder of the package in which a service or an image starts the app, or null for the package's own directory.",
  z.nullable(
    oneLine.check(
      z.regex(/^(?!\/)(?!(.*\/)?\.\.(\/|$))[^\\]+$/, "expected a folder inside the package, such as 'app'"),
    ),
  ),
  { normalize: (folder) => folder && posix.join(folder, '.').replace(/\/$/, '') },
)

/** How a package that starts the app by itself, as an image does, will do so. */
interface DirectStart {
  readonly program: readonly string[] | null
  readonly args: readonly string[]
  /** The name of the key that sets `program`. */
  readonly setBy: string
}

export const directStart = taskKey<DirectStart | null>(
  'directStart',
  'The command with which the package itself starts the app, or null if it leaves that to scripts.',
  z.nullable(
    z.strictObject({ program: z.nullable(z.array(z.string())), args: z.array(z.string()), setBy: z.string() }),
  ),
  { hidden: true },
)

/** What to do when an app's output shows a known way of failing to start. */
export interface StartFailure {
  readonly pattern: RegExp
  remedy(match: RegExpExecArray): string
}

export const startFailures = settingKey<readonly StartFailure[]>(
  'startFailures',
  "The ways in which the archetype's apps fail to start, each with the remedy that `smokeTest` gives.",
  undefined,
  { hidden: true },
)

export const launchArguments = taskKey<readonly string[]>(
  'launchArguments',
  'What follows `launchCommand` when whoever starts the app gives no arguments.',
  z.array(z.string()),
  { hidden: true },
)

export const packageHasLayers = settingKey<boolean>(
  'packageHasLayers',
  "Whether the format stores and sends each mapping's `layer` apart, as an image does.",
  z.boolean(),
  { hidden: true },
)
