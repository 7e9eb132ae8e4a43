import { createCipheriv, createHash } from 'node:crypto'
import { lstatSync, readdirSync, readFileSync, readlinkSync, statSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { type Entry, type FileEntry, memoryFile, diskFile as stampedFile, withParents } from '../../src/entry.ts'

export const MTIME = Date.UTC(2010, 0, 1) / 1000
export const AUTO = { mtime: MTIME, compression: 'auto' } as const
export const UTF8 = { env: { LC_ALL: 'C.UTF-8' } }

/** Bytes that do not compress, the same for the same seed. */
export function noise(size: number, seed = 0) {
  const key = createHash('md5').update(String(seed)).digest()
  return createCipheriv('aes-128-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size))
}

/** Bytes that compress to about half. */
export function prose(size: number, seed = 0) {
  return Buffer.from(noise(Math.ceil(size / 2), seed).toString('hex')).subarray(0, size)
}

export function diskFile(path: string, file: string, mode = 0o644): FileEntry {
  return { ...stampedFile(path, file, statSync(file)), mode }
}

export function symlink(path: string, target: string): Entry {
  return { type: 'symlink', path, target, mode: 0o777, user: 'root', group: 'root' }
}

export function directory(path: string, mode = 0o755): Entry {
  return { type: 'directory', path, mode, user: 'root', group: 'root', implied: false }
}

const digest = (bytes: Uint8Array) => createHash('md5').update(bytes).digest('hex')

/** One line an entry, to compare with `treeOnDisk`. */
export function treeOf(entries: readonly Entry[]) {
  return entries
    .map((entry) => {
      if (entry.type === 'symlink') return `${entry.path} -> ${entry.target}`
      if (entry.type === 'directory') return `${entry.path}/ ${entry.mode.toString(8)}`
      const bytes = entry.content.kind === 'memory' ? entry.content.bytes : readFileSync(entry.content.file)
      return `${entry.path} ${entry.mode.toString(8)} ${digest(bytes)}`
    })
    .sort()
}

export function treeOnDisk(root: string) {
  const walk = (prefix: string): Entry[] =>
    readdirSync(join(root, prefix)).flatMap((name) => {
      const path = prefix + name
      const stats = lstatSync(join(root, path))
      if (stats.isSymbolicLink()) return [symlink(path, readlinkSync(join(root, path)))]
      if (stats.isDirectory()) return [directory(path, stats.mode & 0o7777), ...walk(`${path}/`)]
      return [diskFile(path, join(root, path), stats.mode & 0o7777)]
    })
  return treeOf(walk(''))
}

/** Names and sizes at the edges of each format's fields and of the pipeline's blocks. */
export const awkwardTree = withParents([
  memoryFile('bin/run', '#!/bin/sh\n', 0o755),
  memoryFile('empty', ''),
  memoryFile('naïve/日本語 😀.txt', 'unicode'),
  memoryFile('-dash and "quotes" $x', 'x', 0o600),
  ...[99, 100, 101, 255].map((length) => memoryFile('n'.repeat(length), `${length}`)),
  ...[99, 100, 101].map((length) => directory(`in/${'d'.repeat(length)}`)),
  memoryFile(`${'deep-directory/'.repeat(40)}leaf`, 'deep'),
  memoryFile(`${'p'.repeat(99)}/after-the-slash`, 'cut'),
  ...[511, 512, 65_535, 65_536].map((size) => memoryFile(`size/${size}`, noise(size))),
  memoryFile('size/one-run', prose(32 * 65_535)),
  memoryFile('size/mixed', Buffer.concat([noise(1_500_000), prose(300_000), noise(700_000, 1)])),
  directory('vacant', 0o750),
  symlink('link', 'bin/run'),
  symlink('link-dangling', 'nowhere'),
  symlink('link-long', `${'deep-directory/'.repeat(40)}leaf`),
  symlink('link-unicode', 'naïve'),
])

const name = fc.oneof(
  fc.stringMatching(/^[a-z0-9_+-][a-z0-9 ._+-]{0,10}[a-z]$/),
  fc.string({ unit: fc.constantFrom('é', 'ж', '字', '😀', 'a'), minLength: 1, maxLength: 30 }),
  fc.integer({ min: 90, max: 160 }).map((length) => 'l'.repeat(length)),
)
const size = fc.oneof(fc.nat(2000), fc.nat(200_000))
const content = fc
  .array(fc.tuple(fc.constantFrom(noise, prose), size, fc.nat()), { maxLength: 3 })
  .map((parts) => Buffer.concat(parts.map(([make, length, seed]) => make(length, seed))))
const leaf = fc.oneof(
  {
    weight: 5,
    arbitrary: fc
      .tuple(content, fc.constantFrom(0o644, 0o755, 0o600, 0o444))
      .map(([bytes, mode]) => memoryFile('', bytes, mode)),
  },
  { weight: 1, arbitrary: fc.constantFrom(0o755, 0o700).map((mode) => directory('', mode)) },
  { weight: 1, arbitrary: name.map((target) => symlink('', target)) },
)

/** The index makes each leaf's name unique, and `#` keeps it apart from the names of parents and of link targets. */
export const randomTree = fc
  .array(fc.tuple(fc.array(name, { minLength: 1, maxLength: 4 }), leaf), { minLength: 1, maxLength: 15, size: 'max' })
  .map((leaves) => withParents(leaves.map(([names, entry], at) => ({ ...entry, path: `${names.join('/')}#${at}` }))))
