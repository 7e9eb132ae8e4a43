import { once } from 'node:events'
import { pack as createPack } from 'tar-stream'
import { type Entry, impliedDirectory } from '../entry.ts'
import { writeRecords } from '../io/records.ts'
import type { ByteSink } from '../io/sink.ts'
import { BLOCK, headerOf, markAsGnu, NAME_FIELD, type TarHeader, takeGnuRecords, takePaxRecords } from './header.ts'
import type { TarOptions } from './options.ts'

const FIELD = { size: 124, checksum: 148, prefix: 345 }
const PREFIX_FIELD = 155
const SIZE_DIGITS = 11
const CHECKSUM_DIGITS = 6
const ZERO = 0x30

export async function writeTar(entries: readonly Entry[], sink: ByteSink, options: TarOptions): Promise<void> {
  const isGnu = options.format === 'gnu'
  const models = new Map<string, Model>()
  const block = new Uint8Array(BLOCK)
  let latest: Model | undefined
  const blockOf = (header: TarHeader): Uint8Array | Promise<Uint8Array> => {
    if (!isPlain(header)) return encode(header, isGnu)
    if (latest && isAlike(latest.header, header)) return fillIn(block, latest, header)
    const kind = `${header.type} ${header.mode} ${header.mtime} ${header.uid} ${header.gid} ${header.uname}\0${header.gname}`
    latest = models.get(kind)
    if (latest) return fillIn(block, latest, header)
    return encode({ ...header, name: '', size: 0 }, isGnu).then((blank) => {
      latest = { header, blank, checksum: Number.parseInt(blank.toString('latin1', FIELD.checksum), 8) }
      models.set(kind, latest)
      return fillIn(block, latest, header)
    })
  }
  const headOf = (entry: Entry): Uint8Array | Promise<Uint8Array> => {
    const header = headerOf(entry, options)
    const before = isGnu ? takeGnuRecords(header) : []
    if (entry.type === 'directory' && entry.paxRecords) before.push(takePaxRecords(header, entry.paxRecords))
    const own = blockOf(header)
    if (before.length === 0) return own
    const joined = (last: Uint8Array): Uint8Array => Buffer.concat([...before, last])
    return own instanceof Uint8Array ? joined(own) : own.then(joined)
  }
  const all = options.dotPrefix ? entries.toSpliced(0, 0, impliedDirectory('')) : entries
  await writeRecords(all, sink, { alignment: BLOCK, headOf, trailer: new Uint8Array(2 * BLOCK) }, options)
}

/** What tar-stream puts before an entry's content. The content itself does not pass through its streams. */
async function encode(header: TarHeader, isGnu: boolean): Promise<Buffer> {
  const pack = createPack({ highWaterMark: Number.MAX_SAFE_INTEGER })
  pack.entry({ ...header, mtime: new Date(header.mtime * 1000) }, () => undefined)
  await once(pack, 'readable')
  const chunks: Buffer[] = []
  for (let chunk = pack.read(); chunk; chunk = pack.read()) chunks.push(chunk as Buffer)
  const blocks = Buffer.concat(chunks)
  if (isGnu) markAsGnu(blocks)
  return blocks
}

/** A header with no name and no size. Nearly all entries differ in nothing else, and encoding each is ten times the work. */
interface Model {
  readonly header: TarHeader
  readonly blank: Buffer
  readonly checksum: number
}

function isAlike(a: TarHeader, b: TarHeader): boolean {
  const hasSameOwner = a.uid === b.uid && a.gid === b.gid && a.uname === b.uname && a.gname === b.gname
  return a.type === b.type && a.mode === b.mode && a.mtime === b.mtime && hasSameOwner
}

/** Whether a name and a size are all that a model lacks. */
function isPlain({ name, size, linkname, pax }: TarHeader): boolean {
  if (pax || linkname !== undefined || size >= 8 ** SIZE_DIGITS || /[^ -~]/.test(name)) return false
  return name.length <= NAME_FIELD || (prefixEnd(name) > 0 && prefixEnd(name) <= PREFIX_FIELD)
}

/** A long name is divided at the first slash that leaves a short enough rest. */
function prefixEnd(name: string): number {
  return name.length <= NAME_FIELD ? -1 : name.indexOf('/', name.length - NAME_FIELD - 1)
}

function fillIn(block: Uint8Array, model: Model, { name, size }: TarHeader): Uint8Array {
  block.set(model.blank)
  const slash = prefixEnd(name)
  let checksum = model.checksum + writeOctal(block, FIELD.size, SIZE_DIGITS, size)
  for (let at = 0; at < name.length; at++) {
    if (at === slash) continue
    const code = name.charCodeAt(at)
    block[at < slash ? FIELD.prefix + at : at - slash - 1] = code
    checksum += code
  }
  writeOctal(block, FIELD.checksum, CHECKSUM_DIGITS, checksum)
  return block
}

/** Gives the sum of the digits. */
function writeOctal(block: Uint8Array, start: number, digits: number, value: number): number {
  let sum = 0
  for (let at = start + digits - 1, rest = value; at >= start; at--, rest = Math.floor(rest / 8)) {
    block[at] = ZERO + (rest % 8)
    sum += rest % 8
  }
  return sum
}
