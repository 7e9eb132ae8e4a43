import type { DiskContent } from '../entry.ts'

const SLAB_SIZE = 2 * 1024 * 1024
const SLABS = 8

interface Slab {
  readonly bytes: Uint8Array
  readonly files: string[]
  length: number
}

/** The small files that were read last, for other writers at work on the same ones. The oldest go a slab at a time. */
export class RecentFiles {
  readonly #known = new Map<string, { readonly stamp: string; readonly bytes: Uint8Array }>()
  readonly #slabs: Slab[] = []

  get({ file, stamp }: DiskContent): Uint8Array | undefined {
    const known = this.#known.get(file)
    return known?.stamp === stamp ? known.bytes : undefined
  }

  add({ file, stamp }: DiskContent, content: Uint8Array): void {
    if (content.length > SLAB_SIZE / 8) return
    const slab = this.#slabWith(content.length)
    const bytes = slab.bytes.subarray(slab.length, slab.length + content.length)
    bytes.set(content)
    // Each file counts for more than its bytes, which bounds the map too.
    slab.length += Math.max(content.length, 512)
    slab.files.push(file)
    this.#known.set(file, { stamp, bytes })
  }

  #slabWith(room: number): Slab {
    const last = this.#slabs.at(-1)
    if (last && last.length + room <= SLAB_SIZE) return last
    const oldest = this.#slabs.length === SLABS ? this.#slabs.shift() : undefined
    for (const file of oldest?.files ?? []) this.#known.delete(file)
    const slab = { bytes: oldest?.bytes ?? new Uint8Array(SLAB_SIZE), files: [], length: 0 }
    this.#slabs.push(slab)
    return slab
  }
}
