import { planCuts } from '../deflate/cuts.ts'
import { type Entry, isSettled } from '../entry.ts'
import { cacheKey } from '../io/cache.ts'
import { ownerOf } from './header.ts'
import type { TarOptions } from './options.ts'

/** Raise it whenever the same entries come out as other bytes, as after an upgrade of tar-stream. A test pins them. */
const LAYOUT = 1

export function sizeOf(entry: Entry): number {
  return entry.type === 'file' ? entry.size : 0
}

export function divideIntoSections(entries: readonly Entry[]): Entry[][] {
  const startsRun = planCuts()
  const sections: Entry[][] = [[]]
  for (const entry of entries) {
    if (startsRun(entry.path, sizeOf(entry))) sections.push([])
    sections.at(-1)?.push(entry)
  }
  return sections
}

/** All that decides the bytes of these entries in a tar; undefined while a file is too fresh for its stamp to tell. */
export function identify(entries: readonly Entry[], options: TarOptions): string | undefined {
  const now = Date.now()
  // No name can hold a NUL, so the fields cannot run together.
  let identity = `tar ${LAYOUT} ${options.format} ${options.dotPrefix} ${options.findings?.kind}`
  for (const entry of entries) {
    const source = sourceOf(entry, now)
    if (source === undefined) return undefined
    const { user, group, uid, gid } = ownerOf(entry, options)
    const mtime = entry.mtime ?? options.mtime
    identity += `\0${mtime}\0${entry.type}\0${entry.path}\0${entry.mode}\0${user}\0${group}\0${uid}\0${gid}\0${source}`
  }
  return identity
}

function sourceOf(entry: Entry, now: number): string | undefined {
  if (entry.type !== 'file') return entry.type === 'symlink' ? entry.target : ''
  const { content } = entry
  if (content.kind === 'memory') return cacheKey('content', content.bytes)
  return isSettled(content.stamp, now) ? `${content.stamp} ${content.file}` : undefined
}
