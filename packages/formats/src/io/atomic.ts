import { closeSync, mkdirSync, openSync, readSync, renameSync, writeSync, writevSync } from 'node:fs'
import { dirname } from 'node:path'
import { explainWriteFailure } from './errors.ts'
import { copyBytes } from './shared-bytes.ts'
import { type ByteObserver, type ByteSink, totalLength } from './sink.ts'
import { removeQuietly, removeTree, sweepTemporaries, withTemporary } from './temporary.ts'

/** A file being written. `write` appends. */
export interface OutputFile extends ByteSink {
  /** How many bytes have been appended. */
  readonly position: number
  /** Overwrites bytes that were appended earlier, such as a header whose sizes are now known. */
  patch(position: number, bytes: Uint8Array): void
  /** Shows the observer what has been written from this position on, up to `end` if that is given. */
  replay(position: number, observer: ByteObserver, end?: number): Promise<void>
  /** Lets another reader of the file see all that has been written. */
  flush(): void
}

const BUFFER_SIZE = 256 * 1024

/**
 * Runs `fill` on a temporary file beside `file`, then renames it, so that `file` is whole or as it was. Makes the
 * parent directories. The temporary goes on any failure, and those of killed builds are swept.
 */
export function writeAtomically<T>(
  file: string,
  fill: (output: OutputFile) => Promise<T>,
  options: { readonly signal?: AbortSignal; readonly mode?: number } = {},
): Promise<T> {
  return replaceAtomically(file, async (temporary) => {
    const descriptor = openSync(temporary, 'wx+', options.mode)
    try {
      const output = new BufferedFile(descriptor, options.signal)
      const result = await fill(output)
      output.flush()
      options.signal?.throwIfAborted()
      return result
    } finally {
      closeSync(descriptor)
    }
  })
}

/** As `writeAtomically`, for a file that another program writes: `create` must make the file at `temporary`. */
export function replaceAtomically<T>(file: string, create: (temporary: string) => Promise<T>): Promise<T> {
  return workBeside(file, async (temporary) => {
    const result = await create(temporary)
    renameSync(temporary, file)
    return result
  })
}

/** Lends `use` a file beside `file`, to write and to read back, and then removes it. */
export function withSpool(file: string, use: (spool: OutputFile, path: string) => Promise<void>): Promise<void> {
  return workBeside(file, async (temporary) => {
    const descriptor = openSync(temporary, 'wx+')
    try {
      await use(new BufferedFile(descriptor), temporary)
    } finally {
      closeSync(descriptor)
    }
    removeQuietly(temporary)
  })
}

/** Lends `use` an empty folder beside `file`, on the same disk, and removes what is then left of it. */
export function withFolderBeside<T>(file: string, use: (folder: string) => Promise<T>): Promise<T> {
  return workBeside(file, async (folder) => {
    mkdirSync(folder)
    const result = await use(folder)
    removeTree(folder)
    return result
  })
}

async function workBeside<T>(file: string, work: (temporary: string) => Promise<T>): Promise<T> {
  try {
    mkdirSync(dirname(file), { recursive: true })
    sweepTemporaries(dirname(file))
    return await withTemporary(file, work)
  } catch (error) {
    throw explainWriteFailure(error, file)
  }
}

export function writeFully(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let done = 0; done < bytes.length; ) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position + done)
  }
}

/** Writes synchronously, since the page cache answers at once. */
class BufferedFile implements OutputFile {
  readonly #descriptor: number
  readonly #signal: AbortSignal | undefined
  readonly #buffer = Buffer.allocUnsafeSlow(BUFFER_SIZE)
  #buffered = 0
  #flushed = 0

  constructor(descriptor: number, signal?: AbortSignal) {
    this.#signal = signal
    this.#descriptor = descriptor
  }

  get position(): number {
    return this.#flushed + this.#buffered
  }

  async write(bytes: Uint8Array): Promise<void> {
    this.#put(bytes)
  }

  async writeAll(pieces: readonly Uint8Array[]): Promise<void> {
    if (totalLength(pieces) < BUFFER_SIZE) {
      for (const piece of pieces) this.#put(piece)
      return
    }
    const all = [this.#buffer.subarray(0, this.#buffered), ...pieces]
    let written = writevSync(this.#descriptor, all, this.#flushed)
    this.#flushed += written
    this.#buffered = 0
    // A full disk cuts the write short, and tells why only at the next.
    for (const piece of all) {
      if (written < piece.length) this.#append(piece.subarray(written))
      written = Math.max(written - piece.length, 0)
    }
  }

  patch(position: number, bytes: Uint8Array): void {
    if (position + bytes.length > this.position) throw new RangeError('A patch must lie within what was written.')
    this.flush()
    writeFully(this.#descriptor, bytes, position)
  }

  async replay(position: number, observer: ByteObserver, end = this.position): Promise<void> {
    this.flush()
    for (let at = position, size = 1; size > 0; at += size) {
      this.#signal?.throwIfAborted()
      size = readSync(this.#descriptor, this.#buffer, 0, Math.min(BUFFER_SIZE, end - at), at)
      await observer.update(this.#buffer.subarray(0, size))
    }
  }

  flush(): void {
    this.#append(this.#buffer.subarray(0, this.#buffered))
    this.#buffered = 0
  }

  #put(bytes: Uint8Array): void {
    if (this.#buffered + bytes.length > BUFFER_SIZE) this.flush()
    if (bytes.length >= BUFFER_SIZE) this.#append(bytes)
    else {
      copyBytes(bytes, this.#buffer, this.#buffered)
      this.#buffered += bytes.length
    }
  }

  #append(bytes: Uint8Array): void {
    writeFully(this.#descriptor, bytes, this.#flushed)
    this.#flushed += bytes.length
  }
}
