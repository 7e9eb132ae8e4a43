import { type Context, definePlugin, type Plugin } from '@lading/engine'
/** What a new build.config.ts says, and what its owner should know. */
export interface Starter {
  /** Completes "Wrote build.config.ts for". */
  readonly kind: string
  readonly plugins: readonly string[]
  readonly settings: readonly StarterSetting[]
  readonly advice: readonly string[]
  readonly projects?: readonly StarterProject[]
  /** A comment for the top of the file, such as the licence that the project's other files start with. */
  readonly header?: string | undefined
  /** What the project's own tsc would do with a build.config.ts, which has to be kept from it. */
  readonly compiler?: 'checks' | 'compiles'
}

/** A subproject. `base` is relative to the build. */
export interface StarterProject extends Pick<Starter, 'plugins' | 'settings'> {
  readonly id: string
  readonly base: string
}

export interface StarterSetting {
  readonly key: string
  /** The name of a configuration. */
  readonly scope?: string | undefined
  readonly operation: 'set' | 'append' | 'remove'
  readonly args: readonly StarterValue[]
  /** For the line above it. */
  readonly comment?: string
}

/** Plain data. `{ '()': ['file', 'a'] }` is written as the call `file('a')`, and a field called `mode` in octal. */
export type StarterValue =
  string | number | boolean | null | readonly StarterValue[] | { readonly [field: string]: StarterValue }

/** What a recogniser can use to ask a tool. */
export type StarterHost = Pick<Context, 'exec' | 'log' | 'scratchDirectory'>

export function starterSetting(key: string, value: string | readonly string[]): StarterSetting {
  return { key, operation: 'set', args: [value] }
}

/** How `lading init` recognises the projects that a plugin is for. */
interface Recogniser {
  /** The lowest is asked first. Build tools have 10 to 40, since a JVM project often has a package.json too. */
  readonly rank: number
  recognise(directory: string, host: StarterHost): Starter | null | Promise<Starter | null>
}

export interface RecognisedPlugin extends Plugin {
  readonly recognisers: readonly Recogniser[]
}

export function recognisedBy(plugin: Plugin, ...recognisers: Recogniser[]): RecognisedPlugin {
  // Declared anew, since only a declared plugin can be known as a built-in one.
  return Object.assign(definePlugin({ name: plugin.name }), plugin, { recognisers })
}
