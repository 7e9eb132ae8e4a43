import { crc32, inflateRawSync } from 'node:zlib'
import { BuildError, codeOf } from '@lading/common'
import { fromRandomAccessReaderPromise, getFileNameLowLevel, type Entry as YauzlEntry } from 'yauzl'
import { DEFLATED, STORED } from './records.ts'
import { ZipSource } from './source.ts'
import type { RawZipEntry, ZipLimits, ZipMember, ZipReader } from './types.ts'

interface Member extends ZipMember {
  readonly offset: number
  readonly encrypted: boolean
}

const UTF8_NAMES = 0x800
const UNIX = 3

export async function openZip(file: string, limits: ZipLimits): Promise<ZipReader> {
  let source: ZipSource | undefined
  try {
    source = new ZipSource(file)
    return new OpenZip(file, source, await listMembers(file, source, limits), limits)
  } catch (error) {
    source?.release()
    throw unreadable(file, error)
  }
}

async function listMembers(file: string, source: ZipSource, limits: ZipLimits): Promise<Member[]> {
  const zip = await fromRandomAccessReaderPromise(source, source.size, { autoClose: false, decodeStrings: false })
  if (zip.entryCount > limits.entries) throw overLimit(`${file} lists ${zip.entryCount} entries`, limits.entries)
  const members: Member[] = []
  for await (const entry of zip.eachEntry()) members.push(toMember(entry))
  const total = members.reduce((sum, member) => sum + member.size, 0)
  if (total > limits.totalSize) throw overLimit(`${file} inflates to ${total} bytes`, limits.totalSize)
  return members
}

function toMember(entry: YauzlEntry): Member {
  // Java reads every name as UTF-8, whatever the flag says.
  const utf8 = entry.fileNameRaw.toString()
  const flags = entry.generalPurposeBitFlag & UTF8_NAMES
  const name = utf8.includes('\ufffd') ? getFileNameLowLevel(flags, entry.fileNameRaw, entry.extraFields, true) : utf8
  const mode = entry.versionMadeBy >> 8 === UNIX ? entry.externalFileAttributes >>> 16 : 0
  return {
    name,
    isDirectory: name.endsWith('/'),
    size: entry.uncompressedSize,
    compressedSize: entry.compressedSize,
    crc32: entry.crc32,
    method: entry.compressionMethod,
    isSymlink: (mode & 0o170000) === 0o120000,
    mode: mode & 0o7777 || undefined,
    mtime: timeOf(entry),
    offset: entry.relativeOffsetOfLocalHeader,
    encrypted: entry.isEncrypted(),
  }
}

/** Java prefers Info-ZIP's field too. yauzl's own reading would make a Date for each entry. */
function timeOf({ extraFields, lastModFileDate: day, lastModFileTime: time }: YauzlEntry): number {
  const exact = extraFields.find(({ id, data }) => id === 0x5455 && data.length >= 5 && data.readUInt8(0) & 1)
  if (exact) return exact.data.readInt32LE(1)
  return (
    Date.UTC(1980 + (day >> 9), ((day >> 5) & 15) - 1, day & 31, time >> 11, (time >> 5) & 63, (time & 31) * 2) / 1000
  )
}

class OpenZip implements ZipReader {
  readonly file: string
  readonly members: readonly Member[]
  readonly #source: ZipSource
  readonly #limits: ZipLimits
  #byName: Map<string, Member> | undefined

  constructor(file: string, source: ZipSource, members: readonly Member[], limits: ZipLimits) {
    this.file = file
    this.members = members
    this.#source = source
    this.#limits = limits
  }

  find(name: string): ZipMember | undefined {
    this.#byName ??= new Map(this.members.map((member) => [member.name, member]))
    return this.#byName.get(name)
  }

  async read(member: Member): Promise<Uint8Array> {
    const raw = await this.readRaw(member)
    try {
      // The stated size bounds the output, so an entry that lies about it cannot fill memory.
      const bounds = { maxOutputLength: member.size + 1, chunkSize: Math.max(member.size + 1, 64) }
      const bytes = member.method === STORED || raw.length === 0 ? raw : inflateRawSync(raw, bounds)
      if (bytes.length !== member.size || crc32(bytes) !== member.crc32) throw new Error('its checksum is wrong')
      return bytes
    } catch (error) {
      const tooLarge = codeOf(error) === 'ERR_BUFFER_TOO_LARGE'
      throw unreadable(this.file, tooLarge ? new Error('it is larger than its stated size') : error, member)
    }
  }

  async readRaw(member: Member): Promise<Uint8Array> {
    const size = Math.max(member.size, member.compressedSize)
    const { entrySize } = this.#limits
    if (size > entrySize) throw overLimit(`${member.name} in ${this.file} takes ${size} bytes`, entrySize)
    try {
      if (member.encrypted) throw new Error('it is encrypted')
      if (member.method !== STORED && member.method !== DEFLATED) {
        throw new Error(`compression method ${member.method} is neither stored nor deflated`)
      }
      const header = this.#source.bytesAt(member.offset, 30)
      if (header.readUInt32LE(0) !== 0x04034b50) throw new Error('its header is missing')
      const start = member.offset + header.length + header.readUInt16LE(26) + header.readUInt16LE(28)
      return this.#source.bytesAt(start, member.compressedSize)
    } catch (error) {
      throw unreadable(this.file, error, member)
    }
  }

  rawEntry(member: Member, path: string = member.name): RawZipEntry {
    const { size, crc32, method } = member
    return { type: 'raw', path, mode: 0o644, size, crc32, method, read: () => this.readRaw(member) }
  }

  close(): void {
    this.#source.release()
  }
}

function overLimit(finding: string, limit: number): BuildError {
  return new BuildError(`${finding}, and the limit is ${limit}.`, {
    remedy: 'No real jar comes near that. Check where the file came from, and fetch or build it again.',
  })
}

function unreadable(file: string, cause: unknown, member?: ZipMember): BuildError {
  if (cause instanceof BuildError) return cause
  const code = codeOf(cause)
  if (code === 'ENOENT')
    return new BuildError(`${file} does not exist.`, { remedy: 'Build it first, or correct the path.' })
  if (code === 'EACCES')
    return new BuildError(`Cannot read ${file}: permission is denied.`, { remedy: 'Make it readable.' })
  const detail = (cause instanceof Error ? cause.message : String(cause))
    .replace(/^End of central directory record signature not found.*/, 'it is cut short, or is another kind of file')
    .replace(/\.$/, '')
  const what = member ? `${member.name} in ${file} cannot be read` : `${file} is not a valid jar or zip`
  return new BuildError(`${what}: ${detail}.`, { remedy: 'Delete the file, and fetch or build it again.', cause })
}
