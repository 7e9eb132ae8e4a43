import { existsSync, lstatSync, readlinkSync } from 'node:fs'
import { resolve, sep } from 'node:path'
import { isFile, isWithin, tryStat, walk } from '@lading/common'
import { exclusionsOf, type FileSet } from './exclusions.ts'

/** The folder in `target` that holds what Lading remembers. It is never anyone's input. */
export const STATE_DIRECTORY = '.lading'

export type { FileSet }

/** A stamp for each path, which changes whenever the file does. */
export type Snapshot = Map<string, string>

/** A path that exists is taken as it stands, so that `app (1).jar` or `[id].js` needs no escaping. */
export function isGlob(pattern: string, base: string): boolean {
  return /^!|[*?[{]|[@+!]\(/.test(pattern) && !existsSync(resolve(base, pattern))
}

/** Accepts the outputs, what they hold and the directories above them: all that writing them can add or change. */
export function touchedBy(outputs: readonly string[]): (path: string) => boolean {
  return (path) => outputs.some((output) => isWithin(path, output) || isWithin(output, path))
}

/** The files that the set names, sorted. A plain path counts only if a file is there. */
export async function matchFiles(files: FileSet): Promise<string[]> {
  return (await expand(files)).filter(isFile).sort()
}

/** Stamps what is about to be read, following links. */
export async function snapshotInputs(files: FileSet): Promise<Snapshot> {
  const { snapshot, newestChange } = stampTrees(await expand(files), true, await exclusionsOf(files))
  await outwaitTimestamp(newestChange)
  return snapshot
}

export function snapshotOutputs(paths: readonly string[]): Snapshot {
  return stampTrees(paths, false, () => false).snapshot
}

/**
 * File times move in ticks, so a second edit within the tick of the first would leave a stamp as it was.
 * Waiting for that tick to pass before the file is read means that any edit is either read or stamped anew.
 */
export async function outwaitTimestamp(changedAt: number): Promise<void> {
  const tick = changedAt % 1000 === 0 ? 2000 : 20
  const remaining = changedAt + tick - Date.now()
  if (remaining > 0 && remaining <= tick + 1) await new Promise((done) => setTimeout(done, remaining))
}

/** The paths that differ, apart from those that `ignored` accepts. */
export function changedPaths(before: Snapshot, after: Snapshot, ignored?: (path: string) => boolean): string[] {
  const changed: string[] = []
  for (const [path, stamp] of after) if (before.get(path) !== stamp) changed.push(path)
  for (const path of before.keys()) if (!after.has(path)) changed.push(path)
  return changed.filter((path) => !ignored?.(path))
}

/** The first difference in words, or undefined. */
export function describeChange(
  before: Snapshot,
  after: Snapshot,
  ignored?: (path: string) => boolean,
): string | undefined {
  const [path] = changedPaths(before, after, ignored)
  if (path === undefined) return undefined
  return `${path} ${!before.has(path) ? 'was added' : after.has(path) ? 'changed' : 'was removed'}`
}

async function expand({ base, patterns }: FileSet): Promise<string[]> {
  const globs = patterns.filter((pattern) => isGlob(pattern, base))
  const paths = patterns.filter((pattern) => !isGlob(pattern, base))
  if (globs.some((pattern) => !pattern.startsWith('!'))) {
    const isExcluded = await exclusionsOf({ base, patterns })
    const { default: glob } = await import('fast-glob')
    const portable = sep === '\\' ? globs.map((pattern) => pattern.replaceAll('\\', '/')) : globs
    const ignore = [`**/${STATE_DIRECTORY}/**`]
    for (const match of glob.sync(portable, { cwd: base, dot: true, ignore })) {
      if (!isExcluded(resolve(base, match))) paths.push(match)
    }
  }
  return [...new Set(paths.map((path) => resolve(base, path)))]
}

function stampTrees(
  roots: readonly string[],
  followLinks: boolean,
  isExcluded: (path: string) => boolean,
): { snapshot: Snapshot; newestChange: number } {
  const snapshot: Snapshot = new Map()
  const entered = new Set<string>()
  let newestChange = 0
  /** Gives whether it is a directory to enter. */
  const stamp = (path: string): boolean => {
    const own = tryStat(path, lstatSync)
    if (!own) return false
    const link = own.isSymbolicLink() ? readlinkSync(path) : ''
    const stats = (link && followLinks && tryStat(path)) || own
    if (!stats.isDirectory()) {
      // The change time cannot be set back, so it exposes an edit that keeps the size and restores the modification time.
      snapshot.set(path, `${link}:${stats.mode}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}`)
      newestChange = Math.max(newestChange, stats.ctimeMs)
      return false
    }
    snapshot.set(path, `${link}:${stats.mode}`)
    const identity = `${stats.dev}:${stats.ino}`
    if (link && entered.has(identity)) return false
    entered.add(identity)
    return true
  }
  for (const root of roots) {
    if (!stamp(root)) continue
    // A directory that was named outright counts whole, even if a pattern would exclude it.
    const isNamedOutright = isExcluded(root)
    walk(
      root,
      ({ path, dirent }) => dirent.name !== STATE_DIRECTORY && (isNamedOutright || !isExcluded(path)) && stamp(path),
    )
  }
  return { snapshot, newestChange }
}
