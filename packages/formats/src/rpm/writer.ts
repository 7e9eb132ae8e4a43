import { createHash } from 'node:crypto'
import { FileDigests } from '../digests/file-digests.ts'
import { digestOfStream } from '../digests/stream-digest.ts'
import { comparePaths, type Entry, type FileEntry, totalSizeOf } from '../entry.ts'
import { type OutputFile, writeAtomically } from '../io/atomic.ts'
import { type ByteObserver, observedSink, totalLength } from '../io/sink.ts'
import { writeCompressed } from '../tar/index.ts'
import { writeCpio } from './cpio.ts'
import { fileFields, LARGEST_INT32, sizeOf } from './file-fields.ts'
import {
  binary,
  blankDigests,
  encodeHeader,
  type Field,
  headerParts,
  IMMUTABLE_REGION,
  int32,
  int64,
  SIGNATURE_REGION,
  string,
  strings,
} from './header.ts'
import { packageFields } from './package-fields.ts'
import { SHA256, SIGNATURE_TAG, TAG } from './tags.ts'
import type { RpmMetadata, RpmOptions } from './types.ts'

const BLANK_DIGEST = '0'.repeat(64)
const LEAD_SIZE = 96
/** More than an entry adds to the header and the payload, apart from its content and its name. */
const ENTRY_ALLOWANCE = 512

/** What is known only once the payload has been written. */
interface Payload {
  readonly size: number
  readonly compressedSize: number
  readonly digest: string
  /** Of this header and the payload together. */
  readonly md5After: (header: readonly Uint8Array[]) => Promise<string>
}

const BLANK_PAYLOAD: Payload = {
  size: 0,
  compressedSize: 0,
  digest: BLANK_DIGEST,
  md5After: async () => '0'.repeat(32),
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
    const lengths = entries.map((entry) => (entry.type === 'file' && !ghosts.has(entry) ? BLANK_DIGEST.length : 0))
    const fileDigests = blankDigests(TAG.fileDigests, lengths)
    const fields = [
      ...packageFields(metadata, options, stripped),
      ...fileFields(entries, metadata, options.mtime, stripped),
      fileDigests,
    ]
    for (const part of [lead(metadata), ...(await headers(entries, fields, BLANK_PAYLOAD))]) await output.write(part)

    const payloadStart = output.position
    const observe = (entry: FileEntry): ByteObserver | undefined => digests.observe(entry)
    const { signal } = options
    let size = 0
    const digest = await digestOfStream('sha256', { expectedSize: totalSizeOf(given), signal }, async (hash) => {
      size = await writeCompressed(observedSink(output, hash), options, (sink) =>
        writeCpio(entries, sink, { ...options, stripped, ghosts, observe, findings: digests }),
      )
    })
    const known = await digests.finish(options)
    let at = 0
    for (const [index, entry] of entries.entries()) {
      at += 1 + (lengths[index] ? fileDigests.data.write(known.get(entry) as string, at, 'latin1') : 0)
    }

    const compressedSize = output.position - payloadStart
    // The header holds the payload's digest and is hashed before it, so the payload has to be read again.
    const md5After: Payload['md5After'] = (header) =>
      digestOfStream('md5', { expectedSize: compressedSize, signal }, async (hash) => {
        for (const part of header) await hash.update(part)
        await output.replay(payloadStart, hash)
      })
    let position = LEAD_SIZE
    for (const part of await headers(entries, fields, { size, compressedSize, digest, md5After })) {
      output.patch(position, part)
      position += part.length
    }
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

/** The signature header, padded to a multiple of eight, and the main header. In parts, since it may be many megabytes. */
async function headers(entries: readonly Entry[], fields: readonly Field[], payload: Payload): Promise<Uint8Array[]> {
  const main = headerParts(IMMUTABLE_REGION, [
    ...fields,
    strings(TAG.payloadDigest, [payload.digest]),
    int32(TAG.payloadDigestAlgorithm, [SHA256]),
  ])
  const digestOfMain = (algorithm: string): string =>
    main.reduce((hash, part) => hash.update(part), createHash(algorithm)).digest('hex')
  const mainSize = totalLength(main)
  const size = mainSize + payload.compressedSize
  const signature = encodeHeader(SIGNATURE_REGION, [
    // Version 4 of the format requires these two, and repository managers look packages up by them.
    string(SIGNATURE_TAG.sha1, digestOfMain('sha1')),
    binary(SIGNATURE_TAG.md5, Buffer.from(await payload.md5After(main), 'hex')),
    string(SIGNATURE_TAG.sha256, digestOfMain('sha256')),
    ...(mayOutgrowInt32(entries, mainSize)
      ? [int64(SIGNATURE_TAG.longSize, [size]), int64(SIGNATURE_TAG.longPayloadSize, [payload.size])]
      : [int32(SIGNATURE_TAG.size, [size]), int32(SIGNATURE_TAG.payloadSize, [payload.size])]),
  ])
  return [signature, new Uint8Array(-signature.length & 7), ...main]
}

/** Decided before anything is compressed, with room for data that compression enlarges. */
function mayOutgrowInt32(entries: readonly Entry[], headerSize: number): boolean {
  const most = entries.reduce((sum, entry) => sum + sizeOf(entry) + 3 * entry.path.length + ENTRY_ALLOWANCE, headerSize)
  return most * 1.01 > LARGEST_INT32
}
