import { closeSync, constants, openSync, readSync, statSync } from 'node:fs'
import { inflateRawSync, constants as zlib } from 'node:zlib'
import { BuildError } from '@lading/common'
import { openZip } from '../zip/index.ts'
import { parseClassVersion } from './class-file.ts'
import { isOrdinaryClass, JAR_LIMITS } from './types.ts'

// Listing a whole jar takes a millisecond or more, and a classpath has hundreds. So an ordinary jar is judged by a few
// small reads. Anything else, sound or not, is left to the full reader, which also words the errors.

const [END_SIZE, CENTRAL_SIZE, LOCAL_SIZE] = [22, 46, 30]
const [END, CENTRAL, LOCAL] = [0x06054b50, 0x02014b50, 0x04034b50]
/** Enough for the longest Huffman tables, and so for the eight bytes that hold a class's version. */
const ENOUGH_TO_INFLATE = 512
const SAMPLE = 2

interface Directory {
  readonly start: number
  readonly count: number
  /** Exactly `length` bytes of the jar. */
  bytesAt(position: number, length: number): Buffer
}

export async function checkJar(file: string): Promise<void> {
  if (isArchive(file) && !withDirectory(file, () => true)) (await openZip(file, JAR_LIMITS)).close()
}

export async function sampleJavaVersion(file: string): Promise<number> {
  const versions = isArchive(file) ? (withDirectory(file, quickSample) ?? (await carefulSample(file))) : []
  // The lower one, since a library may hold a few classes for a newer Java that it loads only there.
  return versions.length > 0 ? Math.min(...versions) : 0
}

/** Build tools also put native libraries and the like on a classpath. */
function isArchive(file: string): boolean {
  if (/\.(jar|zip|war)$/i.test(file)) return true
  const stats = statSync(file, { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats === undefined
  throw new BuildError(`${file} is a directory, not a jar.`, {
    remedy: "For the jars in it, end the path with '/*.jar'.",
  })
}

/** Null unless the file ends in an end record that points at a directory, and `use` meets no surprise. */
function withDirectory<T>(file: string, use: (directory: Directory) => T): T | null {
  let descriptor: number | undefined
  const bytesAt = (position: number, length: number): Buffer => {
    const bytes = Buffer.allocUnsafe(length)
    if (position < 0 || readSync(descriptor as number, bytes, 0, length, position) < length) throw new RangeError()
    return bytes
  }
  try {
    descriptor = openSync(file, constants.O_RDONLY | (constants.O_NONBLOCK ?? 0))
    const end = bytesAt(statSync(file).size - END_SIZE, END_SIZE)
    const start = end.readUInt32LE(16)
    if (end.readUInt32LE(0) !== END || bytesAt(start, 4).readUInt32LE(0) !== CENTRAL) return null
    return use({ start, count: end.readUInt16LE(10), bytesAt })
  } catch {
    return null
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}

function quickSample({ start, count, bytesAt }: Directory): number[] | null {
  const versions: number[] = []
  for (let index = 0, at = start; index < count && versions.length < SAMPLE; index++) {
    const record = bytesAt(at, CENTRAL_SIZE)
    const name = bytesAt(at + CENTRAL_SIZE, record.readUInt16LE(28))
    if (record.readUInt32LE(0) !== CENTRAL) return null
    at += CENTRAL_SIZE + name.length + record.readUInt16LE(30) + record.readUInt16LE(32)
    if (!isOrdinaryClass(name.toString('latin1'))) continue

    const offset = record.readUInt32LE(42)
    const header = bytesAt(offset, LOCAL_SIZE)
    if (header.readUInt32LE(0) !== LOCAL) return null
    const dataStart = offset + LOCAL_SIZE + header.readUInt16LE(26) + header.readUInt16LE(28)
    const data = bytesAt(dataStart, Math.min(record.readUInt32LE(20), ENOUGH_TO_INFLATE))
    const isStored = record.readUInt16LE(10) === 0
    const head = isStored ? data : inflateRawSync(data, { finishFlush: zlib.Z_SYNC_FLUSH, chunkSize: 2048 })
    versions.push(parseClassVersion(head, 'A class').javaVersion)
  }
  return versions
}

async function carefulSample(file: string): Promise<number[]> {
  const zip = await openZip(file, JAR_LIMITS)
  try {
    const versions: number[] = []
    for (const member of zip.members.filter(({ name }) => isOrdinaryClass(name)).slice(0, SAMPLE)) {
      const bytes = await zip.read(member)
      try {
        versions.push(parseClassVersion(bytes, member.name).javaVersion)
      } catch {
        // Some libraries carry files that are only named like classes, and Java never loads those.
      }
    }
    return versions
  } finally {
    zip.close()
  }
}

export async function jarHolds(files: readonly string[], path: string): Promise<boolean> {
  for (const file of files) {
    // A jar that cannot be read is for `checkJar` to report.
    const zip = await openZip(file, JAR_LIMITS).catch(() => null)
    const isThere = zip?.find(path) !== undefined
    zip?.close()
    if (isThere) return true
  }
  return false
}
