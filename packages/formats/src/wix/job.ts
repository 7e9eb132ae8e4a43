import type { Secret } from '@lading/common'
import type { Entry, WriteOptions } from '../entry.ts'
import type { MsiArchitecture } from './model.ts'

export type WixToolset =
  | { readonly kind: 'wix3'; readonly candle: string; readonly light: string }
  | { readonly kind: 'wix4'; readonly wix: string }

export interface ToolResult {
  readonly exitCode: number
  readonly stdout: string
  readonly stderr: string
}

/** What it takes to turn WiX sources into an MSI. */
export interface MsiJob {
  /** Null for Lading's own writer. */
  readonly toolset: WixToolset | null
  readonly sources: readonly string[]
  /** The package. A source's relative paths are tried here, then beside the source, then in `baseDirectory`. */
  readonly entries: readonly Entry[]
  /** Where `stage` puts the entries. Another build may be filling it, so a path into it means the entry. */
  readonly stageDirectory: string
  /** True when the build has its own way of staging. The directory then stands for the entries. */
  readonly readsStage: boolean
  readonly baseDirectory: string
  readonly scratchDirectory: string
  readonly architecture: MsiArchitecture
  readonly options: WriteOptions
  readonly candleOptions: readonly string[]
  readonly lightOptions: readonly string[]
  readonly wixBuildOptions: readonly string[]
  readonly signCommand: readonly (string | Secret)[] | null
  /** Runs a program without a shell. Throws with the program's output. */
  readonly exec: (command: string, args: string[], options: { cwd: string }) => Promise<ToolResult>
  readonly warn: (message: string) => void
  /** Told of each file outside the package that is read. */
  readonly reads: (...files: string[]) => Promise<void>
}
