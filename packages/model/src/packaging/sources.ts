import { lstatSync, type Stats, statSync } from 'node:fs'
import { BuildError, codeOf } from '@lading/common'
import { type DiskContent, stampOf } from '@lading/formats'
import { linkTarget, MISSING_SOURCE_REMEDY } from '../mappings/expand.ts'

/** A mapping's source, as it was when it was looked at. */
export interface Source {
  readonly content: DiskContent
  readonly size: number
  readonly mode: number
  readonly isLink: boolean
}

/** Looks at source files, and notes the newest change among them. */
export class Sources {
  newestChange = 0
  /** Only where several packages ask. */
  readonly #seen: Map<string, Source> | undefined

  constructor(isShared: boolean) {
    this.#seen = isShared ? new Map() : undefined
  }

  at(from: string, followSymlinks: boolean): Source {
    const seen = followSymlinks ? this.#seen : undefined
    const known = seen?.get(from)
    if (known) return known
    const stats = statsOf(from, followSymlinks)
    const content: DiskContent = { kind: 'disk', file: from, stamp: stampOf(stats) }
    const source = { content, size: asInteger(stats.size), mode: stats.mode | 0, isLink: !stats.isFile() }
    this.newestChange = Math.max(this.newestChange, stats.ctimeMs)
    seen?.set(from, source)
    return source
  }
}

let waiting: ((sources: Sources) => void)[] = []

/**
 * Runs `work` at the event loop's next turn, with the others that wait by then, and all of them share one look at each file.
 * That look comes after each has asked, and nothing else runs in between, so it is as fresh as one of its own.
 */
export function withSources<T>(work: (sources: Sources) => T): Promise<T> {
  if (waiting.length === 0) setImmediate(serveWaiting)
  return new Promise((resolve, reject) => {
    waiting.push((sources) => {
      try {
        resolve(work(sources))
      } catch (error) {
        reject(error)
      }
    })
  })
}

function serveWaiting(): void {
  const served = waiting
  waiting = []
  const sources = new Sources(served.length > 1)
  for (const work of served) work(sources)
}

function statsOf(from: string, followSymlinks: boolean): Stats {
  let stats: Stats
  try {
    stats = followSymlinks ? statSync(from) : lstatSync(from)
  } catch (error) {
    throw unreadable(from, error)
  }
  if (stats.isFile() || stats.isSymbolicLink()) return stats
  if (stats.isDirectory()) {
    throw new BuildError(`${from} is a directory.`, { remedy: 'Map it with directory() or contentOf().' })
  }
  throw new BuildError(`${from} is a socket, pipe or device.`, {
    remedy: 'Remove it, or filter it out of the mappings.',
  })
}

function unreadable(from: string, error: unknown): unknown {
  const code = codeOf(error)
  if (code === 'ELOOP')
    return new BuildError(`${from} is a loop of symlinks.`, { remedy: 'Correct the link, or remove it.' })
  if (code !== 'ENOENT' && code !== 'ENOTDIR') return error
  if (from.includes('\uFFFD'))
    return new BuildError(`The name of ${from} is not UTF-8.`, { remedy: 'Rename the file.' })
  if (code === 'ENOENT' && lstatSync(from, { throwIfNoEntry: false })) {
    return new BuildError(`${from} is a link to ${linkTarget(from)}, which does not exist.`, {
      remedy: 'Correct the link, or remove it.',
    })
  }
  return new BuildError(`The file ${from} does not exist.`, {
    remedy: /[*?]/.test(from) ? 'Map a pattern with glob().' : MISSING_SOURCE_REMEDY,
  })
}

/** Node gives a size as a float, which V8 would box for each entry. */
function asInteger(size: number): number {
  return size < 2 ** 30 ? size | 0 : size
}
