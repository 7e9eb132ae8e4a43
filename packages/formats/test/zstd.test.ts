import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import library from '@foxglove/wasm-zstd'
import fc from 'fast-check'
import { beforeAll, beforeEach, expect, test, vi } from 'vitest'
import { sha256, tempDirectory } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import type { WriteOptions } from '../src/entry.ts'
import { memoryFile, memorySink, writeCompressed, writeTarball } from '../src/index.ts'
import { LAST_BLOCK, portableBlocks, storedBlocks } from '../src/zstd/blocks.ts'
import { AUTO, awkwardTree, noise, prose, treeOf, treeOnDisk, UTF8 } from './support/trees.ts'

const machine = vi.hoisted(() => ({ cores: 2 }))
vi.mock('node:os', async (original) => ({ ...(await original<object>()), availableParallelism: () => machine.cores }))

beforeEach(() => {
  machine.cores = 2
})

/** What a thread compresses at once. */
const PIECE = 4 * 1024 * 1024
const ZSTD = { ...AUTO, codec: 'zstd' } as const
const mixed = Buffer.concat([prose(PIECE + 5), noise(2 * PIECE), Buffer.alloc(2 * PIECE), prose(1000, 1)])

/** Goes through one reused buffer, as the writers do. */
async function compressed(content: Uint8Array, options: Partial<WriteOptions> = {}, step = 250_000) {
  const output = memorySink()
  const buffer = new Uint8Array(step)
  await writeCompressed(output, { ...ZSTD, ...options }, async (sink) => {
    for (let at = 0; at < content.length; at += step) {
      const part = content.subarray(at, at + step)
      buffer.set(part)
      await sink.write(buffer.subarray(0, part.length))
    }
  })
  return output.bytes()
}

function saved(bytes: Uint8Array) {
  const file = join(tempDirectory(), 'a.zst')
  writeFileSync(file, bytes)
  return file
}

const digest = (bytes: Uint8Array) => createHash('sha256').update(bytes).digest('hex')

test.each([
  [1, 65_536],
  [2, PIECE],
  [7, 3 * PIECE + 1],
])('with %i cores and writes of %i bytes, the bytes are the pinned ones', async (cores, step) => {
  machine.cores = cores
  expect(digest(await compressed(mixed, {}, step))).toBe(
    '2d03886bc189099fb780ae3c8078e4dd4ff70fb045a1336dd33c47c194233ae2',
  )
})

test('a writer is held back while pieces wait, so memory does not grow with the input', async () => {
  let [read, written, mostAhead] = [0, 0, 0]
  const block = noise(PIECE)
  const output = {
    async write(bytes: Uint8Array) {
      written += bytes.length
    },
  }
  await writeCompressed(output, ZSTD, async (sink) => {
    for (; read < 20 * PIECE; read += PIECE) {
      await sink.write(block)
      mostAhead = Math.max(mostAhead, read - written)
    }
  })
  expect(written).toBeGreaterThan(read)
  expect(mostAhead).toBeLessThanOrEqual(5 * PIECE)
})

test('an abort in mid-stream leaves nothing', async () => {
  const target = tempDirectory()
  const controller = new AbortController()
  const options = { ...ZSTD, signal: controller.signal, onProgress: () => controller.abort(new Error('stop')) }
  await expect(writeTarball([memoryFile('a', mixed)], join(target, 'a.zst'), options)).rejects.toThrow('stop')
  expect(readdirSync(target)).toEqual([])
})

