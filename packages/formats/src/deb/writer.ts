import { statSync } from 'node:fs'
import { BuildError } from '@lading/common'
import { type Digests, FileDigests } from '../digests/file-digests.ts'
import {
  diskFile,
  type Entry,
  type FileEntry,
  memoryFile,
  nestUnder,
  totalSizeOf,
  type WriteOptions,
  withParents,
} from '../entry.ts'
import { type OutputFile, withSpool, writeAtomically } from '../io/atomic.ts'
import { type ByteSink, memorySink } from '../io/sink.ts'
import { writeCompressed, writeTar } from '../tar/index.ts'
import { AR_MAGIC, MEMBER_HEADER_SIZE, memberHeader } from './ar.ts'
import { controlEntries, md5sumsLines } from './control.ts'
import type { DebMetadata, DebOptions } from './types.ts'

const TAR = { format: 'gnu', dotPrefix: true } as const
const BLANK_DIGESTS: Digests = { get: () => '0'.repeat(32) }
const LARGEST_MEMBER = 9_999_999_999
/** About what one file adds to md5sums, in bytes. */
const LINE_SIZE = 100

/** The control archive holds the files' digests, yet comes before the data. Either way round, files are read once. */
export async function writeDeb(
  entries: readonly Entry[],
  file: string,
  metadata: DebMetadata,
  options: DebOptions,
): Promise<void> {
  const digests = new FileDigests(entries, 'md5')
  const deb = new DebWriter(entries, metadata, options, digests)
  const payloadSize = totalSizeOf(entries)
  const controlIsNegligible = entries.length * LINE_SIZE < payloadSize / 1000
  const fill = async (output: OutputFile): Promise<void> => {
    await output.write(Buffer.from(AR_MAGIC))
    await deb.addMember(output, 'debian-binary', () => output.write(Buffer.from('2.0\n')))
    await (controlIsNegligible ? deb.writeInPlace(output) : deb.writeThroughSpool(output, file))
  }
  try {
    await writeAtomically(file, fill, options)
  } finally {
    digests.stop()
  }
}

export async function explodeDeb(
  entries: readonly Entry[],
  metadata: DebMetadata,
  options: Pick<WriteOptions, 'signal'>,
): Promise<Entry[]> {
  const digests = new FileDigests(entries, 'md5')
  const known = await digests.finish(options).finally(() => digests.stop())
  const control = controlEntries(entries, metadata, md5sumsInMemory(entries, metadata, known))
  return withParents([...nestUnder('DEBIAN', control), ...entries])
}

function md5sumsInMemory(entries: readonly Entry[], metadata: DebMetadata, digests: Digests): FileEntry {
  return memoryFile('md5sums', Buffer.concat([...md5sumsLines(entries, metadata, digests)]))
}

class DebWriter {
  readonly #entries: readonly Entry[]
  readonly #metadata: DebMetadata
  readonly #options: DebOptions
  readonly #digests: FileDigests
  readonly #dataName: string

  constructor(entries: readonly Entry[], metadata: DebMetadata, options: DebOptions, digests: FileDigests) {
    this.#entries = entries
    this.#metadata = metadata
    this.#options = options
    this.#digests = digests
    this.#dataName = `data.tar.${{ gzip: 'gz', xz: 'xz', zstd: 'zst' }[options.codec]}`
  }

  /** For a few large files: a control archive of stored blocks has a known size, and is filled in afterwards. */
  async writeInPlace(output: OutputFile): Promise<void> {
    const position = output.position + MEMBER_HEADER_SIZE
    const controlWith = async (digests: Digests): Promise<Uint8Array> => {
      const archive = memorySink()
      await this.#writeControl(archive, 'none', md5sumsInMemory(this.#entries, this.#metadata, digests))
      return archive.bytes()
    }
    await this.addMember(output, 'control.tar.gz', async () => output.write(await controlWith(BLANK_DIGESTS)))
    await this.addMember(output, this.#dataName, () => this.#writeData(output))
    output.patch(position, await controlWith(await this.#digests.finish(this.#options)))
  }

  /** For many small files, whose list is worth compressing: the data and that list wait in files beside the deb. */
  writeThroughSpool(output: OutputFile, beside: string): Promise<void> {
    return withSpool(beside, async (spool) => {
      await this.#writeData(spool)
      const lines = md5sumsLines(this.#entries, this.#metadata, await this.#digests.finish(this.#options))
      await withSpool(beside, async (list, file) => {
        for (const bytes of lines) await list.write(bytes)
        list.flush()
        const md5sums = diskFile('md5sums', file, statSync(file))
        await this.addMember(output, 'control.tar.gz', () => this.#writeControl(output, 'auto', md5sums))
      })
      await this.addMember(output, this.#dataName, () => spool.replay(0, { update: (bytes) => output.write(bytes) }))
    })
  }

  async addMember(output: OutputFile, name: string, fill: () => Promise<void>): Promise<void> {
    const start = output.position
    await output.write(new Uint8Array(MEMBER_HEADER_SIZE))
    await fill()
    const size = output.position - start - MEMBER_HEADER_SIZE
    if (size > LARGEST_MEMBER) {
      throw new BuildError('A deb cannot hold 10 GB or more of compressed data.', {
        remedy: 'Split it into several packages.',
      })
    }
    output.patch(start, memberHeader(name, this.#options.mtime, size))
    if (size % 2 === 1) await output.write(Buffer.from('\n'))
  }

  #writeData(output: ByteSink): Promise<void> {
    return writeCompressed(output, this.#options, (sink) =>
      writeTar(this.#entries, sink, {
        ...this.#options,
        ...TAR,
        observe: (file) => this.#digests.observe(file),
        findings: this.#digests,
      }),
    )
  }

  #writeControl(output: ByteSink, compression: WriteOptions['compression'], md5sums: FileEntry): Promise<void> {
    const members = controlEntries(this.#entries, this.#metadata, md5sums)
    return writeCompressed(output, { codec: 'gzip', compression }, (sink) =>
      writeTar(members, sink, { ...TAR, mtime: this.#options.mtime }),
    )
  }
}
