import { relative, sep } from 'node:path'
import { isWithin } from '@lading/common'
import { isTemporaryOf, type OutputKind, ownership, readEntries } from './ledger-entries.ts'
import { readVersion1 } from './ledger-upgrade.ts'

export interface WrittenOutput {
  /** Its real path. */
  readonly place: string
  readonly kind: OutputKind | undefined
  /** Whether a task wrote this real path, or is writing it. */
  holds(path: string): boolean
}

/** What the ledger in a state directory lists, whichever project wrote it. It changes nothing on disk. */
export function listWrittenOutputs(state: string, base: string): WrittenOutput[] {
  return [...readEntries(state), ...readVersion1(state, base)].map(({ entry, place }) => {
    const isOwn = ownership(entry)
    return {
      place,
      kind: entry.kind,
      holds(path) {
        if (!isWithin(path, place)) return isTemporaryOf(place, path)
        const name = relative(place, path).replaceAll(sep, '/') || '.'
        return entry.files ? isOwn(name) || isOwn(`${name}/`) : isOwn(name) && isOwn(`${name}/`)
      },
    }
  })
}
