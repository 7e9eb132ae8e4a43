import { readdirSync } from 'node:fs'
import { sep } from 'node:path'
import { joinFlat } from './files.ts'
import { spareMemoryFor } from './memory.ts'

/** The part of Node's `Dirent` that is used, so that the declarations need no types of Node's. */
export interface Child {
  readonly name: string
  isFile(): boolean
  isDirectory(): boolean
  isSymbolicLink(): boolean
}

/** Something that a walk has come to. */
export interface WalkEntry {
  readonly path: string
  /** From the walk's root, with forward slashes. */
  readonly relative: string
  /** Its name and type. A link is a link here, whatever it leads to. */
  readonly dirent: Child
  /** The directories that the walk is in, the root first. */
  readonly above: readonly string[]
}

export interface WalkOptions {
  /** Hears of each directory, the root included, before what it holds. */
  onDirectory?(path: string, relative: string, isEmpty: boolean): void
  /** Whether a directory that gave this error counts as empty. By default the error is thrown. */
  tolerates?(error: unknown): boolean
}

/**
 * Visits all that `root` holds, depth first and in order of name, and so in the same order on every disk.
 * `visit` returns true to enter an entry, or the path of a directory to enter in its place. No link is followed unasked.
 */
export function walk(root: string, visit: (entry: WalkEntry) => boolean | string, options: WalkOptions = {}): void {
  let seen = 0
  const enter = (directory: string, prefix: string, above: readonly string[]): void => {
    const children = childrenOf(directory, options)
    seen += children.length
    spareMemoryFor(seen)
    options.onDirectory?.(directory, prefix.slice(0, -1), children.length === 0)
    // path.join() would be a good part of the time on a large tree.
    const start = directory.endsWith(sep) ? directory : directory + sep
    const endsInPrefix = start.endsWith(prefix)
    for (const dirent of children) {
      const path = joinFlat(start, dirent.name, '')
      // A slice shares the path's memory.
      const relative = endsInPrefix ? path.slice(start.length - prefix.length) : joinFlat(prefix, dirent.name, '')
      const entry = { path, relative, dirent, above }
      const answer = visit(entry)
      if (!answer) continue
      const next = answer === true ? entry.path : answer
      enter(next, `${entry.relative}/`, [...above, next])
    }
  }
  enter(root, '', [root])
}

function childrenOf(directory: string, { tolerates }: WalkOptions): Child[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))
  } catch (error) {
    if (tolerates?.(error)) return []
    throw error
  }
}
