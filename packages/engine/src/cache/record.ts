import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { digest } from './digest.ts'
import type { FileSet, Snapshot } from './file-set.ts'

const FORMAT = 'lading-task-2'

/** A key in a scope, by names that mean the same in the next run. */
export interface KeyRequest {
  readonly key: string
  readonly project: string
  readonly config: string | undefined
  readonly task: string | undefined
  readonly args: readonly string[]
}

export interface ChosenKeys {
  readonly requests: readonly KeyRequest[]
  readonly digest: string
}

/** What a successful run of a cached task leaves behind. */
export interface TaskRecord {
  /** A digest for each thing that the run depended on, by the words that name it in `--verbose`. */
  readonly fingerprint: ReadonlyMap<string, string>
  readonly reads: readonly { readonly files: FileSet; readonly snapshot: Snapshot }[]
  /** For a task that skips others: the keys that their `dynamic` parts led to. */
  readonly chosen: ChosenKeys | undefined
  readonly outputs: Snapshot
  readonly warnings: readonly string[]
  readonly value: unknown
}

/** Undefined when it is missing, damaged, half written or of another format: each just means a rebuild. */
export function readRecord(file: string, format = FORMAT): TaskRecord | undefined {
  try {
    const bytes = readFileSync(file)
    const body = bytes.subarray(bytes.indexOf('\n') + 1)
    const header = bytes.toString('latin1', 0, bytes.length - body.length)
    return header === headerOf(body, format) ? v8().deserialize(body) : undefined
  } catch {
    return undefined
  }
}

export function writeRecord(file: string, record: TaskRecord): void {
  const body = v8().serialize(record)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(file, Buffer.concat([Buffer.from(headerOf(body, FORMAT)), body]))
}

/** Not imported, since that would slow the start of commands that read no record. */
function v8(): typeof import('node:v8') {
  return process.getBuiltinModule('node:v8')
}

function headerOf(body: Uint8Array, format: string): string {
  return `${format} ${digest(body)}\n`
}
