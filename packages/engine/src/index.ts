// Besides public.ts: what the command line needs, and file handling that plugins must do the same way as the cache.

export { Build, type LoadOptions } from './build.ts'
export { exclusionsOf } from './cache/exclusions.ts'
export {
  changedPaths,
  describeChange,
  type FileSet,
  isGlob,
  outwaitTimestamp,
  type Snapshot,
  STATE_DIRECTORY,
  snapshotInputs,
  touchedBy,
} from './cache/file-set.ts'
export { withLock } from './cache/lock.ts'
export { listWrittenOutputs, type WrittenOutput } from './cache/written-outputs.ts'
export type { Dependencies, ValuesOf } from './declare/computation.ts'
export { isRedefined, isReplaced } from './declare/computation.ts'
export { beginBuiltIns, claimDeclarations, isNewcomer } from './declare/identity.ts'
export type { KeyInfo } from './declare/key.ts'
export { checkOptions } from './declare/options.ts'
export { formatFrame, framesOf } from './declare/position.ts'
export { lineage } from './declare/scope.ts'
export { asLastResort, standingAlone } from './declare/setting.ts'
export { BuildFailed, type Failure, Interrupted, UsageError } from './errors.ts'
export { type Inspection, inspectKey, type KeyNode, keyNodeOf } from './explain/inspection.ts'
export { warningsAbout } from './explain/warnings.ts'
export * from './public.ts'
export { labelOf, type Request } from './resolve/definitions.ts'
export type { GraphNode } from './resolve/graph.ts'
export { describeIssues } from './run/accept.ts'
export { Invocation } from './run/invocation.ts'
export type { Activity, LogLevel, Outcome, Reporter } from './run/reporter.ts'

/** `ctx.exec` without a task. It is loaded when first used. */
export const runProgram: typeof import('./run/exec.ts').execute = async (...args) =>
  (await import('./run/exec.ts')).execute(...args)
