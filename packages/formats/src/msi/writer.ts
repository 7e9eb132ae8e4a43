import { createHash, type Hash } from 'node:crypto'
import { BuildError } from '@lading/common'
import { FileDigests } from '../digests/file-digests.ts'
import type { FileEntry, WriteOptions } from '../entry.ts'
import type { OutputFile } from '../io/atomic.ts'
import { ContentReader } from '../io/content.ts'
import type { ByteSink } from '../io/sink.ts'
import { guidOf } from '../wix/guid.ts'
import { MOST_BYTES, sizeFault } from '../wix/limits.ts'
import { writeCabinet } from './cabinet.ts'
import { AUTOMATIC, type Compiled } from './compile.ts'
import { CompoundFile } from './compound-file.ts'
import { fileVersionOf } from './file-version.ts'
import { SUMMARY_STREAM, summaryStream } from './summary.ts'
import { streamName, tableStreams } from './table-streams.ts'

/** {000C1084-0000-0000-C000-000000000046} */
const INSTALLER_CLASS = '84100c0000000000c000000000000046'
const SMALLER = 'Leave some files out, or ship a zip.'

/** The cabinets come first, since the tables tell what was found in the files. */
export async function writeDatabase(compiled: Compiled, output: OutputFile, given: WriteOptions): Promise<void> {
  const { database, summary, codepage, contents } = compiled
  const fault = sizeFault(contents)
  if (fault) throw new BuildError(`The package has ${fault}.`, { remedy: SMALLER })
  const options = { ...given, compression: compiled.compression ?? given.compression }
  const file = await CompoundFile.begin(output)
  // Windows takes two files with one package code for the same file, so the code follows all that is in it.
  const identity = createHash('sha256').update(JSON.stringify([summary, options.mtime, options.compression]))

  await addCabinets(compiled, file, identity, options)
  for (const table of ['Binary', 'Icon'] as const) {
    for (const { Name, Data } of database.tables.get(table) ?? []) {
      const copy = (sink: ByteSink): Promise<void> => new ContentReader([]).copy(Data as FileEntry, sink, identity)
      await file.stream(streamName(`${table}.${Name}`), copy)
    }
  }
  let streams = tableStreams(database, codepage)
  for (const bytes of streams.values()) identity.update(bytes)
  const digest = identity.digest('hex')
  if (database.property('ProductCode') === AUTOMATIC) {
    database.setProperty('ProductCode', `{${guidOf('product', digest)}}`)
    streams = tableStreams(database, codepage)
  }
  for (const [name, bytes] of streams) await file.add(name, bytes)
  await file.add(SUMMARY_STREAM, summaryStream(summary, `{${guidOf('package', digest)}}`, options.mtime))
  await file.end(Buffer.from(INSTALLER_CLASS, 'hex'))
  if (output.position > MOST_BYTES) {
    throw new BuildError(`The MSI would have ${output.position} bytes, and Windows opens at most 2 GiB.`, {
      remedy: SMALLER,
    })
  }
}

/** Also gives each file its version, or else its hash. */
async function addCabinets(
  { database, contents }: Compiled,
  file: CompoundFile,
  identity: Hash,
  options: WriteOptions,
): Promise<void> {
  const rows = database.rows('File')
  const files = contents.map((entry, index) => ({ name: String(rows[index]?.File), entry }))
  const reader = new ContentReader(contents, options)
  const digests = new FileDigests(contents, 'md5')
  const programs = new Set<FileEntry>()
  const copy = (entry: FileEntry, sink: ByteSink): Promise<void> => {
    const hash = digests.observe(entry)
    let isFirst = true
    const update = (bytes: Uint8Array): void => {
      if (isFirst && bytes[0] === 0x4d && bytes[1] === 0x5a) programs.add(entry)
      isFirst = false
      hash?.update(bytes)
    }
    return reader.copy(entry, sink, { update })
  }
  try {
    let start = 0
    for (const { Cabinet, LastSequence } of database.rows('Media')) {
      if (typeof Cabinet !== 'string') continue
      const held = files.slice(start, Number(LastSequence))
      await file.stream(streamName(Cabinet.slice(1)), (stream) => writeCabinet(held, stream, copy, options))
      start += held.length
    }
    const found = await digests.finish(options)
    for (const [index, { name, entry }] of files.entries()) {
      const digest = found.get(entry) ?? ''
      identity.update(`${digest} ${entry.mtime}`)
      const stated = programs.has(entry) ? fileVersionOf(entry) : undefined
      if (stated) Object.assign(rows[index] ?? {}, { Version: stated.version, Language: stated.language })
      else addHash(database, name, Buffer.from(entry.size === 0 ? '0'.repeat(32) : digest, 'hex'))
    }
  } finally {
    digests.stop()
  }
}

/** Windows' hash is MD5, but all zeros for an empty file. The table cannot hold the lowest number, and needs no row. */
function addHash(database: Compiled['database'], File_: string, digest: Buffer): void {
  const parts = [0, 4, 8, 12].map((at) => digest.readInt32LE(at))
  const [HashPart1, HashPart2, HashPart3, HashPart4] = parts
  if (parts.includes(-(2 ** 31))) return
  database.add('MsiFileHash', { File_, Options: 0, HashPart1, HashPart2, HashPart3, HashPart4 })
}
