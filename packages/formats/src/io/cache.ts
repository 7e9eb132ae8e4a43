import { createHash } from 'node:crypto'
import {
  closeSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  renameSync,
  utimesSync,
  writevSync,
} from 'node:fs'
import { join } from 'node:path'
import { crc32 } from 'node:zlib'
import { removeQuietly, sweepTemporaries, withTemporary } from './temporary.ts'

/** Part of every key. Raise it when a file's layout changes, or how runs are divided; old files then age out. */
const VERSION = 4
const DEFAULT_LIMIT = 512 * 1024 * 1024
const CHECKSUM_SIZE = 4
const KEY = /^[0-9a-f]{64}$/

export function cacheKey(label: string, content: Uint8Array | string): string {
  return createHash('sha256').update(`${VERSION} ${label}\n`).update(content).digest('hex')
}

/** The cache's directory may hold other programs' files too. */
export function blobsIn(cacheDirectory: string): string {
  return join(cacheDirectory, 'blobs')
}

/**
 * Values by key, a file each, with the least recently used going first. It is only ever a shortcut: a damaged file is
 * a miss, and a failure to write is ignored.
 */
export class BlobCache {
  readonly #directory: string
  readonly #limit: number
  #addedSinceTrim = 0

  constructor(cacheDirectory: string, limit: number = DEFAULT_LIMIT) {
    this.#directory = blobsIn(cacheDirectory)
    this.#limit = limit
  }

  get(key: string): Buffer | undefined {
    const file = join(this.#directory, key)
    try {
      const stats = lstatSync(file, { throwIfNoEntry: false })
      if (!stats) return undefined
      const stored = stats.isFile() && stats.size <= this.#limit ? readFileSync(file) : undefined
      const value = stored?.subarray(CHECKSUM_SIZE)
      if (!value || !stored?.subarray(0, CHECKSUM_SIZE).equals(checksum(key, value))) {
        removeQuietly(file)
        return undefined
      }
      touch(file)
      return value
    } catch {
      return undefined
    }
  }

  async put(key: string, value: Uint8Array): Promise<void> {
    const file = join(this.#directory, key)
    try {
      if (this.#addedSinceTrim === 0) mkdirSync(this.#directory, { recursive: true })
      await withTemporary(file, async (temporary) => {
        const descriptor = openSync(temporary, 'w')
        try {
          // A short write leaves a damaged file, which is a miss.
          writevSync(descriptor, [checksum(key, value), value])
        } finally {
          closeSync(descriptor)
        }
        renameSync(temporary, file)
      })
      this.#addedSinceTrim += CHECKSUM_SIZE + value.length
      if (this.#addedSinceTrim > this.#limit / 4) this.trim()
    } catch {
      // The build goes on without it.
    }
  }

  /** Brings the cache back under its limit. Call it when the work is done. */
  trim(): void {
    if (this.#addedSinceTrim === 0) return
    this.#addedSinceTrim = 0
    try {
      sweepTemporaries(this.#directory)
      let kept = 0
      for (const { file, size } of this.#newestFirst()) {
        kept += size
        if (kept > this.#limit) removeQuietly(file)
      }
    } catch {
      // Someone is clearing the cache.
    }
  }

  #newestFirst(): { file: string; size: number; used: number }[] {
    return readdirSync(this.#directory)
      .flatMap((name) => {
        const file = join(this.#directory, name)
        const stats = KEY.test(name) && lstatSync(file, { throwIfNoEntry: false })
        return stats ? [{ file, size: stats.size, used: stats.mtimeMs }] : []
      })
      .sort((a, b) => b.used - a.used)
  }
}

/** Covers the key too, so a sound file under the wrong name is caught. */
function checksum(key: string, value: Uint8Array): Buffer {
  const sum = Buffer.alloc(CHECKSUM_SIZE)
  sum.writeUInt32LE(value.length > 0 ? crc32(value, crc32(key)) : crc32(key))
  return sum
}

function touch(file: string): void {
  try {
    utimesSync(file, new Date(), new Date())
  } catch {
    // A read-only cache still serves.
  }
}
