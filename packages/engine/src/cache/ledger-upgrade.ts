import { lstatSync, readFileSync, rmSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { isFile, tryStat } from '@lading/common'
import { digest } from './digest.ts'
import {
  type LedgerEntry,
  namesIn,
  ownedIn,
  pathsIn,
  placeOf,
  readEntry,
  realPathOf,
  writeEntry,
} from './ledger-entries.ts'
import { readRecord, type TaskRecord } from './record.ts'

/**
 * Rewrites version 1 of the ledger: in `outputs`, a file for each path, named by the digest of its content.
 * It says neither who wrote a path nor what a folder held. The records of that version's tasks do, where they are left.
 */
export function upgradeLedger(state: string, base: string): void {
  const folder = join(state, 'outputs')
  const records = namesIn(join(state, 'tasks')).flatMap(
    (name) => readRecord(join(state, 'tasks', name), 'lading-task-1') ?? [],
  )
  for (const name of namesIn(folder)) {
    const note = join(folder, name)
    const declared = isFile(note) ? readFileSync(note, 'utf8') : ''
    if (digest(declared) !== name) continue
    const output = resolve(state, declared)
    const path = relative(realPathOf(state), placeOf(output))
    const { project, files } = fromRecords(output, records, base) ?? { files: writtenSince(note, output) }
    const known = readEntry(state, path)
    const all = [...new Set([...files, ...(known ? ownedIn(known, pathsIn(output)) : [])])]
    const owner = project && relative(realPathOf(state), realPathOf(project))
    const entry: LedgerEntry = { path, declared, owner, kind: known?.kind, files: all }
    if (all.length > 0) writeEntry(state, entry)
  }
  rmSync(folder, { recursive: true, force: true })
}

function fromRecords(
  output: string,
  records: readonly TaskRecord[],
  base: string,
): { project?: string; files: string[] } | undefined {
  for (const { fingerprint, outputs } of records) {
    const project = fingerprint.get("the project's directory") ?? base
    // Records hold absolute paths, and the project may have been moved since.
    const root = [output, resolve(project, relative(base, output))].find((path) => outputs.has(path))
    if (root === undefined) continue
    const files = pathsIn(output).filter((name) => outputs.has(resolve(root, name)))
    return { project: root === output ? project : base, files }
  }
  return undefined
}

/** That version noted a folder even when the task then refused it, so what is older than the note is someone else's. */
function writtenSince(note: string, output: string): string[] {
  const names = pathsIn(output)
  const noted = tryStat(note)?.birthtimeMs ?? 0
  const isOlder = (name: string): boolean => (tryStat(resolve(output, name), lstatSync)?.ctimeMs ?? 0) < noted
  return names.filter((name) => name === '.' || !isOlder(name))
}
