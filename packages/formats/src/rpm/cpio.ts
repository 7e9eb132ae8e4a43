import type { Entry, FileEntry, WriteOptions } from '../entry.ts'
import { ContentReader } from '../io/content.ts'
import { type ByteObserver, type ByteSink, observedSink } from '../io/sink.ts'
import { modeOf, sizeOf } from './file-fields.ts'

export interface CpioOptions extends Pick<WriteOptions, 'mtime' | 'signal' | 'onProgress'> {
  /** rpm's own variant, for files of 4 GiB and more: a record holds only the file's index in the header. */
  readonly stripped: boolean
  /** These are in the header alone. */
  readonly ghosts: ReadonlySet<Entry>
  readonly observe: (entry: FileEntry) => ByteObserver | undefined
}

/** Writes the "new ASCII" cpio archive that is an rpm's payload, and gives its size. */
export async function writeCpio(entries: readonly Entry[], output: ByteSink, options: CpioOptions): Promise<number> {
  const sink = observedSink(output)
  const reader = new ContentReader(entries, options)
  // Records and their content both start on a multiple of four.
  const writeRecord = (text: string): Promise<void> =>
    sink.write(Buffer.from(padding(sink.size) + text + padding(Buffer.byteLength(text))))
  for (const [index, entry] of entries.entries()) {
    if (options.ghosts.has(entry)) continue
    const size = sizeOf(entry)
    await sink.boundary?.(entry.path, size)
    await writeRecord(
      options.stripped
        ? `07070X${hex(index)}`
        : record(`./${entry.path}`, index + 1, modeOf(entry), entry.mtime ?? options.mtime, size),
    )
    if (entry.type === 'file') await reader.copy(entry, sink, options.observe(entry))
    if (entry.type === 'symlink') await sink.write(Buffer.from(entry.target))
  }
  await writeRecord(record('TRAILER!!!', 0, 0, 0, 0))
  return sink.size
}

const ZERO = hex(0)
const ROOT_AND_ONE_LINK = ZERO + ZERO + hex(1)
const NO_DEVICES = ZERO.repeat(4)

function record(name: string, inode: number, mode: number, mtime: number, size: number): string {
  const numbers = hex(inode) + hex(mode) + ROOT_AND_ONE_LINK + hex(mtime) + hex(size) + NO_DEVICES
  return `070701${numbers}${hex(Buffer.byteLength(name) + 1)}${ZERO}${name}\0`
}

function hex(value: number): string {
  return value.toString(16).padStart(8, '0')
}

function padding(size: number): string {
  return '\0'.repeat(-size & 3)
}
