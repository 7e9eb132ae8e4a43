import { readdirSync, rmSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { isRunning } from '@lading/common'
import { truncateUtf8 } from '../text/truncate.ts'

const TEMPORARY = /^\..+\.(\d+)\.[0-9a-z]{8}\.tmp$/s
/** Leaves room for the suffix within the usual limit of 255 bytes. */
const LONGEST_STEM = 220

const inUse = new Set<string>()

/** Lends `use` a name beside `file`, `.<name>.<pid>.<random>.tmp`, and removes what is there if `use` fails. */
export async function withTemporary<T>(file: string, use: (temporary: string) => Promise<T>): Promise<T> {
  const random = Math.random().toString(36).slice(2, 10).padEnd(8, '0')
  const stem = truncateUtf8(basename(file), LONGEST_STEM)
  const name = `.${stem}.${process.pid}.${random}.tmp`
  inUse.add(name)
  try {
    return await use(join(dirname(file), name))
  } catch (error) {
    removeQuietly(join(dirname(file), name))
    throw error
  } finally {
    inUse.delete(name)
  }
}

/** Whether this base name is that of a temporary file which a running build is still writing. */
export function isLiveTemporary(name: string): boolean {
  const pid = Number(TEMPORARY.exec(name)?.[1] ?? 0)
  // In a container every build has the same pid, so our own pid proves nothing.
  if (pid === 0 || pid === process.pid) return inUse.has(name)
  return isRunning(pid)
}

/** Removes what killed builds left in `directory`. */
export function sweepTemporaries(directory: string): void {
  for (const name of readdirSync(directory)) {
    if (TEMPORARY.test(name) && !isLiveTemporary(name)) removeQuietly(join(directory, name))
  }
}

export function removeTree(path: string): void {
  rmSync(path, { recursive: true, force: true })
}

/** For tidying up, where a second failure must not hide the first. */
export function removeQuietly(path: string): void {
  try {
    removeTree(path)
  } catch {
    // The next build sweeps it.
  }
}
