import { lstatSync, type Stats } from 'node:fs'
import { resolve } from 'node:path'
import { type FileEntry, isSettled, stampOf } from '../entry.ts'
import { BlobCache, cacheKey } from '../io/cache.ts'

/** Remembers which source each staged file came from, and how the copy looked then. A lost ledger only costs time. */
export class Ledger {
  readonly #cache: BlobCache | undefined
  readonly #key: string
  readonly #mtime: number
  readonly #before: ReadonlySet<string>
  readonly #after: string[] = []
  readonly #started = Date.now()

  constructor(directory: string, options: { readonly mtime: number; readonly cacheDirectory?: string }) {
    this.#cache = options.cacheDirectory === undefined ? undefined : new BlobCache(options.cacheDirectory)
    this.#key = cacheKey('stage', resolve(directory))
    this.#mtime = options.mtime
    this.#before = new Set(this.#cache?.get(this.#key)?.toString().split('\n'))
  }

  /** Whether the file at `path` is still a true copy of `entry`. If so, it stays on record. */
  confirm(entry: FileEntry, path: string): boolean {
    const copy = this.#cache && lstatSync(path, { throwIfNoEntry: false })
    if (!copy) return false
    const line = this.#line(entry, copy)
    if (this.#before.has(line)) this.#after.push(line)
    return this.#before.has(line)
  }

  /** `inode` is that of the copy just made, which another build may have replaced already. */
  record(entry: FileEntry, path: string, inode: number): void {
    const copy = this.#cache && lstatSync(path, { throwIfNoEntry: false })
    const settled = entry.content.kind === 'memory' || isSettled(entry.content.stamp, this.#started)
    if (copy?.ino === inode && settled) this.#after.push(this.#line(entry, copy))
  }

  async save(): Promise<void> {
    await this.#cache?.put(this.#key, Buffer.from(this.#after.join('\n')))
    this.#cache?.trim()
  }

  #line({ path, mode, content, mtime = this.#mtime }: FileEntry, copy: Stats): string {
    const source = content.kind === 'disk' ? [content.file, content.stamp] : cacheKey('content', content.bytes)
    return JSON.stringify([path, mode, mtime, source, stampOf(copy), copy.mode])
  }
}
