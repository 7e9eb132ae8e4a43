import { createHash } from 'node:crypto'
import { FileDigests } from '../digests/file-digests.ts'
import { digestOfStream } from '../digests/stream-digest.ts'
import { comparePaths, type Entry, type FileEntry, totalSizeOf } from '../entry.ts'
import { type OutputFile, writeAtomically } from '../io/atomic.ts'
import { type ByteObserver, LARGE_FILE, observedSink, totalLength, writeAll } from '../io/sink.ts'
import { writeCompressed } from '../tar/index.ts'
import { writeCpio } from './cpio.ts'
import { fileFields, LARGEST_INT32, sizeOf } from './file-fields.ts'
import {
  binary,
  blankStrings,
  encodeHeader,
  type Field,
  headerParts,
  IMMUTABLE_REGION,
  int32,
  int64,
  SIGNATURE_REGION,
  string,
} from './header.ts'
import { packageFields } from './package-fields.ts'
import { SHA256, SIGNATURE_TAG, TAG } from './tags.ts'
import type { RpmMetadata, RpmOptions } from './types.ts'

const DIGEST_LENGTH = 64
const DIGESTS_AT_ONCE = 1024
const LEAD_SIZE = 96
/** More than an entry adds to the header and the payload, apart from its content and its name. */
const ENTRY_ALLOWANCE = 512

/** Where the main header and its blanks lie in the file. */
interface MainHeader {
  readonly start: number
  readonly end: number
  readonly fileDigestsAt: number
  readonly payloadDigestAt: number
  readonly hasLongSizes: boolean
}

/** What the signature header holds. `size` and `md5` are of the main header and the payload together. */
interface Seal {
  readonly sha1: string
  readonly sha256: string
  readonly md5: string
  readonly size: number
  /** Before compression. */
  readonly payloadSize: number
}

const BLANK_SEAL: Seal = {
  sha1: '0'.repeat(40),
  sha256: '0'.repeat(DIGEST_LENGTH),
  md5: '0'.repeat(32),
  size: 0,
  payloadSize: 0,
}

/** Digests and sizes have a fixed width, so the headers are written blank and filled in after the payload. */
export async function writeRpm(
  given: readonly Entry[],
  file: string,
  metadata: RpmMetadata,
  options: RpmOptions,
): Promise<void> {
  const ghosts = new Set(metadata.ghosts)
  const entries = inByteOrder(
    ghosts.size > 0 ? [...given, ...ghosts].sort((a, b) => comparePaths(a.path, b.path)) : given,
  )
  const stripped = entries.some((entry) => sizeOf(entry) >= LARGEST_INT32)
  const digests = new FileDigests(given, 'sha256')
  const fill = async (output: OutputFile): Promise<void> => {
    await output.write(lead(metadata))
    const files = given.reduce((count, { type }) => count + Number(type === 'file'), 0)
    const header = await writeBlankHeaders(output, entries, files, [
      ...packageFields(metadata, options, stripped),
      ...fileFields(entries, metadata, options.mtime, stripped),
    ])
    const observe = (entry: FileEntry): ByteObserver | undefined => digests.observe(entry)
    let payloadSize = 0
    const digest = await digestOfStream('sha256', totalSizeOf(given), async (hash) => {
      payloadSize = await writeCompressed(observedSink(output, hash), options, (sink) =>
        writeCpio(entries, sink, { ...options, stripped, ghosts, observe, findings: digests }),
      )
    })
    output.patch(header.payloadDigestAt, Buffer.from(digest))
    const known = await digests.finish(options)
    for (let start = 0, at = header.fileDigestsAt; start < entries.length; start += DIGESTS_AT_ONCE) {
      const some = entries.slice(start, start + DIGESTS_AT_ONCE)
      const bytes = Buffer.from(some.map((entry) => `${ghosts.has(entry) ? '' : (known.get(entry) ?? '')}\0`).join(''))
      output.patch(at, bytes)
      at += bytes.length
    }
    const seal = { ...(await digestsOfFile(output, header)), size: output.position - header.start, payloadSize }
    output.patch(LEAD_SIZE, signatureHeader(seal, header.hasLongSizes))
  }
  try {
    await writeAtomically(file, fill, options)
  } finally {
    digests.stop()
  }
}

