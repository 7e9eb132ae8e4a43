import { createHash } from 'node:crypto'
import type { FileEntry } from '../entry.ts'
import { ContentReader, readContent } from '../io/content.ts'

/** Shows each file to `see` in pieces, and digests it once. */
export class FileReader {
  readonly #reader: ContentReader
  readonly #digests = new Map<unknown, string>()

  constructor(signal: AbortSignal) {
    this.#reader = new ContentReader([], { signal })
  }

  read(entry: FileEntry, see: (bytes: Uint8Array) => unknown): Promise<void> {
    return this.#reader.copy(entry, { write: async (bytes) => void see(bytes) })
  }

  async sha256(entry: FileEntry): Promise<string> {
    const id = entry.content.kind === 'disk' ? entry.content.file : entry.content
    const known = this.#digests.get(id)
    if (known) return known
    const hash = createHash('sha256')
    await this.read(entry, (bytes) => hash.update(bytes))
    const digest = hash.digest('hex')
    this.#digests.set(id, digest)
    return digest
  }

  /** `folder` ends in a slash. */
  async folderDigest(folder: string, files: readonly FileEntry[]): Promise<string> {
    const hash = createHash('sha256')
    for (const file of files) hash.update(`${await this.sha256(file)}  ${file.path.slice(folder.length)}\n`)
    return hash.digest('hex')
  }
}

/** Whatever other people's metadata holds, it must not stop a build, so a wrong byte is passed over. */
export async function textOf(entry: FileEntry): Promise<string> {
  return new TextDecoder().decode(await readContent(entry))
}
