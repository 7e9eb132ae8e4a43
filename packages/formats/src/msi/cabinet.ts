import { planCuts } from '../deflate/cuts.ts'
import { DeflatePipeline } from '../deflate/pipeline.ts'
import type { FileEntry, WriteOptions } from '../entry.ts'
import { type ByteSink, writeAll } from '../io/sink.ts'
import type { StreamOutput } from './compound-file.ts'
import { BLOCK_SIZE, BlockCompressor } from './mszip.ts'

// [MS-CAB]: a header, the folders, the files, and then each folder's blocks.

const HEADER_SIZE = 36
const FOLDER_SIZE = 8
const RUN_SIZE = 32 * BLOCK_SIZE
const ATTRIBUTE = { archive: 0x20, utf8Name: 0x80 }
const [EARLIEST, LATEST] = [Date.UTC(1980, 0, 1), Date.UTC(2107, 11, 31)]

interface CabinetFile {
  readonly name: string
  readonly entry: FileEntry
}

export async function writeCabinet(
  files: readonly CabinetFile[],
  output: StreamOutput,
  copy: (entry: FileEntry, sink: ByteSink) => Promise<void>,
  options: WriteOptions,
): Promise<void> {
  const compressor = new BlockCompressor(options)
  const pipeline = new DeflatePipeline(compressor)
  const folders = foldersOf(files)
  const head = Buffer.alloc(HEADER_SIZE + folders.length * FOLDER_SIZE)
  await output.write(head)
  for (const [index, folder] of folders.entries()) await output.write(fileRecords(folder, index, options.mtime))

  const emit = (pieces: readonly Uint8Array[]): Promise<void> => writeAll(output, pieces)
  const sink = {
    async write(bytes: Uint8Array): Promise<void> {
      for (let rest = bytes; rest.length > 0; ) {
        const room = RUN_SIZE - pipeline.gathered
        await pipeline.write(rest.subarray(0, room), emit)
        if (pipeline.gathered === RUN_SIZE) await pipeline.cut(true, emit)
        rest = rest.subarray(room)
      }
    },
  }
  for (const [index, folder] of folders.entries()) {
    const at = HEADER_SIZE + index * FOLDER_SIZE
    await pipeline.enqueue(async () => void head.writeUInt32LE(output.position, at))
    head.writeUInt16LE(Math.ceil(folder.reduce((sum, { entry }) => sum + entry.size, 0) / BLOCK_SIZE), at + 4)
    head.writeUInt16LE(compressor.isStoring ? 0 : 1, at + 6)
    for (const { entry } of folder) await copy(entry, sink)
    if (pipeline.gathered > 0) await pipeline.cut(true, emit)
  }
  await pipeline.drain()

  head.write('MSCF')
  head.writeUInt32LE(output.position, 8)
  head.writeUInt32LE(head.length, 16)
  head.set([3, 1], 24)
  head.writeUInt16LE(folders.length, 26)
  head.writeUInt16LE(files.length, 28)
  output.patch(0, head)
}

/** Blocks start anew with each folder, so a changed file leaves the other folders as the cache knows them. */
function foldersOf(files: readonly CabinetFile[]): CabinetFile[][] {
  const startsRun = planCuts()
  const folders: CabinetFile[][] = [[]]
  let hasBytes = false
  for (const file of files) {
    const { size } = file.entry
    if (startsRun(file.name, size) && hasBytes && size > 0) folders.push([])
    folders.at(-1)?.push(file)
    hasBytes ||= size > 0
  }
  return folders
}

function fileRecords(folder: readonly CabinetFile[], index: number, mtime: number): Buffer {
  let offset = 0
  const records = folder.map(({ name, entry }) => {
    const record = Buffer.from(`${'\0'.repeat(16)}${name}\0`)
    const time = new Date(Math.min(Math.max((entry.mtime ?? mtime) * 1000, EARLIEST), LATEST))
    record.writeUInt32LE(entry.size, 0)
    record.writeUInt32LE(offset, 4)
    record.writeUInt16LE(index, 8)
    record.writeUInt16LE(
      ((time.getUTCFullYear() - 1980) << 9) | ((time.getUTCMonth() + 1) << 5) | time.getUTCDate(),
      10,
    )
    record.writeUInt16LE((time.getUTCHours() << 11) | (time.getUTCMinutes() << 5) | (time.getUTCSeconds() >> 1), 12)
    record.writeUInt16LE(ATTRIBUTE.archive | (record.length > name.length + 17 ? ATTRIBUTE.utf8Name : 0), 14)
    offset += entry.size
    return record
  })
  return Buffer.concat(records)
}
