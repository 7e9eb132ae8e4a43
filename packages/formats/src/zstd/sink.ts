import loadXxhash from 'xxhash-wasm'
import type { WriteOptions } from '../entry.ts'
import { type BlockCodec, blockSink } from '../io/block-sink.ts'
import type { ByteSink, CompressingSink } from '../io/sink.ts'
import { affordableThreads } from '../io/threads.ts'
import { webAssemblyFailure } from '../io/workers.ts'
import { LAST_BLOCK, portableBlocks, storedBlocks } from './blocks.ts'
import source from './worker.cjs?raw'

/** A thread compresses 4 MiB at a time, so no match reaches further back. Changing it changes every archive's bytes. */
const WINDOW_LOG = 22
const THREAD_MEMORY = 64 * 1024 * 1024
const DEFAULT_LEVEL = 3
/** The format's fastest level, which all but stores. Its level 0 means the default. */
const STORING_LEVEL = -131_072
const MAGIC = [0x28, 0xb5, 0x2f, 0xfd]
const HAS_CHECKSUM = 0b100
/** The hasher copies what it is given, which is quickest within the processor's cache, and slow from a shared block. */
const HASHED_AT_ONCE = 32 * 1024

/**
 * The threads make a frame each, and their blocks are joined into one, since dpkg reads no further than the first.
 * Node's own zstd came after Node 20, and its bytes may change with Node. WebAssembly gives the same everywhere.
 */
export async function createZstdSink(
  output: ByteSink,
  options: Pick<WriteOptions, 'compression' | 'level' | 'signal'>,
): Promise<CompressingSink> {
  const purpose = 'write zstd'
  const stores = options.compression === 'none' || options.level === 0
  const level = stores ? STORING_LEVEL : (options.level ?? DEFAULT_LEVEL)
  // On jars, level 1 takes half the time and gives 1% more.
  const levelIfCompressed = options.compression === 'auto' ? Math.min(level, 1) : level
  const xxhash = await loadXxhash().catch((cause: Error) => Promise.reject(webAssemblyFailure(purpose, cause)))
  const hash = xxhash.create64()
  const codec: BlockCodec = {
    script: { purpose, source, library: '@foxglove/wasm-zstd', settings: { level, levelIfCompressed } },
    threads: affordableThreads(THREAD_MEMORY),
    depth: 2,
    blockSize: 2 ** WINDOW_LOG,
    sharesBlocks: true,
    header: Uint8Array.of(...MAGIC, HAS_CHECKSUM, (WINDOW_LOG - 10) << 3),
    join: (frame: Buffer, content: Buffer): Uint8Array[] => portableBlocks(frame) ?? storedBlocks(content),
    trailer(): Uint8Array {
      const checksum = Buffer.alloc(4)
      checksum.writeUInt32LE(Number(BigInt.asUintN(32, hash.digest())))
      return Buffer.concat([LAST_BLOCK, checksum])
    },
  }
  const sink = blockSink(output, codec, options.signal)
  return {
    ...sink,
    write(bytes: Uint8Array): Promise<void> {
      for (let at = 0; at < bytes.length; at += HASHED_AT_ONCE) hash.update(bytes.subarray(at, at + HASHED_AT_ONCE))
      return sink.write(bytes)
    },
  }
}
