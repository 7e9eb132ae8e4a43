import { crc32 } from 'node:zlib'
import { BuildError } from '@lading/common'
import type { WriteOptions } from '../entry.ts'
import { type BlockCodec, blockSink } from '../io/block-sink.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'
import { totalLength } from '../io/sink.ts'
import { affordableThreads } from '../io/threads.ts'
import { WorkerPool, type WorkerScript } from '../io/workers.ts'
import source from './worker.cjs?raw'

const MIB = 1024 * 1024
const DEFAULT_LEVEL = 6
/**
 * The presets of the xz command, as 7-Zip spells them: the dictionary in MiB, and the search. From level 6 the search
 * is half as deep, which costs 0.5% in size and wins back part of what WebAssembly loses in time.
 */
const LEVELS: readonly (readonly [dictionary: number, search: string])[] = [
  [0.25, 'a=0:mf=hc4:fb=128:mc=4'],
  [1, 'a=0:mf=hc4:fb=128:mc=8'],
  [2, 'a=0:mf=hc4:fb=273:mc=24'],
  [4, 'a=0:mf=hc4:fb=273:mc=48'],
  [4, 'a=1:mf=bt4:fb=16:mc=24'],
  [8, 'a=1:mf=bt4:fb=32:mc=24'],
  [8, 'a=1:mf=bt4:fb=64:mc=24'],
  [16, 'a=1:mf=bt4:fb=64:mc=24'],
  [32, 'a=1:mf=bt4:fb=64:mc=24'],
  [64, 'a=1:mf=bt4:fb=64:mc=24'],
]

const MAGIC = Buffer.from('\xfd7zXZ\0', 'latin1')
/** Each block ends with a CRC-32. */
const STREAM_FLAGS = Buffer.from([0, 1])
const CHECK_SIZE = 4
const HEADER_SIZE = 12
const FOOTER_SIZE = 12
/** The filter's id, the size of its properties, and the size of its dictionary. */
const FILTER_SIZE = 3
const HAS_BOTH_SIZES = 0xc0

const sevenZip = (purpose: string, command: readonly string[]): WorkerScript => ({
  purpose,
  source,
  library: '7z-wasm',
  settings: { command },
})

export function createXzSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level' | 'signal'>,
): CompressingSink {
  const level = options.compression === 'none' ? 0 : (options.level ?? DEFAULT_LEVEL)
  const preset = LEVELS[level]
  if (!preset) throw new RangeError(`xz has no level ${level}.`)
  const [dictionary, search] = preset
  const method = `-m0=lzma2:d=${dictionary * 1024}k:${search}`
  const records: Buffer[] = []
  const codec: BlockCodec = {
    script: sevenZip('write xz', ['a', '-txz', '-mmt=1', '-mcrc=4', method, '/to/data.xz', '/data']),
    threads: affordableThreads((40 + 20 * dictionary) * MIB),
    depth: 1,
    blockSize: Math.max(1, 3 * dictionary) * MIB,
    header: Buffer.concat([MAGIC, STREAM_FLAGS, checkOf(STREAM_FLAGS)]),
    join(stream: Buffer, content: Buffer): Uint8Array[] {
      const { filter, dataSize, rest } = soleBlockOf(stream, content.length)
      const header = blockHeader(filter, dataSize, content.length)
      records.push(varints(header.length + dataSize + CHECK_SIZE, content.length))
      return [header, rest]
    },
    trailer: (): Uint8Array => trailerOf(records),
  }
  return blockSink(output, codec, options.signal)
}

export async function decompressXz(bytes: Uint8Array): Promise<Buffer | undefined> {
  const pool = new WorkerPool(sevenZip('read xz', ['e', '-txz', '-o/to', '/data']), { threads: 1, depth: 1 })
  const content = await pool.run(new Uint8Array(bytes)).finally(() => pool.stop())
  return content.length > 0 ? Buffer.from(content.buffer, content.byteOffset, content.length) : undefined
}

/** `rest` is all of the block after its header: the data, its padding and its check. */
function soleBlockOf(stream: Buffer, contentSize: number): { filter: Buffer; dataSize: number; rest: Buffer } {
  // 7-Zip's only likely failure is that it cannot get its memory.
  if (stream.length === 0)
    throw new BuildError('Cannot write xz: there is too little memory.', { remedy: 'Use a lower level.' })
  const footerAt = stream.length - FOOTER_SIZE
  const indexAt = footerAt - 4 * (stream.readUInt32LE(footerAt + 4) + 1)
  const [, blocks, unpaddedSize = 0, size] = readVarints(stream.subarray(indexAt), 4)
  const headerSize = 4 * (stream.readUInt8(HEADER_SIZE) + 1)
  if (blocks !== 1 || size !== contentSize || stream[HEADER_SIZE + 1] !== 0) {
    throw new Error('7z-wasm did not write one plain block. It is not the version that Lading asks for.')
  }
  return {
    filter: stream.subarray(HEADER_SIZE + 2, HEADER_SIZE + 2 + FILTER_SIZE),
    dataSize: unpaddedSize - headerSize - CHECK_SIZE,
    rest: stream.subarray(HEADER_SIZE + headerSize, indexAt),
  }
}

/** With the sizes, which 7-Zip leaves out, and without which xz and dpkg unpack on one core. */
function blockHeader(filter: Buffer, dataSize: number, contentSize: number): Buffer {
  const fields = padded([Buffer.from([0, HAS_BOTH_SIZES]), varints(dataSize, contentSize), filter])
  fields[0] = fields.length / 4
  return Buffer.concat([fields, checkOf(fields)])
}

function trailerOf(records: readonly Buffer[]): Buffer {
  const index = padded([varints(0, records.length), ...records])
  const footer = Buffer.concat([uint32(index.length / 4), STREAM_FLAGS])
  return Buffer.concat([index, checkOf(index), checkOf(footer), footer, Buffer.from('YZ')])
}

function padded(parts: readonly Buffer[]): Buffer {
  const length = totalLength(parts)
  return Buffer.concat(parts, length + (-length & 3))
}

function checkOf(bytes: Buffer): Buffer {
  return uint32(crc32(bytes))
}

function uint32(value: number): Buffer {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32LE(value)
  return bytes
}

/** Seven bits a byte, the lowest first. No number here reaches 2 ** 31. */
function varints(...values: number[]): Buffer {
  const bytesOf = (value: number): number[] =>
    value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...bytesOf(value >> 7)]
  return Buffer.from(values.flatMap(bytesOf))
}

function readVarints(bytes: Buffer, count: number): number[] {
  let at = 0
  const next = (): number => {
    const byte = bytes.readUInt8(at++)
    return byte < 0x80 ? byte : (byte & 0x7f) + 0x80 * next()
  }
  return Array.from({ length: count }, next)
}
