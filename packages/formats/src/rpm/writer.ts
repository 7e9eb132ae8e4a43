import { createHash } from 'node:crypto'
import { FileDigests } from '../digests/file-digests.ts'
import { sha256OfWritten } from '../digests/stream-digest.ts'
import { comparePaths, type Entry, type FileEntry } from '../entry.ts'
import { type OutputFile, writeAtomically } from '../io/atomic.ts'
import type { ByteObserver } from '../io/sink.ts'
import { writeCompressed } from '../tar/index.ts'
import { writeCpio } from './cpio.ts'
import { fileFields, LARGEST_INT32, sizeOf } from './file-fields.ts'
import {
  binary,
  encodeHeader,
  type Field,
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
  readonly digestOf: (file: Entry) => string | undefined
  /** Of this header and the payload together. */
  readonly md5After: (header: Uint8Array) => Uint8Array
}

const BLANK_PAYLOAD: Payload = {
  size: 0,
  compressedSize: 0,
  digest: BLANK_DIGEST,
  digestOf: () => BLANK_DIGEST,
  md5After: () => new Uint8Array(16),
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
    const fields = [
      ...packageFields(metadata, options, stripped),
      ...fileFields(entries, metadata, options.mtime, stripped),
    ]
    await output.write(lead(metadata))
    await output.write(headers(entries, fields, ghosts, BLANK_PAYLOAD))
    const payloadStart = output.position
    const observe = (entry: FileEntry): ByteObserver | undefined => digests.observe(entry)
    let size = 0
    const digest = await sha256OfWritten(output, { ...options, entries: given }, async (compressed) => {
      size = await writeCompressed(compressed, options, (sink) =>
        writeCpio(entries, sink, { ...options, stripped, ghosts, observe, findings: digests }),
      )
    })
    const known = await digests.finish(options)
    const payload = { size, compressedSize: output.position - payloadStart, digest }
    // The header holds the payload's digest and is hashed before it, so the payload has to be read again.
    const md5After = (header: Uint8Array): Uint8Array => {
      const md5 = createHash('md5').update(header)
      output.replay(payloadStart, md5)
      return md5.digest()
    }
    output.patch(
      LEAD_SIZE,
      headers(entries, fields, ghosts, { ...payload, md5After, digestOf: (entry) => known.get(entry) }),
    )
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

/** The signature header, padded to a multiple of eight, and the main header. */
function headers(
  entries: readonly Entry[],
  fields: readonly Field[],
  ghosts: ReadonlySet<Entry>,
  payload: Payload,
): Uint8Array {
  const fileDigests = entries.map(
    (entry) => (entry.type === 'file' && !ghosts.has(entry) && payload.digestOf(entry)) || '',
  )
  const main = encodeHeader(IMMUTABLE_REGION, [
    ...fields,
    strings(TAG.fileDigests, fileDigests),
    strings(TAG.payloadDigest, [payload.digest]),
    int32(TAG.payloadDigestAlgorithm, [SHA256]),
  ])
  const size = main.length + payload.compressedSize
  const signature = encodeHeader(SIGNATURE_REGION, [
    // Version 4 of the format requires these two, and repository managers look packages up by them.
    string(SIGNATURE_TAG.sha1, createHash('sha1').update(main).digest('hex')),
    binary(SIGNATURE_TAG.md5, payload.md5After(main)),
    string(SIGNATURE_TAG.sha256, createHash('sha256').update(main).digest('hex')),
    ...(mayOutgrowInt32(entries, main.length)
      ? [int64(SIGNATURE_TAG.longSize, [size]), int64(SIGNATURE_TAG.longPayloadSize, [payload.size])]
      : [int32(SIGNATURE_TAG.size, [size]), int32(SIGNATURE_TAG.payloadSize, [payload.size])]),
  ])
  return Buffer.concat([signature, new Uint8Array(-signature.length & 7), main])
}

/** Decided before anything is compressed, with room for data that compression enlarges. */
function mayOutgrowInt32(entries: readonly Entry[], headerSize: number): boolean {
  const most = entries.reduce((sum, entry) => sum + sizeOf(entry) + 3 * entry.path.length + ENTRY_ALLOWANCE, headerSize)
  return most * 1.01 > LARGEST_INT32
}