describeWith(['zstd', 'tar'], 'as zstd sees it', () => {
  function expectToHold(bytes: Uint8Array, content: Uint8Array) {
    const file = saved(bytes)
    run('zstd', ['-qd', file])
    expect(sha256(file.slice(0, -'.zst'.length))).toBe(digest(content))
  }

  test.each([0, 1, PIECE - 1, PIECE, PIECE + 1, mixed.length])('%i bytes come back', async (size) => {
    expectToHold(await compressed(mixed.subarray(0, size)), mixed.subarray(0, size))
  })

  test('any mix of data comes back, at any level', async () => {
    const part = fc.tuple(
      fc.constantFrom(noise, prose, (size: number) => Buffer.alloc(size)),
      fc.nat(2_000_000),
    )
    const property = fc.asyncProperty(fc.array(part, { maxLength: 5 }), fc.nat(9), async (parts, level) => {
      const content = Buffer.concat(parts.map(([make, size]) => make(size)))
      expectToHold(await compressed(content, { level }), content)
    })
    await fc.assert(property, { seed: 13, numRuns: 8 })
  })

  test('`none` and level 0 all but store, and a higher level is smaller', async () => {
    const text = Buffer.from(Array.from({ length: 40_000 }, (_, at) => `line ${(at * at) % 9973}\n`).join(''))
    const sizeAt = async (options: Partial<WriteOptions>) => (await compressed(text, options)).length
    expect(await sizeAt({ compression: 'none' })).toBeGreaterThan(text.length * 0.9)
    expect(await sizeAt({ level: 0 })).toBeGreaterThan(text.length * 0.9)
    expect(await sizeAt({ level: 9 })).toBeLessThan(await sizeAt({ level: 1 }))
  })

  test('`auto` hurries over what looks compressed, and over nothing else', async () => {
    // Only a thorough level finds a copy that lies this far back.
    const twice = Buffer.concat([noise(1_000_000), noise(1_000_000)])
    const sizes = async (content: Buffer) => [
      (await compressed(content)).length,
      (await compressed(content, { compression: 'best' })).length,
    ]
    const [auto, best] = await sizes(twice)
    expect(auto).toBeGreaterThan(best)
    expect(new Set(await sizes(Buffer.concat([twice, prose(1_500_000)]))).size).toBe(1)
  })

  test('it is one frame, whose checksum shows damage to stored data', async () => {
    const bytes = await compressed(noise(2 * PIECE))
    expect(run('zstd', ['-l', saved(bytes)])).toMatch(/^ +1 +0 .* XXH64 /m)
    bytes[PIECE + 1000] ^= 1
    expect(attempt('zstd', ['-t', saved(bytes)]).stderr).toMatch(/checksum/)
  })

  beforeAll(() => library.isLoaded)

  /** With a window of 4 MiB and no checksum. */
  const frameOf = (blocks: Uint8Array[]) => Buffer.concat([Buffer.from('28b52ffd0060', 'hex'), ...blocks, LAST_BLOCK])
  const repeated = (period: number, size: number, seed = 0) => Buffer.alloc(size, noise(period, seed))

  test('pieces that start by naming a recent offset mean the same after any other piece', () => {
    const stretch = fc.oneof(
      fc.tuple(fc.constantFrom(1, 1, 2, 3, 4, 7, 8, 100), fc.nat(60), fc.nat(9)).map((args) => repeated(...args)),
      fc.tuple(fc.nat(40), fc.nat(9)).map((args) => noise(...args)),
      fc.tuple(fc.constantFrom(noise, prose), fc.nat(140_000)).map(([make, size]) => make(size)),
      fc.nat(300_000).map((size) => Buffer.from(Array.from({ length: size / 8 }, (_, at) => (at * at) % 9973).join())),
      fc.nat(300_000).map((size) => Buffer.alloc(size)),
    )
    // The higher levels use all three offsets, and let a block use the tables of the one before.
    const piece = fc.tuple(fc.array(stretch, { maxLength: 6 }), fc.constantFrom(-5, 1, 3, 3, 5, 7, 9, 16))
    const pieces = fc.sample(piece, { seed: 20, numRuns: 250 }).map(([stretches, level]) => {
      const content = Buffer.concat(stretches)
      return { content, blocks: portableBlocks(Buffer.from(library.compress(content, level))) ?? [] }
    })
    expect(pieces.filter(({ blocks }) => blocks.length > 1).length).toBeGreaterThan(40)
    expect(pieces.filter(({ blocks }) => blocks.length > 4).length).toBeGreaterThan(2)
    expectToHold(frameOf(pieces.flatMap(({ blocks }) => blocks)), Buffer.concat(pieces.map(({ content }) => content)))
  })

  function frameOfCompressed(...blocks: Buffer[]) {
    const header = ({ length }: Buffer) => Buffer.from([(length << 3) | 0b100, length >> 5, length >> 13])
    return frameOf(blocks.flatMap((block) => [header(block), block]))
  }

  test('a block may use a table again that had to be replaced in the block before', () => {
    // Some letters, and three more from the latest offset. The second block has no table of offsets of its own.
    const letters = Buffer.from('cdefghijklmnopqrs')
    const second = Buffer.concat([Buffer.from('88', 'hex'), letters, Buffer.from('017c1003', 'hex')])
    const piece = frameOfCompressed(Buffer.from('106162015402000001', 'hex'), second)
    const [before, content] = [repeated(7, 100), Buffer.from(`abbbb${letters}sss`)]
    expectToHold(piece, content)
    const blocks = [library.compress(before, 3), piece].flatMap((frame) => portableBlocks(frame) ?? [])
    expectToHold(frameOf(blocks), Buffer.concat([before, content]))
  })

  test('a piece is stored if spelling out its offsets would make a block too large', () => {
    // 127 matches of the latest offset, which take no bits until they need another table.
    const block = Buffer.concat([Buffer.from('8cfb1f', 'hex'), noise(131_000), Buffer.from('7f5401000001', 'hex')])
    expect(portableBlocks(frameOfCompressed(block))).toBeUndefined()
    expectToHold(frameOf(storedBlocks(prose(300_000))), prose(300_000))
  })

  test('tar unpacks a tarball', async () => {
    const [file, into] = [join(tempDirectory(), 'a.tar.zst'), tempDirectory()]
    await writeTarball(awkwardTree, file, ZSTD)
    expect(readFileSync(file).readUInt32LE()).toBe(0xfd2fb528)
    run('tar', ['-xpf', file, '-C', into], UTF8)
    expect(treeOnDisk(into)).toEqual(treeOf(awkwardTree))
  })
})
