import { OffsetRespeller } from './sequences.ts'

const [RAW, RLE, COMPRESSED] = [0, 1, 2]
const HEADER_SIZE = 3
const LARGEST_BLOCK = 128 * 1024
const DESCRIPTOR_AT = 4

/** An empty one, so that no other block need know that it is the last. */
export const LAST_BLOCK = Uint8Array.of(1, 0, 0)

/**
 * The blocks of a frame that has no dictionary, changed so that they mean the same in the middle of another frame.
 * Undefined in the rare case that one of them grows past what a block may hold. `frame` is written to.
 */
export function portableBlocks(frame: Buffer): Uint8Array[] | undefined {
  const respeller = new OffsetRespeller()
  const parts: Uint8Array[] = []
  let at = frameHeaderSize(frame.readUInt8(DESCRIPTOR_AT))
  let keptFrom = at
  for (let isLast = false; !isLast; ) {
    const header = frame.readUIntLE(at, HEADER_SIZE)
    const type = (header >> 1) & 3
    const end = at + HEADER_SIZE + (type === RLE ? 1 : header >> 3)
    isLast = (header & 1) === 1
    if (isLast) frame.writeUIntLE(header - 1, at, HEADER_SIZE)
    const changed = type === COMPRESSED ? respeller.respell(frame.subarray(at + HEADER_SIZE, end)) : undefined
    if (changed) {
      if (changed.length >= LARGEST_BLOCK) return undefined
      parts.push(frame.subarray(keptFrom, at), blockHeader(COMPRESSED, changed.length), changed)
      keptFrom = end
    }
    at = end
  }
  return [...parts, frame.subarray(keptFrom, at)]
}

export function storedBlocks(content: Uint8Array): Uint8Array[] {
  return Array.from({ length: Math.ceil(content.length / LARGEST_BLOCK) }, (_, index) =>
    content.subarray(index * LARGEST_BLOCK, (index + 1) * LARGEST_BLOCK),
  ).flatMap((block) => [blockHeader(RAW, block.length), block])
}

function frameHeaderSize(descriptor: number): number {
  const isSingleSegment = (descriptor & 0b10_0000) !== 0
  const contentSizeBytes = descriptor >> 6 === 0 ? Number(isSingleSegment) : 1 << (descriptor >> 6)
  return DESCRIPTOR_AT + 1 + (isSingleSegment ? 0 : 1) + contentSizeBytes
}

function blockHeader(type: number, size: number): Buffer {
  const header = Buffer.alloc(HEADER_SIZE)
  header.writeUIntLE((size << 3) | (type << 1), 0, HEADER_SIZE)
  return header
}
