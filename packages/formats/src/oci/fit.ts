import { BuildError } from '@lading/common'
import { comparePaths, type DirectoryEntry, type Entry, entryAt, impliedDirectory, withParents } from '../entry.ts'
import type { BaseNode } from './base/listing.ts'
import type { FileTree } from './base/tree.ts'
import { ownerOf, ROOT_OWNER } from './owner.ts'
import type { LayerContents } from './types.ts'

/**
 * Makes layers that leave the base's directories as they are. A layer's entry for a directory replaces that
 * directory's mode and owner, and replaces a link such as /bin -> usr/bin outright. Leaving the entry out is no cure:
 * overlay drivers then make it root's and 0755. So each layer repeats what the base has, and goes where its links lead.
 */
export function fitLayers(layers: readonly LayerContents[], base: FileTree): LayerContents[] {
  const placed = layers.map(({ name, entries }) => ({
    name,
    entries: entries.map((one) => place(one, base)).filter((one) => one !== undefined),
  }))
  const all = ([] as Entry[])
    .concat(...placed.map(({ entries }) => entries))
    .sort((a, b) => comparePaths(a.path, b.path))
  const own = new Map<string, Entry>()
  for (const [index, entry] of all.entries()) {
    const rival = all[index - 1]
    if (rival?.path === entry.path && (rival.type !== 'directory' || entry.type !== 'directory')) {
      throw new BuildError(`Two mappings both end up at /${entry.path}, through a link in the base image.`, {
        remedy: 'Remove one of them.',
      })
    }
    if (entry.type === 'directory') own.set(entry.path, entry)
  }
  const directoryAt = (path: string): Entry => own.get(path) ?? entryAt(all, path) ?? parentAt(path, base)
  return placed
    .filter(({ entries }) => entries.length > 0)
    .map(({ name, entries }) => ({
      name,
      entries: withParents(entries).map((entry) => (entry.type === 'directory' ? directoryAt(entry.path) : entry)),
    }))
}

/** Undefined for a directory that the base has already, unless the build gave it a mode or an owner of its own. */
function place(entry: Entry, base: FileTree): Entry | undefined {
  if (base.isClear(entry.path)) return entry
  const isDirectory = entry.type === 'directory'
  const path = isDirectory ? base.follow(entry.path) : base.locate(entry.path)
  const existing = base.get(path)
  if (existing && (existing.type === 'directory') !== isDirectory) throw clash(path, existing.type, entry.type)
  if (isDirectory && (path === '' || (existing && givesWay(entry)))) return undefined
  return path === entry.path ? entry : { ...entry, path }
}

function givesWay(entry: DirectoryEntry): boolean {
  return entry.implied || (entry.mode === 0o755 && ownerOf(entry) === ROOT_OWNER)
}

function parentAt(path: string, base: FileTree): DirectoryEntry {
  const node: BaseNode = base.get(path) ?? { type: 'directory', mode: 0o755, uid: 0, gid: 0 }
  if (node.type !== 'directory') throw clash(path, node.type, 'directory')
  return {
    ...impliedDirectory(path),
    mode: node.mode,
    user: String(node.uid),
    group: String(node.gid),
    paxRecords: node.paxRecords,
  }
}

function clash(path: string, has: string, needed: string): BuildError {
  return new BuildError(`/${path} is a ${has} in the base image, but the build needs a ${needed} there.`, {
    remedy: 'Give the mapping another destination, or set another dockerBaseImage.',
  })
}
