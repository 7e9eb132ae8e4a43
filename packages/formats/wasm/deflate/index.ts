// A deflate encoder (RFC 1951) in AssemblyScript, with one level. What it writes depends on nothing but its input.

import { output, padToByte, startOutput, waitingCount } from './bits'
import { putBlock, putStored } from './block'
import { COUNTS_SIZE, countSymbols, estimateCost, sumCounts } from './counts'
import { findMatches, READS_AFTER, startMatching, TOKEN_OVERRUN, tokensEnd, WINDOW } from './matcher'
import { TOKEN_SIZE } from './symbols'

export { FOLDED, fold } from './crc'

const MOST_INPUT = 2 * 1024 * 1024
/** After this many tokens comes the choice between a longer block and a new one. */
const STRETCH = 2048 * TOKEN_SIZE
const LONGEST_BLOCK = 32 * STRETCH

const TOKENS = memory.data(LONGEST_BLOCK + STRETCH + TOKEN_OVERRUN * TOKEN_SIZE, 64)
const BLOCK_COUNTS = memory.data(COUNTS_SIZE, 16)
const STRETCH_COUNTS = memory.data(COUNTS_SIZE, 16)
const JOINED_COUNTS = memory.data(COUNTS_SIZE, 16)

export const INPUT: i32 = (i32(__heap_base) + WINDOW) & -WINDOW
export const OUTPUT: i32 = INPUT + MOST_INPUT + READS_AFTER
// No block is longer than if it were stored, and few are shorter than a stretch.
memory.grow(((OUTPUT + MOST_INPUT + MOST_INPUT / 64) >> 16) + 1 - memory.size())

/** Writes blocks for the `size` bytes at `INPUT` to `OUTPUT`, and gives their size. They end on a whole byte. */
export function deflate(size: i32, endsStream: bool): i32 {
  if (u32(size) > u32(MOST_INPUT)) unreachable()
  const end = INPUT + size
  memory.fill(end, 0, READS_AFTER)
  startMatching(INPUT, size)
  startOutput(OUTPUT)
  let blockStart = INPUT
  let at = findMatches(blockStart, end, TOKENS, TOKENS + STRETCH)
  let blockEnd = tokensEnd
  countSymbols(TOKENS, blockEnd, BLOCK_COUNTS)
  let blockCost = at < end ? estimateCost(BLOCK_COUNTS) : 0
  while (at < end) {
    const next = findMatches(at, end, blockEnd, blockEnd + STRETCH)
    countSymbols(blockEnd, tokensEnd, STRETCH_COUNTS)
    sumCounts(BLOCK_COUNTS, STRETCH_COUNTS, JOINED_COUNTS)
    const stretchCost = estimateCost(STRETCH_COUNTS)
    const joinedCost = estimateCost(JOINED_COUNTS)
    if (joinedCost <= blockCost + stretchCost && tokensEnd <= TOKENS + LONGEST_BLOCK) {
      memory.copy(BLOCK_COUNTS, JOINED_COUNTS, COUNTS_SIZE)
      blockCost = joinedCost
      blockEnd = tokensEnd
    } else {
      putBlock(TOKENS, blockEnd, BLOCK_COUNTS, blockStart, at - blockStart, false)
      memory.copy(TOKENS, blockEnd, tokensEnd - blockEnd)
      memory.copy(BLOCK_COUNTS, STRETCH_COUNTS, COUNTS_SIZE)
      blockCost = stretchCost
      blockEnd = TOKENS + (tokensEnd - blockEnd)
      blockStart = at
    }
    at = next
  }
  putBlock(TOKENS, blockEnd, BLOCK_COUNTS, blockStart, end - blockStart, endsStream)
  if (endsStream) padToByte()
  else if (waitingCount > 0) putStored(end, 0, false)
  return i32(output - OUTPUT)
}
