import {
  chmodSync,
  closeSync,
  fchmodSync,
  fstatSync,
  futimesSync,
  lstatSync,
  mkdirSync,
  openSync,
  readlinkSync,
  renameSync,
  symlinkSync,
} from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { BuildError, codeOf, isWithin, walk } from '@lading/common'
import type { Entry, FileEntry, SymlinkEntry, WriteOptions } from '../entry.ts'
import { writeFully } from '../io/atomic.ts'
import { ContentReader } from '../io/content.ts'
import { explainWriteFailure } from '../io/errors.ts'
import { isLiveTemporary, removeTree, withTemporary } from '../io/temporary.ts'
import { Ledger } from './ledger.ts'

type SyncOptions = Omit<WriteOptions, 'compression'>

export async function syncDirectory(entries: readonly Entry[], directory: string, options: SyncOptions): Promise<void> {
  const reader = new ContentReader(entries, options)
  const ledger = new Ledger(directory, options)
  const spared = sparedIn(resolve(directory), entries, options.spare ?? [])
  let path = directory
  try {
    if (lstatSync(directory, { throwIfNoEntry: false })?.isDirectory() === false) removeTree(directory)
    mkdirSync(directory, { recursive: true })
    removeStale(resolve(directory), new Map(entries.map((entry) => [entry.path, entry.type])), spared)
    for (const entry of entries) {
      path = join(directory, entry.path)
      if (entry.type === 'directory') placeDirectory(path)
      else if (entry.type === 'symlink') await placeSymlink(entry, path)
      else if (ledger.confirm(entry, path)) await reader.advance(entry.size)
      else ledger.record(entry, path, await placeFile(entry, path, reader, entry.mtime ?? options.mtime))
    }
    // Last, and deepest first, because a directory's mode may forbid writing in it.
    for (const entry of entries.toReversed()) {
      if (entry.type === 'directory') chmodSync(join(directory, entry.path), entry.mode)
    }
  } catch (error) {
    throw explainWriteFailure(error, path)
  }
  await ledger.save()
}

/** The paths to spare, with the directories above them. None may stand where the package has something else. */
function sparedIn(directory: string, entries: readonly Entry[], spare: readonly string[]): Set<string> {
  const spared = new Set<string>()
  for (const start of spare) {
    for (let path = start; isWithin(path, directory) && !spared.has(path); path = dirname(path)) spared.add(path)
  }
  if (spared.size === 0) return spared
  for (const { path, type } of [{ path: '', type: 'directory' }, ...entries]) {
    const place = join(directory, path)
    const stats = spared.has(place) ? lstatSync(place, { throwIfNoEntry: false }) : undefined
    if (!stats || (type === 'directory' && stats.isDirectory())) continue
    throw new BuildError(`${place} is in the way, and Lading did not write it.`, {
      remedy: 'Move it away or remove it, or set target to another directory.',
    })
  }
  return spared
}

/** Afterwards each name has the type that is wanted, so no later write can pass through an old symlink. */
function removeStale(directory: string, wanted: ReadonlyMap<string, Entry['type']>, spared: ReadonlySet<string>): void {
  const stale: string[] = []
  unlock(directory)
  walk(
    directory,
    ({ path, relative, dirent }) => {
      const type = dirent.isDirectory() ? 'directory' : dirent.isSymbolicLink() ? 'symlink' : dirent.isFile() && 'file'
      if (wanted.get(relative) !== type && !spared.has(path) && !isLiveTemporary(dirent.name)) stale.push(path)
      if (type === 'directory') unlock(path)
      return type === 'directory'
    },
    { tolerates: isGone },
  )
  for (const path of stale.reverse()) removeTree(path)
}

function unlock(directory: string): void {
  try {
    if ((lstatSync(directory).mode & 0o700) !== 0o700) chmodSync(directory, 0o700)
  } catch (error) {
    if (!isGone(error)) throw error
  }
}

/** A second build got there first. */
function isGone(error: unknown): boolean {
  return codeOf(error) === 'ENOENT' || codeOf(error) === 'ENOTDIR'
}

function placeDirectory(path: string): void {
  mkdirSync(path, { recursive: true })
  if (lstatSync(path).isDirectory()) return
  throw new BuildError(
    `Cannot make the directory ${path}: this disk takes a symlink of the package for the same name.`,
    { remedy: 'Rename one of the two, so that they differ in more than case.' },
  )
}

async function placeSymlink(entry: SymlinkEntry, path: string): Promise<void> {
  if (lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() && readlinkSync(path) === entry.target) return
  await withTemporary(path, async (temporary) => {
    symlinkSync(entry.target, temporary)
    renameSync(temporary, path)
  })
}

/** Returns the copy's inode. The rename leaves a running program its old file, and never shows half of the new one. */
function placeFile(entry: FileEntry, path: string, reader: ContentReader, mtime: number): Promise<number> {
  return withTemporary(path, async (temporary) => {
    const inode = await copyFile(entry, temporary, reader, mtime)
    renameSync(temporary, path)
    return inode
  })
}

async function copyFile(entry: FileEntry, path: string, reader: ContentReader, mtime: number): Promise<number> {
  const descriptor = openSync(path, 'wx', 0o600)
  try {
    let position = 0
    await reader.copy(entry, {
      async write(bytes: Uint8Array): Promise<void> {
        writeFully(descriptor, bytes, position)
        position += bytes.length
      },
    })
    fchmodSync(descriptor, entry.mode)
    futimesSync(descriptor, mtime, mtime)
    return fstatSync(descriptor).ino
  } finally {
    closeSync(descriptor)
  }
}
