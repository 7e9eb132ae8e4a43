import { lstatSync, readFileSync, type Stats, statSync } from 'node:fs'
import { BuildError, codeOf } from '@lading/common'
import { type DiskContent, type Entry, type FileEntry, type MemoryContent, stampOf } from '@lading/formats'
import { linkTarget, MISSING_SOURCE_REMEDY } from '../mappings/expand.ts'
import type { Mapping } from '../mappings/mapping.ts'

type Gzip = (bytes: Uint8Array) => Uint8Array

/** Loaded only for a package that has a `gzip` mapping. */
export async function loadGzip(): Promise<Gzip> {
  const { gzipSync } = await import('node:zlib')
  const [OS_FIELD, UNIX] = [9, 3]
  // zlib writes the host's system into the header.
  return (bytes) => gzipSync(bytes, { level: 9 }).fill(UNIX, OS_FIELD, OS_FIELD + 1)
}

export interface Settled {
  readonly mapping: Mapping
  readonly entry: Entry
  /** The mode of its source on disk. */
  readonly sourceMode?: number
}

/** Settles each mapping's mode, owner and content, and notes the newest change among the sources. */
export class EntryMaker {
  newestChange = 0
  private readonly gzip: Gzip | undefined

  constructor(gzip: Gzip | undefined) {
    this.gzip = gzip
  }

  settle(mapping: Mapping, path: string): Settled {
    const { kind = 'file', from = '', followSymlinks = true } = mapping
    const stats = kind === 'file' ? this.statSource(from, followSymlinks) : undefined
    return { mapping, entry: this.entryOf(mapping, path, stats), sourceMode: stats?.mode }
  }

  private entryOf(mapping: Mapping, path: string, stats: Stats | undefined): Entry {
    const { kind, from = '', mode, user = 'root', group = 'root', layer } = mapping
    if (kind === 'directory')
      return { type: 'directory', path, mode: mode ?? 0o755, user, group, layer, implied: false }
    if (kind === 'symlink' || stats?.isSymbolicLink()) {
      return { type: 'symlink', path, mode: 0o777, user, group, layer, target: mapping.target ?? linkTarget(from) }
    }
    const content = this.contentOf(mapping, stats)
    // Only the owner's bit is read, since the others depend on the umask of whoever checked the file out.
    const isExecutable = path.startsWith('bin/') || ((stats?.mode ?? 0) & 0o100) !== 0
    const entry: FileEntry = {
      type: 'file',
      path: mapping.gzip && !path.endsWith('.gz') ? `${path}.gz` : path,
      mode: mode ?? (isExecutable ? 0o755 : 0o644),
      user,
      group,
      layer,
      size: content.kind === 'memory' ? content.bytes.length : asInteger(stats?.size ?? 0),
      content,
    }
    // Few files have these, and each field takes memory in every copy of every entry.
    const config = mapping.config === true ? 'noreplace' : mapping.config || undefined
    return config === undefined && mapping.docs === undefined ? entry : { ...entry, config, docs: mapping.docs }
  }

  private contentOf({ from = '', content = '', gzip }: Mapping, stats: Stats | undefined): DiskContent | MemoryContent {
    if (stats && !gzip) return { kind: 'disk', file: from, stamp: stampOf(stats) }
    const bytes = stats ? readFileSync(from) : Buffer.from(content)
    return { kind: 'memory', bytes: gzip && this.gzip ? this.gzip(bytes) : bytes }
  }

  private statSource(from: string, followSymlinks: boolean): Stats {
    let stats: Stats
    try {
      stats = followSymlinks ? statSync(from) : lstatSync(from)
    } catch (error) {
      throw unreadable(from, error)
    }
    if (stats.isDirectory())
      throw new BuildError(`${from} is a directory.`, { remedy: 'Map it with directory() or contentOf().' })
    if (!stats.isFile() && !stats.isSymbolicLink()) {
      throw new BuildError(`${from} is a socket, pipe or device.`, {
        remedy: 'Remove it, or filter it out of the mappings.',
      })
    }
    this.newestChange = Math.max(this.newestChange, stats.ctimeMs)
    return stats
  }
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
