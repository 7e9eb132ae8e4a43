import { lstatSync, readFileSync, rmSync } from 'node:fs'
import { join, relative, resolve } from 'node:path'
import { isFile, placeOf, realPathOf, tryStat } from '@lading/common'
import { digest } from './digest.ts'
import { type LedgerEntry, namesIn, ownedIn, pathsIn, readEntry, writeEntry } from './ledger-entries.ts'
import { readRecord, type TaskRecord } from './record.ts'

/** Rewrites version 1 of the ledger as today's. */
export function upgradeLedger(state: string, base: string): void {
  for (const { entry, place } of readVersion1(state, base)) {
    const known = readEntry(state, entry.path)
    const files = [...new Set([...(entry.files ?? []), ...(known ? ownedIn(known, pathsIn(place)) : [])])]
    if (files.length > 0) writeEntry(state, { ...entry, kind: known?.kind, files })
  }
  rmSync(join(state, 'outputs'), { recursive: true, force: true })
}

/**
 * Version 1 has, in `outputs`, a file for each path, named by the digest of its content. It says neither who wrote a
 * path nor what a folder held. The records of that version's tasks do, where they are left.
 */
export function readVersion1(state: string, base: string): { entry: LedgerEntry; place: string }[] {
  const notes = namesIn(join(state, 'outputs'))
  if (notes.length === 0) return []
  const records = namesIn(join(state, 'tasks')).flatMap(
    (name) => readRecord(join(state, 'tasks', name), 'lading-task-1') ?? [],
  )
  return notes.flatMap((name) => {
    const note = join(state, 'outputs', name)
    const declared = isFile(note) ? readFileSync(note, 'utf8') : ''
    if (digest(declared) !== name) return []
    const output = resolve(state, declared)
    const place = placeOf(output)
    const { project, files } = fromRecords(output, records, base) ?? { files: writtenSince(note, output) }
    const owner = project && relative(realPathOf(state), realPathOf(project))
    return { entry: { path: relative(realPathOf(state), place), declared, owner, files }, place }
  })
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
