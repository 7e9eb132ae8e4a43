import { definePlugin, type Plugin } from '@lading/engine'
/** What a new build.config.ts says, and what its owner should know. */
export interface Starter {
  /** Completes "Wrote build.config.ts for". */
  readonly kind: string
  readonly plugins: readonly string[]
  readonly settings: readonly StarterSetting[]
  readonly advice: readonly string[]
  /** A comment for the top of the file, such as the licence that the project's other files start with. */
  readonly header?: string | undefined
  /** What the project's own tsc would do with a build.config.ts, which has to be kept from it. */
  readonly compiler?: 'checks' | 'compiles'
}

export interface StarterSetting {
  readonly key: string
  readonly operation: 'set' | 'append'
  readonly args: readonly (string | readonly string[])[]
}

export function starterSetting(key: string, value: string | readonly string[]): StarterSetting {
  return { key, operation: 'set', args: [value] }
}

/** How `lading init` recognises the projects that a plugin is for. */
export interface Recogniser {
  /** The lowest is asked first. Build tools have 10 to 40, since a JVM project often has a package.json too. */
  readonly rank: number
  recognise(directory: string): Starter | null | Promise<Starter | null>
}

export interface RecognisedPlugin extends Plugin {
  readonly recognisers: readonly Recogniser[]
}

export function recognisedBy(plugin: Plugin, ...recognisers: Recogniser[]): RecognisedPlugin {
  // Declared anew, since only a declared plugin can be known as a built-in one.
  return Object.assign(definePlugin({ name: plugin.name }), plugin, { recognisers })
}
