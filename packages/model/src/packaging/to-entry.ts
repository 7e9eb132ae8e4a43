import { readFileSync } from 'node:fs'
import type { DiskContent, Entry, FileEntry, MemoryContent } from '@lading/formats'
import { linkTarget } from '../mappings/expand.ts'
import type { Mapping } from '../mappings/mapping.ts'
import type { Source, Sources } from './sources.ts'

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

/** Settles a mapping's mode, owner and content. */
export function settle(mapping: Mapping, path: string, sources: Sources, gzip: Gzip | undefined): Settled {
  const { kind = 'file', from = '', followSymlinks = true } = mapping
  const source = kind === 'file' ? sources.at(from, followSymlinks) : undefined
  return { mapping, entry: entryOf(mapping, path, source, gzip), sourceMode: source?.mode }
}

function entryOf(mapping: Mapping, path: string, source: Source | undefined, gzip: Gzip | undefined): Entry {
  const { kind, from = '', mode, user = 'root', group = 'root', layer } = mapping
  if (kind === 'directory') return { type: 'directory', path, mode: mode ?? 0o755, user, group, layer, implied: false }
  if (kind === 'symlink' || source?.isLink) {
    return { type: 'symlink', path, mode: 0o777, user, group, layer, target: mapping.target ?? linkTarget(from) }
  }
  const content = contentOf(mapping, source, mapping.gzip ? gzip : undefined)
  // Only the owner's bit is read, since the others depend on the umask of whoever checked the file out.
  const isExecutable = path.startsWith('bin/') || ((source?.mode ?? 0) & 0o100) !== 0
  const entry: FileEntry = {
    type: 'file',
    path: mapping.gzip && !path.endsWith('.gz') ? `${path}.gz` : path,
    mode: mode ?? (isExecutable ? 0o755 : 0o644),
    user,
    group,
    layer,
    size: content.kind === 'memory' ? content.bytes.length : (source?.size ?? 0),
    content,
  }
  // Few files have these, and each field takes memory in every copy of every entry.
  const config = mapping.config === true ? 'noreplace' : mapping.config || undefined
  return config === undefined && mapping.docs === undefined ? entry : { ...entry, config, docs: mapping.docs }
}

function contentOf(mapping: Mapping, source: Source | undefined, gzip: Gzip | undefined): DiskContent | MemoryContent {
  if (source && !gzip) return source.content
  const bytes = source ? readFileSync(source.content.file) : Buffer.from(mapping.content ?? '')
  return { kind: 'memory', bytes: gzip ? gzip(bytes) : bytes }
}
