import { statSync } from 'node:fs'
import { crc32 } from 'node:zlib'
import { DeflatePipeline, type RunConsumer } from '../deflate/pipeline.ts'
import { RunCompressor } from '../deflate/run.ts'
import { diskFile, type WriteOptions } from '../entry.ts'
import type { OutputFile } from '../io/atomic.ts'
import { ContentReader } from '../io/content.ts'
import { totalLength } from '../io/sink.ts'
import { blockTable, CHUNK_SECTORS, type Chunk, propertyList, RAW, SECTOR, trailer, ZLIB } from './records.ts'

const CHUNK_SIZE = CHUNK_SECTORS * SECTOR
const ZLIB_HEADER = Uint8Array.of(0x78, 0x9c)

/** Wraps a raw disk image as UDIF: chunks compressed one by one, a table of them in a property list, and a trailer. */
export async function writeUdif(image: string, output: OutputFile, options: WriteOptions): Promise<void> {
  const pipeline = new DeflatePipeline(new RunCompressor(options))
  const chunks: Chunk[] = []
  const checksums = { image: 0, data: 0 }
  const consume: RunConsumer = async (pieces, run) => {
    const type = ZLIB_HEADER.length + totalLength(pieces) + 4 < run.length ? ZLIB : RAW
    const offset = output.position
    for (const piece of type === ZLIB ? [ZLIB_HEADER, ...pieces, adler32(run)] : [run]) {
      checksums.data = crc32(piece, checksums.data)
      await output.write(piece)
    }
    checksums.image = crc32(run, checksums.image)
    chunks.push({ type, sectors: run.length / SECTOR, offset, size: output.position - offset })
  }
  const write = async (bytes: Uint8Array): Promise<void> => {
    for (let start = 0; start < bytes.length; ) {
      const part = bytes.subarray(start, start + CHUNK_SIZE - pipeline.gathered)
      await pipeline.write(part, consume)
      if (pipeline.gathered === CHUNK_SIZE) await pipeline.cut(true, consume)
      start += part.length
    }
  }
  const entry = diskFile('image', image, statSync(image))
  await new ContentReader([entry], options).copy(entry, { write })
  if (pipeline.gathered > 0) await pipeline.cut(true, consume)
  await pipeline.drain()

  const dataSize = output.position
  const list = propertyList(blockTable(chunks, checksums.image))
  await output.write(list)
  await output.write(trailer({ dataSize, listSize: list.length, sectors: entry.size / SECTOR, checksums }))
}

/** The checksum that ends a zlib stream (RFC 1950), which node:zlib does not offer apart from compressing. */
function adler32(bytes: Uint8Array): Buffer {
  let low = 1
  let high = 0
  // The sums stay below 2^31 for this many bytes.
  const step = 3800
  for (let start = 0; start < bytes.length; start += step) {
    const end = Math.min(start + step, bytes.length)
    for (let at = start; at < end; at++) {
      low = (low + (bytes[at] as number)) | 0
      high = (high + low) | 0
    }
    low %= 65521
    high %= 65521
  }
  const sum = Buffer.alloc(4)
  sum.writeUInt32BE(high * 0x10000 + low)
  return sum
}
