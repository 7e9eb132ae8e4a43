import { BuildError } from '@lading/common'
import { contentSizeOf, type Entry } from '../entry.ts'
import type { TarOptions, TarOwner } from './options.ts'

export interface TarHeader {
  name: string
  type: Entry['type']
  mode: number
  size: number
  /** In seconds since 1970. */
  mtime: number
  uid: number
  gid: number
  uname: string
  gname: string
  linkname?: string
  pax?: Record<string, string>
}

export const BLOCK = 512
export const NAME_FIELD = 100
const OWNER_FIELD = 32
/** tar-stream writes six octal digits, and clamps a larger id without a word. */
const LARGEST_ID = 0o777777
/** tar-stream takes a mode of 0 for a missing one, and masks this bit away. */
const MODE_IS_SET = 0o100000

export function headerOf(entry: Entry, options: TarOptions): TarHeader {
  const owner = ownerOf(entry, options)
  const header: TarHeader = {
    name: `${options.dotPrefix ? './' : ''}${entry.path}${entry.type === 'directory' && entry.path ? '/' : ''}`,
    type: entry.type,
    mode: entry.mode | MODE_IS_SET,
    size: contentSizeOf(entry),
    mtime: entry.mtime ?? options.mtime,
    uid: owner.uid,
    gid: owner.gid,
    uname: owner.user,
    gname: owner.group,
    linkname: entry.type === 'symlink' ? entry.target : undefined,
  }
  if (!surelyFits(owner)) extendOwner(header, options.format === 'gnu')
  if (options.format !== 'gnu' && needsPax(header)) header.pax ??= {}
  return header
}

function ownerOf(entry: Entry, { owner }: TarOptions): TarOwner {
  if (typeof owner === 'function') return owner(entry)
  return owner ?? { user: entry.user, group: entry.group, uid: 0, gid: 0 }
}

/** No character takes more than three bytes. */
function surelyFits({ user, group, uid, gid }: TarOwner): boolean {
  return 3 * Math.max(user.length, group.length) <= OWNER_FIELD && Math.max(uid, gid) <= LARGEST_ID
}

/** Moves what the fixed fields cannot hold into PAX records. */
function extendOwner(header: TarHeader, gnu: boolean): void {
  for (const field of ['uname', 'gname', 'uid', 'gid'] as const) {
    const value = header[field]
    if (typeof value === 'number' ? value <= LARGEST_ID : Buffer.byteLength(value) <= OWNER_FIELD) continue
    if (gnu) {
      throw new BuildError(`The owner of ${header.name} does not fit in this archive: ${value}.`, {
        remedy: `Use a name of at most ${OWNER_FIELD} bytes, and an id of at most ${LARGEST_ID}.`,
      })
    }
    header.pax = { ...header.pax, [field]: String(value) }
    if (field === 'uname' || field === 'gname') header[field] = ''
  }
}

/** The cases that tar-stream misses: a directory whose whole path would go in the prefix, and a non-ASCII target. */
function needsPax({ name, linkname }: TarHeader): boolean {
  if (linkname !== undefined && !fitsField(linkname)) return true
  return name.length > NAME_FIELD && name.length - name.lastIndexOf('/', name.length - 2) - 1 > NAME_FIELD
}

function fitsField(text: string): boolean {
  return text.length <= NAME_FIELD && Buffer.byteLength(text) === text.length
}

/** Returns the GNU records that must come before `header`, and leaves in it stand-ins that tar-stream writes as they are. */
export function takeGnuRecords(header: TarHeader): Uint8Array[] {
  const records: Uint8Array[] = []
  for (const [field, typeflag] of GNU_RECORDS) {
    const text = header[field]
    if (text === undefined || fitsField(text)) continue
    records.push(gnuRecord(typeflag, text))
    // Some readers take a trailing slash for the mark of a directory.
    header[field] = text.slice(0, NAME_FIELD).replace(/[^ -~]|\/$/g, '_')
  }
  return records
}

/** Returns a PAX header with these records and those of `header`, and leaves in it what needs none. Records are bytes. */
export function takePaxRecords(header: TarHeader, records: Readonly<Record<string, string>>): Uint8Array {
  const own = Object.entries({ path: header.name, ...header.pax })
  const lines = [
    ...own.map(([name, value]) => [name, Buffer.from(value).toString('latin1')]),
    ...Object.entries(records),
  ].map(([name, value]) => {
    const rest = ` ${name}=${value}\n`
    return `${rest.length + String(rest.length + String(rest.length).length).length}${rest}`
  })
  header.pax = undefined
  header.name = header.name.slice(0, NAME_FIELD).replace(/[^ -~]/g, '_')
  const record = recordOf('x', Buffer.from(lines.join(''), 'latin1'))
  seal(record, 'ustar\x0000')
  return record
}

const GNU_RECORDS = [
  ['linkname', 'K'],
  ['name', 'L'],
] as const

function gnuRecord(typeflag: string, text: string): Uint8Array {
  const record = recordOf(typeflag, Buffer.from(`${text}\0`))
  markAsGnu(record)
  return record
}

function recordOf(typeflag: string, content: Buffer): Buffer {
  const size = content.length
  const record = Buffer.alloc(BLOCK + Math.ceil(size / BLOCK) * BLOCK)
  record.write('././@LongLink')
  record.write(['0000644', '0000000', '0000000', size.toString(8).padStart(11, '0'), '0'.repeat(11)].join('\0'), 100)
  record.write(typeflag, 156)
  record.set(content, BLOCK)
  return record
}

/** Gives a header block GNU's magic, and the checksum to match. */
export function markAsGnu(block: Buffer): void {
  seal(block, 'ustar  \0')
}

function seal(block: Buffer, magic: string): void {
  block.write(magic, 257, 'latin1')
  block.fill(' ', 148, 156)
  let sum = 0
  for (let at = 0; at < BLOCK; at++) sum += block[at] as number
  block.write(`${sum.toString(8).padStart(6, '0')}\0`, 148, 'latin1')
}
