import { closeSync, createReadStream, fstatSync, openSync, readSync } from 'node:fs'
import { BuildError } from '@lading/common'

export interface DebMember {
  readonly name: string
  /** As its header has it, in seconds since 1970. */
  readonly mtime: string
  readonly start: number
  readonly size: number
}

export const AR_MAGIC = '!<arch>\n'
export const MEMBER_HEADER_SIZE = 60

export function memberHeader(name: string, mtime: number | string | undefined, size: number): Buffer {
  const fields = [name.padEnd(16), `${mtime}`.padEnd(12), '0     0     100644  ', `${size}`.padEnd(10)]
  return Buffer.from(`${fields.join('')}\`\n`)
}

export function debMembers(file: string): DebMember[] {
  const descriptor = openSync(file, 'r')
  const textAt = (position: number, length: number): string => {
    const bytes = Buffer.alloc(length)
    return bytes.toString('latin1', 0, readSync(descriptor, bytes, 0, length, position))
  }
  try {
    const end = fstatSync(descriptor).size
    const members: DebMember[] = []
    if (textAt(0, AR_MAGIC.length) !== AR_MAGIC) throw notADeb(file)
    for (let position = AR_MAGIC.length; position < end; ) {
      const header = textAt(position, MEMBER_HEADER_SIZE)
      const [start, size] = [position + MEMBER_HEADER_SIZE, Number(header.slice(48, 58))]
      if (!header.endsWith('`\n') || !(size >= 0 && start + size <= end)) throw notADeb(file)
      members.push({ name: header.slice(0, 16).replace(/\/? *$/, ''), mtime: header.slice(16, 28).trim(), start, size })
      position = start + size + (size % 2)
    }
    return members
  } finally {
    closeSync(descriptor)
  }
}

export async function* contentOfMembers(file: string, members: readonly DebMember[]): AsyncIterable<Uint8Array> {
  for (const { start, size } of members.filter((member) => member.size > 0)) {
    yield* createReadStream(file, { start, end: start + size - 1, highWaterMark: 1 << 20 })
  }
}

export function notADeb(file: string): BuildError {
  return new BuildError(`${file} is not a deb, or is cut short.`, { remedy: 'Build it again.' })
}
