import { createHash } from 'node:crypto'
import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { sharedCacheDirectory } from 'lading/plugin'
import * as z from 'zod/mini'
import { peekJson } from './manifest.ts'

const recordSchema = z.object({
  /** Of all that the last build read and left behind, or null if it has to run again. */
  digest: z.nullable(z.string()),
  /** What builds have written. An incremental compiler does not write a file again, so it has to be remembered. */
  written: z.array(z.string()),
})

type BuildRecord = z.infer<typeof recordSchema>

export function digestOf(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex')
}

/** Not in `target`, since the apps of a workspace share its packages. */
function recordFile(directory: string): string {
  return join(sharedCacheDirectory(), 'node-builds-1', `${digestOf(directory).slice(0, 32)}.json`)
}

export function readBuildRecord(directory: string): BuildRecord {
  return recordSchema.safeParse(peekJson(recordFile(directory))).data ?? { digest: null, written: [] }
}

export function writeBuildRecord(directory: string, record: BuildRecord): void {
  const file = recordFile(directory)
  try {
    mkdirSync(dirname(file), { recursive: true })
    writeFileSync(`${file}.${process.pid}`, JSON.stringify(record))
    renameSync(`${file}.${process.pid}`, file)
  } catch {
    // The cache may be read-only. The next run then builds again.
  }
}

export function forgetBuild(directory: string): void {
  const record = readBuildRecord(directory)
  if (record.digest !== null) writeBuildRecord(directory, { ...record, digest: null })
}
