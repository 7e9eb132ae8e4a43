import { contentSizeOf, type Entry, isSettled } from '../entry.ts'
import { cacheKey } from './cache.ts'

/** An entry of an archive such as tar or cpio: a head, then a file's content, then zeros. */
export interface ArchiveRecord {
  readonly entry: Entry
  readonly headStart: number
  readonly headSize: number
  readonly padding: number
}

/** Records that are compressed apart from the others. Their heads lie end to end, in a buffer that the next section uses again. */
export class Section {
  records: ArchiveRecord[] = []
  readonly #alignment: number
  #buffer = new ArrayBuffer(64 * 1024)
  #length = 0

  /** Each record starts on a multiple of `alignment`. */
  constructor(alignment: number) {
    this.#alignment = alignment
  }

  /** Gives the record's whole size. */
  add(entry: Entry, head: Uint8Array): number {
    const size = head.length + contentSizeOf(entry)
    const padding = (this.#alignment - (size % this.#alignment)) % this.#alignment
    this.records.push({ entry, headStart: this.#length, headSize: head.length, padding })
    this.#room(head.length).set(head)
    this.#length += head.length
    return size + padding
  }

  headOf({ headStart, headSize }: ArchiveRecord): Uint8Array {
    return new Uint8Array(this.#buffer, headStart, headSize)
  }

  /** All that decides the records' bytes, and `label`; undefined while a file is too fresh for its stamp to tell. */
  identify(label = ''): Uint8Array | undefined {
    const now = Date.now()
    const fields: unknown[] = [label]
    for (const { entry, padding } of this.records) {
      const content = entry.type === 'file' ? entry.content : undefined
      if (content?.kind === 'disk' && !isSettled(content.stamp, now)) return undefined
      if (content?.kind === 'disk') fields.push(padding, content.stamp, content.file)
      else fields.push(padding, content && cacheKey('content', content.bytes), '')
    }
    // No name can hold a NUL, so the fields cannot run together.
    const text = `${fields.join('\0')}\0${this.#length}`
    const { written } = new TextEncoder().encodeInto(text, this.#room(3 * text.length))
    return new Uint8Array(this.#buffer, 0, this.#length + written)
  }

  clear(): void {
    this.records = []
    this.#length = 0
  }

  #room(size: number): Uint8Array {
    if (this.#length + size > this.#buffer.byteLength) {
      const heads = new Uint8Array(this.#buffer, 0, this.#length)
      this.#buffer = new ArrayBuffer(2 * (this.#length + size))
      new Uint8Array(this.#buffer).set(heads)
    }
    return new Uint8Array(this.#buffer, this.#length, size)
  }
}
