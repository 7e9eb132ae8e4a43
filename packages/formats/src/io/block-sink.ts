import { awaitedLater } from './promises.ts'
import { copyBytes, sharedBytes } from './shared-bytes.ts'
import { type ByteSink, type CompressingSink, writeAll } from './sink.ts'
import { type PoolSize, WorkerPool, type WorkerScript } from './workers.ts'

/** A format whose blocks are compressed apart from each other, and joined into one stream. */
export interface BlockCodec extends PoolSize {
  /** Leaves the content that it is sent as it is, and answers with bytes that it has put after it, in the same buffer. */
  readonly script: WorkerScript
  /** Blocks are cut by this size alone, so the number of threads never shows in the bytes. */
  readonly blockSize: number
  /** Suits many small blocks. The collector does not count shared memory, and so may be late to free large ones. */
  readonly sharesBlocks?: boolean
  readonly header: Uint8Array
  /** What to write for a block. It is asked in order. */
  join(compressed: Buffer, content: Buffer): readonly Uint8Array[]
  trailer(): Uint8Array
}

/** What data that does not compress may grow by, as a share of its size. */
const GROWTH = 1 / 64

export function blockSink(output: ByteSink, codec: BlockCodec, signal?: AbortSignal): CompressingSink {
  const { blockSize } = codec
  const pool = new WorkerPool(codec.script, codec, signal)
  // Pages that are never written take no memory, so the room for the answer costs only what is used of it.
  const size = blockSize * (2 + GROWTH)
  const allocate = (): Uint8Array => (codec.sharesBlocks ? sharedBytes(size) : new Uint8Array(size))
  const sent: { readonly answer: Promise<Uint8Array>; readonly length: number }[] = []
  let unwritten = [codec.header]
  let block = allocate()
  let length = 0

  function send(): void {
    sent.push({ answer: awaitedLater(pool.run(block.subarray(0, length))), length })
    length = 0
  }
  async function emit(parts: readonly Uint8Array[]): Promise<void> {
    await writeAll(output, [...unwritten, ...parts])
    unwritten = []
  }
  /** Gives the block's buffer, to be used again. */
  async function forward(oldest: (typeof sent)[number]): Promise<Uint8Array> {
    const { buffer, byteOffset, byteLength } = await oldest.answer
    await emit(codec.join(Buffer.from(buffer, byteOffset, byteLength), Buffer.from(buffer, 0, oldest.length)))
    return new Uint8Array(buffer)
  }
  return {
    async write(bytes: Uint8Array): Promise<void> {
      let rest = bytes
      while (length + rest.length > blockSize) {
        const room = blockSize - length
        copyBytes(rest.subarray(0, room), block, length)
        length = blockSize
        rest = rest.subarray(room)
        send()
        const oldest = sent.length > codec.threads * codec.depth ? sent.shift() : undefined
        block = oldest ? await forward(oldest) : allocate()
      }
      copyBytes(rest, block, length)
      length += rest.length
    },
    async end(): Promise<void> {
      if (length > 0) send()
      for (const each of sent.splice(0)) await forward(each)
      pool.stop()
      await emit([codec.trailer()])
    },
    destroy: (): void => pool.stop(),
  }
}
