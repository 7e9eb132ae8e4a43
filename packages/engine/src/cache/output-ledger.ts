import { chmodSync, existsSync, lstatSync, rmdirSync, rmSync, unlinkSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { BuildError, codeOf, isWithin, placeOf, realPathOf, tryStat } from '@lading/common'
import { digest } from './digest.ts'
import {
  ENTRIES,
  isTemporaryOf,
  type LedgerEntry,
  namesIn,
  type OutputKind,
  ownedIn,
  pathsIn,
  readEntries,
  readEntry,
  removeEntry,
  writeEntry,
} from './ledger-entries.ts'
import { liveTickets, withLock } from './lock.ts'

const RECORDS = 'tasks'
/** Removals between two chances for Ctrl-C to be heard. */
const BATCH = 200

/** A task's hold on its outputs while it works. */
interface Claim {
  /** What is in the outputs that the project did not write, as absolute paths. */
  readonly foreignFiles: readonly string[]
  /** Notes what the task wrote, whether or not it succeeded. */
  settle(): void
}

/** What one project has written, file by file, so that Lading never removes another's. Projects may share a `state`. */
export class OutputLedger {
  readonly locks: string
  private readonly state: string
  private readonly base: string
  /** Relative, like all that is stored, so that a project can be moved or copied with its target. */
  private readonly owner: string

  constructor(state: string, base: string) {
    this.state = state
    this.base = base
    this.owner = relative(realPathOf(state), realPathOf(base))
    this.locks = join(state, 'locks')
  }

  recordFile(slot: string): string {
    return join(this.state, RECORDS, `${digest(this.owner).slice(0, 8)}-${slot}`)
  }

  /** Takes over what an older Lading noted, if one has been here. */
  async upgrade(signal: AbortSignal): Promise<void> {
    if (!existsSync(join(this.state, 'outputs'))) return
    const { upgradeLedger } = await import('./ledger-upgrade.ts')
    await withLock(this.locks, 'upgrade', { signal, onWait() {} }, async () => upgradeLedger(this.state, this.base))
  }

  /** Call it before writing. It refuses outputs that the task could only write at someone else's cost. */
  claim(outputs: readonly string[], kind: OutputKind | undefined): Claim {
    const entries = outputs.flatMap((output) => this.entryFor(output, kind) ?? [])
    const stampOf = (path: string): number | undefined => tryStat(path, lstatSync)?.ctimeMs
    const held = entries.map((entry) => {
      writeEntry(this.state, entry)
      const output = resolve(this.state, entry.declared)
      return { entry, output, stamp: stampOf(output) }
    })
    return {
      foreignFiles: held.flatMap(({ entry, output }) => entry.allBut?.map((path) => resolve(output, path)) ?? []),
      settle: () => {
        for (const { entry, output, stamp } of held) {
          const isReplaced = kind !== undefined && stampOf(output) !== stamp
          const allBut = entry.allBut?.filter((path) => !(path === '.' && isReplaced))
          try {
            const files = ownedIn({ ...entry, allBut }, pathsIn(output))
            if (files.length === 0) removeEntry(this.state, entry)
            else writeEntry(this.state, { ...entry, allBut: undefined, files })
          } catch {
            // The entry stays as a killed task would leave it.
          }
        }
      },
    }
  }

  /** Gives a function that counts as the project's whatever has been added to the output since now. */
  follow(output: string): () => void {
    const before = new Set(pathsIn(output))
    return () => {
      const added = pathsIn(output).filter((name) => !before.has(name))
      const entry = added.length > 0 ? readEntry(this.state, this.pathOf(output)) : undefined
      if (!entry?.files || entry.owner !== this.owner) return
      writeEntry(this.state, { ...entry, files: [...new Set([...entry.files, ...added])] })
    }
  }

  /** Removes a file if it is one of the project's own products. */
  discard(file: string): void {
    if (!tryStat(file, lstatSync)?.isFile()) return
    const entry = readEntry(this.state, this.pathOf(file))
    if (entry?.kind !== 'product' || entry.owner !== this.owner || ownedIn(entry, ['.']).length === 0) return
    rmSync(file, { force: true })
    removeEntry(this.state, entry)
  }

  private pathOf(output: string): string {
    return relative(realPathOf(this.state), placeOf(output))
  }

  private entryFor(output: string, kind: OutputKind | undefined): LedgerEntry | undefined {
    const path = this.pathOf(output)
    const earlier = readEntry(this.state, path)
    // An output of no stated kind may be a source file if it is outside `target`, or another tool's if it is there.
    if (!kind && !isWithin(dirname(output), dirname(this.state))) return undefined
    const isOthers = earlier?.owner !== undefined && earlier.owner !== this.owner
    if (!kind && (!earlier || isOthers) && tryStat(output, lstatSync)) return undefined

    const present = pathsIn(output)
    const owned = new Set(earlier ? ownedIn(earlier, present) : [])
    if (kind === 'product' && isOthers && [...owned].some((name) => !name.endsWith('/') && name !== '.')) {
      const other = resolve(realPathOf(this.state), earlier.owner ?? '')
      throw new BuildError(`${output} holds what the project in ${other} wrote.`, {
        remedy: 'Give each project a target of its own, or run clean there, or remove that folder.',
      })
    }
    let foreign = present.filter((name) => !owned.has(name))
    if (kind && foreign.some((name) => name !== '.' && name !== './')) {
      const ours = this.writtenInside(placeOf(output))
      foreign = foreign.filter((name) => !ours.has(resolve(placeOf(output), name)))
    }
    if (kind) {
      // A folder that is there already may be used if it is empty.
      foreign = foreign.filter((name) => name !== './')
      refuseForeign(output, foreign, kind, earlier !== undefined && owned.has('./'))
    }
    return { path, declared: relative(this.state, output), owner: this.owner, kind, allBut: foreign }
  }

  /** What the project's other tasks have put into a folder, with the folders that lead there. */
  private writtenInside(folder: string): Set<string> {
    const written = new Set<string>()
    for (const { entry, place } of readEntries(this.state)) {
      if (entry.owner !== this.owner || !isWithin(dirname(place), folder)) continue
      for (const name of ownedIn(entry, pathsIn(place))) written.add(resolve(place, name))
      for (let above = dirname(place); above !== folder; above = dirname(above)) written.add(above)
    }
    return written
  }

  /** Removes what the project wrote and what Lading remembers of it. If it is interrupted, the next call goes on. */
  async clean(signal: AbortSignal): Promise<void> {
    await this.upgrade(signal)
    const { state } = this
    const target = dirname(state)
    const prefix = this.recordFile('')
    for (const name of namesIn(dirname(prefix))) {
      const isOthers = /^\w{8}-/.test(name) && !name.startsWith(basename(prefix))
      if (!isOthers) rmSync(join(dirname(prefix), name), { recursive: true, force: true })
    }
    // The deepest first, since one output may lie in another.
    for (const { entry, place } of readEntries(state).sort((a, b) => b.place.length - a.place.length)) {
      if (entry.owner !== undefined && entry.owner !== this.owner) continue
      // A link that has since taken the place of a folder on the way leads to someone else's files.
      if (placeOf(place) === place) {
        await removePaths(place, ownedIn(entry, pathsIn(place)), signal)
        removeLeftovers(place)
        const parent = dirname(resolve(state, entry.declared))
        removeEmptyDirectories(parent, isWithin(parent, target) ? target : parent)
      }
      removeEntry(state, entry)
    }
    if (existsSync(this.locks)) liveTickets(this.locks)
    for (const folder of [RECORDS, ENTRIES, 'locks']) {
      if (existsSync(state)) removeEmptyDirectories(join(state, folder), target)
    }
  }
}

function refuseForeign(output: string, foreign: readonly string[], kind: OutputKind, isOurFolder: boolean): void {
  const stray = foreign.find((name) => !name.endsWith('/')) ?? foreign[0]
  // A file at the output's own path is replaced by a task that writes a file, and refused by one that fills a folder.
  if (stray === undefined || (stray === '.' && kind === 'product') || (isOurFolder && kind === 'product')) return
  throw new BuildError(
    isOurFolder
      ? `${output} has to be emptied, but holds ${stray}, which Lading did not write.`
      : stray === '.'
        ? `${output} is in the way, and Lading did not write it.`
        : `${output} is a folder that Lading did not make, and it holds ${stray}.`,
    { remedy: 'Move it away or remove it, or set target to another directory.' },
  )
}

/** `names` has each folder before what it holds. A folder that still holds something stays. */
async function removePaths(root: string, names: readonly string[], signal: AbortSignal): Promise<void> {
  for (const name of names.filter((path) => path.endsWith('/'))) {
    const mode = tryStat(resolve(root, name), lstatSync)?.mode ?? 0o700
    if ((mode & 0o700) !== 0o700) chmodSync(resolve(root, name), mode | 0o700)
  }
  for (const [index, name] of names.toReversed().entries()) {
    if (index % BATCH === 0) {
      await setImmediate()
      signal.throwIfAborted()
    }
    try {
      if (name.endsWith('/')) rmdirSync(resolve(root, name))
      else unlinkSync(resolve(root, name))
    } catch (error) {
      if (!['ENOENT', 'ENOTEMPTY', 'EEXIST'].includes(codeOf(error))) throw error
    }
  }
}

function removeLeftovers(output: string): void {
  for (const name of namesIn(dirname(output))) {
    const path = join(dirname(output), name)
    if (isTemporaryOf(output, path)) rmSync(path, { recursive: true, force: true })
  }
}

function removeEmptyDirectories(start: string, last: string): void {
  for (let directory = start; isWithin(directory, last); directory = dirname(directory)) {
    try {
      if (tryStat(directory, lstatSync)?.isSymbolicLink()) return
      if (existsSync(directory)) rmdirSync(directory)
    } catch {
      // It holds something of someone else's.
      return
    }
  }
}
