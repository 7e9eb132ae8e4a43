import { once } from 'node:events'
import { BuildError } from '@lading/common'
import { ZipArchive, type ZipEntryData } from 'archiver'
import type { DirectoryEntry, FileEntry, WriteOptions } from '../entry.ts'
import { type OutputFile, writeAtomically } from '../io/atomic.ts'
import { readContent } from '../io/content.ts'

type JarEntry = FileEntry | DirectoryEntry

/** Names that archiver would rewrite without a word: it drops a drive letter, and turns backslashes round. */
const REWRITTEN = /^\w+:|\\/
const FIRST_DOS_TIME = Date.UTC(1980, 0, 1)

export function writeJar(entries: readonly JarEntry[], file: string, options: WriteOptions): Promise<void> {
  return writeAtomically(file, (output) => fillJar(entries, output, options), options)
}

async function fillJar(entries: readonly JarEntry[], output: OutputFile, options: WriteOptions): Promise<void> {
  const archive = new ZipArchive({ zlib: { level: options.level ?? 6 } })
  const ready: Uint8Array[] = []
  archive.on('data', (chunk: Uint8Array) => ready.push(chunk))
  const date = new Date(Math.max(options.mtime * 1000, FIRST_DOS_TIME))
  const after = async (event: string, start: () => unknown): Promise<void> => {
    await Promise.all([once(archive, event), start()])
    for (const chunk of ready.splice(0)) await output.write(chunk)
  }
  for (const entry of entries) {
    options.signal?.throwIfAborted()
    if (REWRITTEN.test(entry.path)) {
      throw new BuildError(`A jar cannot hold the path ${entry.path}.`, {
        remedy: 'Rename it without the colon or backslash.',
      })
    }
    // Whole buffers, because Java's ZipInputStream refuses a stored entry whose size comes after it.
    const content = Buffer.from(entry.type === 'file' ? await readContent(entry) : [])
    const name = entry.type === 'file' ? entry.path : `${entry.path}/`
    // Unless told to store an empty file, archiver writes just such an entry for it.
    const store = options.compression === 'none' || content.length === 0
    const data: ZipEntryData = { name, date, mode: entry.mode, store }
    await after('entry', () => archive.append(content, data))
  }
  await after('end', () => archive.finalize())
}