/** rpm looks files up by their bytes, and UTF-8 and UTF-16 disagree about the order of surrogates. */
function inByteOrder(entries: readonly Entry[]): readonly Entry[] {
  if (!entries.some(({ path }) => /[\u{10000}-\u{10ffff}]/u.test(path))) return entries
  return entries.toSorted((a, b) => Buffer.compare(Buffer.from(a.path), Buffer.from(b.path)))
}

/** Of the lead, rpm reads only the magic number. The rest is for file(1). */
function lead({ name, version, release }: RpmMetadata): Uint8Array {
  const [NAME, OS, SIGNATURE_TYPE] = [10, 76, 78]
  const bytes = Buffer.alloc(LEAD_SIZE)
  bytes.set([0xed, 0xab, 0xee, 0xdb, 3, 0])
  bytes.write(`${name}-${version}-${release}`, NAME, OS - NAME - 1)
  bytes.writeUInt16BE(1, OS)
  bytes.writeUInt16BE(5, SIGNATURE_TYPE)
  return bytes
}

/** The main header may be many megabytes, so from here on it is only in the file. `files` have digests. */
async function writeBlankHeaders(
  output: OutputFile,
  entries: readonly Entry[],
  files: number,
  fields: readonly Field[],
): Promise<MainHeader> {
  const fileDigests = blankStrings(TAG.fileDigests, entries.length, files * DIGEST_LENGTH)
  const payloadDigest = blankStrings(TAG.payloadDigest, 1, DIGEST_LENGTH)
  const algorithm = int32(TAG.payloadDigestAlgorithm, [SHA256])
  const parts = headerParts(IMMUTABLE_REGION, [...fields, fileDigests, payloadDigest, algorithm])
  const hasLongSizes = mayOutgrowInt32(entries, totalLength(parts))
  await output.write(signatureHeader(BLANK_SEAL, hasLongSizes))
  const start = output.position
  await writeAll(output, parts)
  const placeOf = ({ data }: Field): number => start + totalLength(parts.slice(0, parts.indexOf(data)))
  const blanks = { fileDigestsAt: placeOf(fileDigests), payloadDigestAt: placeOf(payloadDigest) }
  for (const part of parts) release(part)
  return { start, end: output.position, ...blanks, hasLongSizes }
}

/** A large buffer that has lived a while waits for a full collection. Handed to a new object, it goes with the next small one. */
function release({ buffer, length }: Uint8Array): void {
  const isItsOwn = buffer instanceof ArrayBuffer && buffer.byteLength === length
  if (isItsOwn && length >= LARGE_FILE) structuredClone(buffer, { transfer: [buffer] })
}

/** The header holds the payload's digest and is hashed before it, so the payload has to be read again. */
async function digestsOfFile(
  output: OutputFile,
  { start, end }: MainHeader,
): Promise<Pick<Seal, 'sha1' | 'sha256' | 'md5'>> {
  const [sha1, sha256] = [createHash('sha1'), createHash('sha256')]
  await output.replay(start, { update: (bytes) => [sha1.update(bytes), sha256.update(bytes)] }, end)
  const md5 = await digestOfStream('md5', output.position - start, (hash) => output.replay(start, hash))
  return { sha1: sha1.digest('hex'), sha256: sha256.digest('hex'), md5 }
}

/** Padded to a multiple of eight. */
function signatureHeader({ sha1, sha256, md5, size, payloadSize }: Seal, hasLongSizes: boolean): Uint8Array {
  const header = encodeHeader(SIGNATURE_REGION, [
    // Version 4 of the format requires these two, and repository managers look packages up by them.
    string(SIGNATURE_TAG.sha1, sha1),
    binary(SIGNATURE_TAG.md5, Buffer.from(md5, 'hex')),
    string(SIGNATURE_TAG.sha256, sha256),
    ...(hasLongSizes
      ? [int64(SIGNATURE_TAG.longSize, [size]), int64(SIGNATURE_TAG.longPayloadSize, [payloadSize])]
      : [int32(SIGNATURE_TAG.size, [size]), int32(SIGNATURE_TAG.payloadSize, [payloadSize])]),
  ])
  return Buffer.concat([header, new Uint8Array(-header.length & 7)])
}

/** Decided before anything is compressed, with room for data that compression enlarges. */
function mayOutgrowInt32(entries: readonly Entry[], headerSize: number): boolean {
  const most = entries.reduce((sum, entry) => sum + sizeOf(entry) + 3 * entry.path.length + ENTRY_ALLOWANCE, headerSize)
  return most * 1.01 > LARGEST_INT32
}
