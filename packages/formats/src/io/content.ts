import { closeSync, constants, fstatSync, openSync, readSync } from 'node:fs'
import { type DiskContent, type FileEntry, isAsStamped, type WriteOptions } from '../entry.ts'
import { changedWhileRead, explainReadFailure } from './errors.ts'
import { RecentFiles } from './recent-files.ts'
import { sharedWork } from './sharing.ts'
import { type ByteObserver, type ByteSink, LARGE_FILE, type OpenFile } from './sink.ts'

const CHUNK_SIZE = 256 * 1024
const TURN_MILLISECONDS = 4
/** Without O_NONBLOCK, opening a file that has become a named pipe would hang. */
const READ_FLAGS = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0)

/**
 * Reads the files of one package through one reused buffer. Make one for each archive: it reports progress against
 * the total of `entries`, and stops when the signal is aborted.
 */
export class ContentReader {
  #buffer: Buffer | undefined
  readonly #options: Pick<WriteOptions, 'signal' | 'onProgress'>
  readonly #total: number
  #done = 0
  #turnEnds = 0

  constructor(
    entries: readonly { readonly type: string; readonly size?: number }[],
    options: Pick<WriteOptions, 'signal' | 'onProgress'> = {},
  ) {
    this.#options = options
    this.#total = entries.reduce((sum, entry) => sum + (entry.size ?? 0), 0)
  }

  /** Writes exactly `entry.size` bytes to `sink`, or fails because the file is no longer the one that was listed. */
  copy(entry: FileEntry, sink: ByteSink, observer?: ByteObserver): Promise<void> {
    const copyInChunks = async ({ size, read }: OpenFile): Promise<void> => {
      this.#buffer ??= Buffer.allocUnsafeSlow(CHUNK_SIZE)
      for (let left = size; left > 0; left -= CHUNK_SIZE) {
        const chunk = this.#buffer.subarray(0, Math.min(left, CHUNK_SIZE))
        await read(chunk)
        await sink.write(chunk)
      }
    }
    return this.open(entry, (entry.size >= LARGE_FILE && sink.splice?.bind(sink)) || copyInChunks, observer)
  }

  /** Lends the file to `use`, which reads all of it, and then fails as `copy` does. */
  async open(entry: FileEntry, use: (file: OpenFile) => Promise<void>, observer?: ByteObserver): Promise<void> {
    const { content, size } = entry
    const source = openContent(content)
    const read = async (room: Uint8Array): Promise<void> => {
      source.read(room)
      observer?.update(room)
      await this.advance(room.length)
    }
    try {
      await use({ id: content.kind === 'disk' ? `${content.stamp} ${content.file}` : undefined, size, read })
      source.verify()
    } finally {
      source.close()
    }
  }

  /** Counts bytes as done. Reads are synchronous, so this is also where timers, signals and other tasks get a turn. */
  advance(bytes: number): Promise<void> | undefined {
    this.#done += bytes
    if (Date.now() < this.#turnEnds && (bytes === 0 || this.#done < this.#total)) return undefined
    return this.#giveWay()
  }

  async #giveWay(): Promise<void> {
    this.#options.onProgress?.(this.#done, this.#total)
    await new Promise((resolve) => setImmediate(resolve))
    this.#options.signal?.throwIfAborted()
    this.#turnEnds = Date.now() + TURN_MILLISECONDS
  }
}

/** Fills `room`, which has the file's size, or fails as `ContentReader` does. */
export function readWhole({ content }: FileEntry, room: Uint8Array): void {
  const recent = sharedWork(RecentFiles)
  const known = content.kind === 'disk' ? recent?.get(content) : content.bytes
  if (known) room.set(known)
  if (known || content.kind !== 'disk') return
  const source = new DiskSource(content)
  try {
    source.read(room)
    source.verify()
  } finally {
    source.close()
  }
  recent?.add(content, room)
}

/** A whole file in memory. For small files only. */
export async function readContent(entry: FileEntry): Promise<Uint8Array> {
  if (entry.content.kind === 'memory') return entry.content.bytes
  const bytes = Buffer.allocUnsafe(entry.size)
  readWhole(entry, bytes)
  return bytes
}

interface Source {
  /** Fills `room` with the next bytes. */
  read(room: Uint8Array): void
  /** Asked last, so that one look covers a change before the read and a change during it. */
  verify(): void
  close(): void
}

function openContent(content: FileEntry['content']): Source {
  if (content.kind === 'disk') return new DiskSource(content)
  let position = 0
  return {
    read(room: Uint8Array): void {
      room.set(content.bytes.subarray(position, position + room.length))
      position += room.length
    },
    verify: (): void => undefined,
    close: (): void => undefined,
  }
}

class DiskSource implements Source {
  readonly #content: DiskContent
  readonly #descriptor: number

  constructor(content: DiskContent) {
    this.#content = content
    try {
      this.#descriptor = openSync(content.file, READ_FLAGS)
    } catch (error) {
      throw explainReadFailure(error, content.file)
    }
  }

  read(room: Uint8Array): void {
    for (let done = 0; done < room.length; ) {
      let length: number
      try {
        length = readSync(this.#descriptor, room, done, room.length - done, null)
      } catch (error) {
        throw explainReadFailure(error, this.#content.file)
      }
      if (length === 0) throw changedWhileRead(this.#content.file)
      done += length
    }
  }

  verify(): void {
    const stats = fstatSync(this.#descriptor)
    if (isAsStamped(stats, this.#content.stamp)) return
    throw changedWhileRead(this.#content.file, stats.nlink === 0 ? 'was removed or replaced' : 'changed')
  }

  close(): void {
    closeSync(this.#descriptor)
  }
}
