import { closeSync, openSync, readSync } from 'node:fs'
import type { FileEntry } from '../entry.ts'

const VERSION_RESOURCE = 16
const FIXED_INFO = { at: 40, signature: 0xfeef04bd }
const SECTION_SIZE = 40
const SUBDIRECTORY = 0x80000000
const TRANSLATION = Buffer.from('Translation\0', 'utf16le')

interface FileVersion {
  readonly version: string
  /** Language ids, with commas. 0 is neutral. */
  readonly language: string
}

/** Short reads are padded with zeros, so that a damaged file merely has no version. */
type Read = (position: number, length: number) => Buffer

/** What a program or library says in its version resource. Windows compares it when it repairs or replaces the file. */
export function fileVersionOf({ content }: FileEntry): FileVersion | undefined {
  if (content.kind === 'memory') return versionIn((at, length) => Buffer.concat([content.bytes.subarray(at)], length))
  const descriptor = openSync(content.file, 'r')
  try {
    return versionIn((at, length) => {
      const bytes = Buffer.alloc(length)
      readSync(descriptor, bytes, 0, length, at)
      return bytes
    })
  } finally {
    closeSync(descriptor)
  }
}

function versionIn(read: Read): FileVersion | undefined {
  const info = versionResource(read)
  if (!info || info.length < FIXED_INFO.at + 16 || info.readUInt32LE(FIXED_INFO.at) !== FIXED_INFO.signature) return
  const version = [10, 8, 14, 12].map((offset) => info.readUInt16LE(FIXED_INFO.at + offset)).join('.')
  const key = info.lastIndexOf(TRANSLATION)
  const start = Math.ceil((key + TRANSLATION.length) / 4) * 4
  const pairs = info.subarray(start, key < 4 ? start : start + info.readUInt16LE(key - 4))
  const languages = Array.from({ length: pairs.length >> 2 }, (_, index) => pairs.readUInt16LE(index * 4))
  return { version, language: [...new Set(languages)].join() || '0' }
}

function versionResource(read: Read): Buffer | undefined {
  const word = (at: number): number => read(at, 4).readUInt32LE()
  const start = word(0x3c)
  const header = read(start, 264)
  if (header.toString('latin1', 0, 4) !== 'PE\0\0') return undefined
  const is64Bit = header.readUInt16LE(24) === 0x20b
  const sections = read(start + 24 + header.readUInt16LE(20), header.readUInt16LE(6) * SECTION_SIZE)
  const positionOf = (address: number): number | undefined => {
    for (let at = 0; at < sections.length; at += SECTION_SIZE) {
      const offset = address - sections.readUInt32LE(at + 12)
      if (offset >= 0 && offset < sections.readUInt32LE(at + 16)) return sections.readUInt32LE(at + 20) + offset
    }
    return undefined
  }
  const resources = positionOf(header.readUInt32LE(is64Bit ? 152 : 136))
  if (resources === undefined) return undefined

  // Resources are filed by type, then by name, then by language.
  let node = resources
  for (const id of [VERSION_RESOURCE, undefined, undefined]) {
    const counts = read(node + 12, 4)
    const entries = read(node + 16, (counts.readUInt16LE(0) + counts.readUInt16LE(2)) * 8)
    let at = 0
    while (at < entries.length && id !== undefined && entries.readUInt32LE(at) !== id) at += 8
    if (at === entries.length) return undefined
    node = resources + (entries.readUInt32LE(at + 4) % SUBDIRECTORY)
  }
  const position = positionOf(word(node))
  return position === undefined ? undefined : read(position, Math.min(word(node + 4), 0xffff))
}
