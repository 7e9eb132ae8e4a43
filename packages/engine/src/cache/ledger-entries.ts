import { existsSync, lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { realPathOf, tryStat, walk } from '@lading/common'
import { digest } from './digest.ts'
import { STATE_DIRECTORY } from './file-set.ts'

// The stored form of the output ledger. It is not a cache: every later Lading must be able to read it.

export const ENTRIES = 'outputs-2'

export type OutputKind = 'product' | 'intermediate'

/** One declared output. The names in it are those that `pathsIn` gives. */
export interface LedgerEntry {
  /** From the state directory, with the links in both resolved. */
  readonly path: string
  /** From the state directory, as the build spelt both. */
  readonly declared: string
  /** The project's directory, from the state directory. Unknown for some of what version 1 noted. */
  readonly owner?: string | undefined
  readonly kind?: OutputKind | undefined
  /** What the task wrote. */
  readonly files?: readonly string[] | undefined
  /** In place of `files` while the task works, and after a kill: what was there before and is not the task's. */
  readonly allBut?: readonly string[] | undefined
}

/** A file for each output needs no lock. */
function fileOf(state: string, path: string): string {
  return join(state, ENTRIES, digest(path))
}

export function writeEntry(state: string, entry: LedgerEntry): void {
  const file = fileOf(state, entry.path)
  const body = JSON.stringify(entry)
  mkdirSync(dirname(file), { recursive: true })
  writeFileSync(`${file}.${process.pid}`, `${digest(body)}\n${body}`)
  renameSync(`${file}.${process.pid}`, file)
}

export function removeEntry(state: string, { path }: LedgerEntry): void {
  for (const name of namesIn(join(state, ENTRIES))) {
    if (name.startsWith(digest(path))) rmSync(join(state, ENTRIES, name), { force: true })
  }
}

export function readEntry(state: string, path: string): LedgerEntry | undefined {
  const file = fileOf(state, path)
  // The name of a damaged entry still shows that Lading made the output.
  return existsSync(file) ? (parse(file) ?? { path, declared: path, allBut: [] }) : undefined
}

/** Each entry that is whole, with the real path of its output. */
export function readEntries(state: string): { entry: LedgerEntry; place: string }[] {
  const realState = realPathOf(state)
  return namesIn(join(state, ENTRIES)).flatMap((name) => {
    const entry = parse(join(state, ENTRIES, name))
    return entry && digest(entry.path) === name ? { entry, place: resolve(realState, entry.path) } : []
  })
}

function parse(file: string): LedgerEntry | undefined {
  try {
    const [check, body = ''] = readFileSync(file, 'utf8').split('\n')
    return check === digest(body) ? JSON.parse(body) : undefined
  } catch {
    return undefined
  }
}

/** Those of the names that are the entry's own. */
export function ownedIn(entry: LedgerEntry, names: readonly string[]): string[] {
  return names.filter(ownership(entry))
}

export function ownership({ files, allBut }: LedgerEntry): (name: string) => boolean {
  const listed = new Set(files ?? allBut)
  return (name) => listed.has(name) === (files !== undefined)
}

/** Whether `path` is a temporary file that a writer of `output` uses, or left when it was killed. */
export function isTemporaryOf(output: string, path: string): boolean {
  if (!path.endsWith('.tmp')) return false
  const start = join(dirname(output), `.${basename(output)}.`)
  return path.startsWith(start) && /^\d+\.[0-9a-z]{8}\.tmp$/.test(path.slice(start.length))
}

/** All that is at a path, following no link: `.` for a file, or `./` and what it holds. A folder's name ends in a slash. */
export function pathsIn(output: string): string[] {
  const stats = tryStat(output, lstatSync)
  if (!stats?.isDirectory()) return stats ? ['.'] : []
  const names = ['./']
  walk(output, ({ relative, dirent }) => {
    if (dirent.name === STATE_DIRECTORY) return false
    names.push(dirent.isDirectory() ? `${relative}/` : relative)
    return dirent.isDirectory()
  })
  return names
}

export function namesIn(directory: string): string[] {
  return tryStat(directory)?.isDirectory() ? readdirSync(directory) : []
}
