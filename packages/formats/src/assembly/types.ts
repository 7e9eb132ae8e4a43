/** One jar's copy of a file. */
export interface MergeCandidate {
  /** The jar's file name. */
  readonly jar: string
  readonly content: Uint8Array
}

export const MERGE_STRATEGIES = [
  'first',
  'last',
  'discard',
  'deduplicate',
  'singleOrError',
  'concat',
  'filterDistinctLines',
  'rename',
  'services',
  'hocon',
  'propertyLists',
  'log4jPlugins',
] as const

export type MergeStrategyName = (typeof MERGE_STRATEGIES)[number]

/** Gives the content for a path from its copies, which are in classpath order, or null to leave it out. */
export type MergeFunction = (candidates: readonly MergeCandidate[], path: string) => string | Uint8Array | null

export interface MergeRule {
  /** Matches paths inside the jars, such as `org/example/**`. */
  readonly glob: string
  readonly strategy: MergeStrategyName | MergeFunction
}

/** Moves a package, with all below it, to another name. */
export interface ShadeRule {
  /** Such as `com.google.common`. */
  readonly from: string
  readonly to: string
  /** Globs for the names of the jars in which it applies. Default: all. */
  readonly jars?: readonly string[]
  /** Packages and classes below `from` that stay where they are. */
  readonly exclude?: readonly string[]
}

export interface Assembly {
  /** In classpath order. The first one's manifest is the start of the new one. */
  readonly jars: readonly { readonly path: string; readonly name: string }[]
  readonly mainClass: string | null
  readonly manifest: Readonly<Record<string, string>>
  /** The last rule that matches a path decides. Without one, the built-in rules do. */
  readonly rules: readonly MergeRule[]
  /** In each jar, the last one that covers a name decides. */
  readonly shadeRules?: readonly ShadeRule[]
}

/** Paths that the same jars disagree on. */
export interface Clash {
  readonly jars: readonly string[]
  readonly paths: readonly string[]
}

export interface AssemblyReport {
  /** While there are any, nothing is written. */
  readonly conflicts: readonly Clash[]
  /** Resources that differ and that no rule covers. The first jar's were taken, as on a classpath. */
  readonly shadowed: readonly Clash[]
  /** The globs of the rules that matched no path. */
  readonly unusedGlobs: readonly string[]
  /** The shade rules that moved no file. */
  readonly unusedShadeRules: readonly ShadeRule[]
  /** The jars in which classes were moved, and which hold native code too. */
  readonly shadedNatives: readonly string[]
  /** The main class, after shading. */
  readonly mainClass: string | null
  /** Files other than licences that got another name, since a directory has theirs. */
  readonly displaced: readonly { readonly from: string; readonly to: string }[]
}
