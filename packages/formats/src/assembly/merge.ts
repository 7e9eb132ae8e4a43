import { crc32 } from 'node:zlib'
import { BuildError } from '@lading/common'
import { type FileEntry, memoryFile } from '../entry.ts'
import type { RawZipEntry, ZipMember, ZipReader } from '../zip/types.ts'
import { log4jPlugins } from './log4j.ts'
import type { Strategy } from './rules.ts'
import * as text from './text-merges.ts'
import type { MergeCandidate, MergeFunction } from './types.ts'

/** A file in one of the jars. */
export interface Copy {
  readonly jar: string
  readonly zip: ZipReader
  /** Null for a file that the jar only implies. */
  readonly member: ZipMember | null
  /** What it holds, where that is not what the member does. */
  readonly content?: Uint8Array
}

type Copies = readonly [Copy, ...Copy[]]

interface Merged {
  readonly entries: readonly (FileEntry | RawZipEntry)[]
  /** The copies that gave way to a different one. */
  readonly losers?: readonly Copy[]
  readonly clash?: { readonly kind: 'conflicts' | 'shadowed'; readonly copies: readonly Copy[] }
}

const COMBINERS = { ...text, filterDistinctLines: text.distinctLines, log4jPlugins }

/** What goes into the merged jar for one path. */
export async function merge(path: string, copies: Copies, strategy: Strategy): Promise<Merged> {
  if (typeof strategy === 'function') return { entries: await mergeWith(strategy, path, copies) }
  if (strategy === 'discard') return { entries: [] }
  const [first] = copies
  if (copies.length === 1) return { entries: [entryOf(first, path)] }

  const distinct = copies.filter((copy, index) => copies.findIndex((other) => isSame(copy, other)) === index)
  const pick = (winner: Copy): Merged => ({
    entries: [entryOf(winner, path)],
    losers: copies.filter((copy) => !isSame(copy, winner)),
  })
  switch (strategy) {
    case 'first':
      return pick(first)
    case 'last':
      return pick(copies.at(-1) ?? first)
    case 'singleOrError':
      return { entries: [], clash: { kind: 'conflicts', copies } }
    case 'deduplicate':
    case 'shadow': {
      const kind = strategy === 'shadow' ? 'shadowed' : 'conflicts'
      return distinct.length > 1 ? { ...pick(first), clash: { kind, copies: distinct } } : pick(first)
    }
    case 'rename':
      return { entries: distinct.map((copy) => entryOf(copy, copy === first ? path : pathWithJar(path, copy.jar))) }
    default:
      return { entries: [memoryFile(path, COMBINERS[strategy](await contentsOf(copies)))] }
  }
}

async function mergeWith(strategy: MergeFunction, path: string, copies: Copies): Promise<FileEntry[]> {
  const content: unknown = await strategy(await contentsOf(copies), path)
  if (content === null) return []
  if (typeof content === 'string' || content instanceof Uint8Array) return [memoryFile(path, content)]
  throw new BuildError(`The merge strategy for ${path} returned ${typeof content}.`, {
    remedy: 'Return text or bytes, or null to leave the file out.',
  })
}

function contentsOf(copies: readonly Copy[]): Promise<MergeCandidate[]> {
  return Promise.all(
    copies.map(async ({ jar, zip, member, content }) => ({
      jar,
      content: content ?? (await zip.read(member as ZipMember)),
    })),
  )
}

function isSame(a: Copy, b: Copy): boolean {
  const digest = ({ member, content }: Copy): string =>
    content ? `${crc32(content)} ${content.length}` : `${member?.crc32} ${member?.size}`
  return a === b || digest(a) === digest(b)
}

function entryOf({ zip, member, content }: Copy, path: string): FileEntry | RawZipEntry {
  return content ? memoryFile(path, content) : zip.rawEntry(member as ZipMember, path)
}

/** `META-INF/LICENSE.txt` of `h2.jar` becomes `META-INF/LICENSE_h2.txt`. */
export function pathWithJar(path: string, jar: string): string {
  return path.replace(/(\.[a-z]+)?$/i, (extension) => `_${jar.replace(/\.jar$/, '')}${extension}`)
}
