import type { Entry, WriteOptions } from '../entry.ts'
import { type RecordOptions, writeRecords } from '../io/records.ts'
import type { ByteSink } from '../io/sink.ts'
import { modeOf, sizeOf } from './file-fields.ts'

interface CpioOptions extends RecordOptions, Pick<WriteOptions, 'mtime'> {
  /** rpm's own variant, for files of 4 GiB and more: a record holds only the file's index in the header. */
  readonly stripped: boolean
  /** These are in the header alone. */
  readonly ghosts: ReadonlySet<Entry>
}

/** Writes the "new ASCII" cpio archive that is an rpm's payload, and gives its size. */
export function writeCpio(entries: readonly Entry[], sink: ByteSink, options: CpioOptions): Promise<number> {
  let index = 0
  const headOf = (entry: Entry): Uint8Array => {
    while (entries[index] !== entry) index++
    const text = options.stripped
      ? `07070X${hex(index)}`
      : record(`./${entry.path}`, index + 1, modeOf(entry), entry.mtime ?? options.mtime, sizeOf(entry))
    return Buffer.from(padded(text) + (entry.type === 'symlink' ? entry.target : ''))
  }
  const trailer = Buffer.from(padded(record('TRAILER!!!', 0, 0, 0, 0)))
  const packed = options.ghosts.size > 0 ? entries.filter((entry) => !options.ghosts.has(entry)) : entries
  return writeRecords(packed, sink, { alignment: 4, headOf, trailer }, options)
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

/** Content starts on a multiple of four, as records do. */
function padded(text: string): string {
  return text + '\0'.repeat(-Buffer.byteLength(text) & 3)
}
