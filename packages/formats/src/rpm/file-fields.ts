import type { Entry } from '../entry.ts'
import { type Field, int16, int32, int64, strings } from './header.ts'
import { column } from './package-fields.ts'
import { SHA256, TAG } from './tags.ts'
import type { RpmMetadata } from './types.ts'

export const LARGEST_INT32 = 0xffffffff

const TYPE_BITS = { file: 0o100000, directory: 0o040000, symlink: 0o120000 } as const
const FLAG = { config: 1, doc: 2, missingOk: 8, noreplace: 16, ghost: 64 } as const
const VERIFY_EVERYTHING = 0xffffffff
/** Not the digest, size, link or time. */
const VERIFY_GHOST = VERIFY_EVERYTHING - 0b100111

export function modeOf(entry: Entry): number {
  return TYPE_BITS[entry.type] | entry.mode
}

export function sizeOf(entry: Entry): number {
  return entry.type === 'file' ? entry.size : entry.type === 'symlink' ? Buffer.byteLength(entry.target) : 0
}

/** The tags that describe the files, apart from their digests. */
export function fileFields(
  entries: readonly Entry[],
  metadata: RpmMetadata,
  mtime: number,
  hasLargeFiles: boolean,
): Field[] {
  const [ghosts, missingOk] = [new Set(metadata.ghosts), new Set(metadata.missingOk)]
  const flags = entries.map(
    (entry) => flagsOf(entry) | (ghosts.has(entry) ? FLAG.ghost : 0) | (missingOk.has(entry.path) ? FLAG.missingOk : 0),
  )
  const capabilities = new Map(Object.entries(metadata.capabilities ?? {}))
  const sizes = entries.map(sizeOf)
  const total = sizes.reduce((sum, size) => sum + size, 0)
  const forEach = <T>(value: T): T[] => new Array(entries.length).fill(value)
  const links = entries.map((entry) => (entry.type === 'symlink' ? entry.target : ''))
  const times = entries.map((entry) => entry.mtime ?? mtime)
  // Files that shared an inode would be hard links.
  const inodes = entries.map((_, index) => index + 1)
  return [
    total > LARGEST_INT32 ? int64(TAG.longSize, [total]) : int32(TAG.size, [total]),
    hasLargeFiles ? int64(TAG.longFileSizes, sizes) : int32(TAG.fileSizes, sizes),
    int16(TAG.fileModes, entries.map(modeOf)),
    int16(TAG.fileRdevs, forEach(0)),
    int32(TAG.fileTimes, times),
    strings(TAG.fileLinks, links),
    int32(TAG.fileFlags, flags),
    strings(TAG.fileUsers, column(entries, 'user')),
    strings(TAG.fileGroups, column(entries, 'group')),
    int32(
      TAG.fileVerifyFlags,
      entries.map((entry) => (ghosts.has(entry) ? VERIFY_GHOST : VERIFY_EVERYTHING)),
    ),
    strings(TAG.fileCapabilities, capabilities.size > 0 ? entries.map(({ path }) => capabilities.get(path) ?? '') : []),
    int32(TAG.fileDevices, forEach(1)),
    int32(TAG.fileInodes, inodes),
    strings(TAG.fileLanguages, forEach('')),
    int32(TAG.fileDigestAlgorithm, [SHA256]),
    ...nameFields(entries),
  ]
}

function flagsOf({ config, docs }: Entry): number {
  return (config ? FLAG.config : 0) | (config === 'noreplace' ? FLAG.noreplace : 0) | (docs ? FLAG.doc : 0)
}

function nameFields(entries: readonly Entry[]): Field[] {
  const directories = new Map<string, number>()
  const indexes: number[] = []
  const baseNames: string[] = []
  for (const { path } of entries) {
    const start = path.lastIndexOf('/') + 1
    const directory = `/${path.slice(0, start)}`
    const index = directories.get(directory) ?? directories.size
    directories.set(directory, index)
    indexes.push(index)
    baseNames.push(path.slice(start))
  }
  return [
    int32(TAG.directoryIndexes, indexes),
    strings(TAG.baseNames, baseNames),
    strings(TAG.directoryNames, [...directories.keys()]),
  ]
}
