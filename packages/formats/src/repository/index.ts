// The indexes of apt, rpm and Maven repositories. Import it with `await import()`: it loads its libraries.

export { escapeMarkup } from '../text/markup.ts'
export { aptIndexes, aptRelease, type DebRecord, readDebRecord } from './apt.ts'
export * from './maven.ts'
export { finishSwap, replaceTogether } from './replace-together.ts'
export { type RpmRecord, readRpmRecord, rpmIndexes, rpmRepomd } from './rpm-md.ts'
export type { IndexFile, PoolFile } from './types.ts'
export { compareVersions } from './versions.ts'
