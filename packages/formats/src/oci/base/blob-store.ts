import { accessSync, constants, mkdirSync, readdirSync, renameSync, statSync, utimesSync } from 'node:fs'
import { basename, join } from 'node:path'
import { isDirectory } from '@lading/common'
import { removeQuietly, sweepTemporaries, withTemporary } from '../../io/temporary.ts'
import { fileMatchesDigest } from '../digest.ts'
import type { RegistryOptions } from '../types.ts'

const FOLDER = 'images-v1'
const DAY_MS = 24 * 60 * 60 * 1000
/** A tag that moves leaves its old layers behind. */
const KEPT_UNUSED_MS = 90 * DAY_MS

/** The projects of one build often share a base, and run side by side. */
const underWay = new Map<string, Promise<string>>()

/**
 * The blobs of base images, a file each, named by digest and checked whenever one is used. A sound file is disturbed as
 * little as can be, since another build may be packing it, and would take any change for damage.
 */
export class BlobStore {
  readonly #options: RegistryOptions
  readonly #shared: string

  constructor(options: RegistryOptions) {
    this.#options = options
    this.#shared = join(options.cacheDirectory, FOLDER)
  }

  /** The blob's file. If it is not here, `fetch` must write the checked content to the path that it is given. */
  obtain(digest: string, fetch: (file: string) => Promise<void>): Promise<string> {
    const cached = join(this.#shared, digest.replace(':', '-'))
    const work = underWay.get(cached) ?? this.#obtain(cached, digest, fetch).finally(() => underWay.delete(cached))
    underWay.set(cached, work)
    return work
  }

  async #obtain(cached: string, digest: string, fetch: (file: string) => Promise<void>): Promise<string> {
    const isSound = (file: string): Promise<boolean> => fileMatchesDigest(file, digest, this.#options.signal)
    if (await isSound(cached)) return markAsUsed(cached)
    const file = this.#isWritable() ? cached : join(this.#options.scratchDirectory, basename(cached))
    await withTemporary(file, async (temporary) => {
      await fetch(temporary)
      if (await isSound(file)) return removeQuietly(temporary)
      if (isDirectory(file)) removeQuietly(file)
      renameSync(temporary, file)
    })
    return file
  }

  #isWritable(): boolean {
    try {
      mkdirSync(this.#shared, { recursive: true })
      accessSync(this.#shared, constants.W_OK)
      return true
    } catch {
      return false
    }
  }

  removeUnused(): void {
    try {
      sweepTemporaries(this.#shared)
      for (const name of readdirSync(this.#shared)) {
        const file = join(this.#shared, name)
        if (ageOf(file) > KEPT_UNUSED_MS) removeQuietly(file)
      }
    } catch {
      // Someone else is tidying it, or it is not there.
    }
  }
}

function markAsUsed(file: string): string {
  try {
    if (ageOf(file) > DAY_MS) utimesSync(file, new Date(), new Date())
  } catch {
    // A read-only cache still serves.
  }
  return file
}

function ageOf(file: string): number {
  return Date.now() - statSync(file).mtimeMs
}
