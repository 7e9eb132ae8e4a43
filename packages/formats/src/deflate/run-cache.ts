import { BlobCache } from '../io/cache.ts'
import { ContentKeys } from '../io/content-keys.ts'
import { type Notes, totalLength } from '../io/sink.ts'
import type { Checksum } from './checksum.ts'

/** A section that is larger, or has more than this outside the cache's files, is read again. It bounds memory. */
const LARGEST_SECTION = 16 * 1024 * 1024
const MOST_LOOSE_BYTES = 256 * 1024

type Part = { readonly key: string } | { readonly base64: string }

/** Of the pieces that have a file in the cache. One writer may get them from another. */
const keys = new WeakMap<Uint8Array, string>()

interface Section extends Checksum {
  readonly pieces: readonly Uint8Array[]
  readonly notes: Notes
}

export interface SectionRecorder {
  add(pieces: readonly Uint8Array[]): void
  save(checksum: Checksum, notes: Notes): Promise<void>
}

/**
 * Deflated bytes by the hash of their content. Over that lies an index from a section's identity to its deflated
 * pieces, which spares reading and hashing files that have not been touched.
 */
export class RunCache {
  readonly #blobs: BlobCache
  readonly #keys: ContentKeys
  readonly #label: string

  /** `settings` is all else that decides the deflated bytes. */
  constructor(directory: string, settings: string) {
    this.#blobs = new BlobCache(directory)
    this.#keys = new ContentKeys(directory)
    this.#label = settings
  }

  async deflated(bytes: Uint8Array, variant: string, deflate: () => Promise<Uint8Array>): Promise<Uint8Array> {
    const key = this.#keys.keyOf(`deflate ${this.#label} ${variant}`, bytes)
    let piece: Uint8Array | undefined = this.#blobs.get(key)
    if (!piece) {
      piece = await deflate()
      await this.#blobs.put(key, piece)
    }
    keys.set(piece, key)
    return piece
  }

  sectionKey(identity: Uint8Array): string {
    return this.#keys.keyOf(`section ${this.#label}`, identity)
  }

  findSection(key: string): Section | undefined {
    const index = this.#blobs.get(key)
    if (!index) return undefined
    const { parts, ...rest }: Omit<Section, 'pieces'> & { parts: Part[] } = JSON.parse(index.toString())
    const pieces = parts.map((part) => ('key' in part ? this.#blobs.get(part.key) : Buffer.from(part.base64, 'base64')))
    return pieces.every((piece) => piece !== undefined) ? { pieces, ...rest } : undefined
  }

  recordSection(sectionKey: string): SectionRecorder {
    const parts: Part[] = []
    let loose = 0
    return {
      add: (pieces) => {
        loose += totalLength(pieces.filter((piece) => !keys.has(piece)))
        if (loose > MOST_LOOSE_BYTES) return
        for (const piece of pieces) {
          const key = keys.get(piece)
          parts.push(key === undefined ? { base64: Buffer.from(piece).toString('base64') } : { key })
        }
      },
      save: async ({ crc, size }, notes) => {
        if (loose > MOST_LOOSE_BYTES || size > LARGEST_SECTION) return
        await this.#blobs.put(sectionKey, Buffer.from(JSON.stringify({ parts, crc, size, notes })))
      },
    }
  }

  trim(): void {
    this.#blobs.trim()
  }
}
