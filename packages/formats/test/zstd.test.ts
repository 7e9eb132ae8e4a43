import { createHash } from 'node:crypto'
import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { beforeEach, expect, test, vi } from 'vitest'
import { sha256, tempDirectory } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import type { WriteOptions } from '../src/entry.ts'
import { memoryFile, memorySink, writeCompressed, writeTarball } from '../src/index.ts'
import { AUTO, awkwardTree, noise, prose, treeOf, treeOnDisk, UTF8 } from './support/trees.ts'

const machine = vi.hoisted(() => ({ cores: 2 }))
vi.mock('node:os', async (original) => ({ ...(await original<object>()), availableParallelism: () => machine.cores }))

beforeEach(() => {
  machine.cores = 2
})

const FRAME = 4 * 1024 * 1024
const ZSTD = { ...AUTO, codec: 'zstd' } as const
const mixed = Buffer.concat([prose(FRAME + 5), noise(2 * FRAME), Buffer.alloc(2 * FRAME), prose(1000, 1)])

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
  [2, FRAME],
  [7, 3 * FRAME + 1],
])('with %i cores and writes of %i bytes, the bytes are the pinned ones', async (cores, step) => {
  machine.cores = cores
  expect(digest(await compressed(mixed, {}, step))).toBe(
    'f9b5d71a1b1da4938ea956c20d50d5f170af13e58b66ad282ac05973fef9f87d',
  )
})

test('a writer is held back while frames wait, so memory does not grow with the input', async () => {
  let [read, written, mostAhead] = [0, 0, 0]
  const block = noise(FRAME)
  const output = {
    async write(bytes: Uint8Array) {
      written += bytes.length
    },
  }
  await writeCompressed(output, ZSTD, async (sink) => {
    for (; read < 20 * FRAME; read += FRAME) {
      await sink.write(block)
      mostAhead = Math.max(mostAhead, read - written)
    }
  })
  expect(written).toBeGreaterThan(read)
  expect(mostAhead).toBeLessThanOrEqual(4 * FRAME)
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

  test.each([0, 1, FRAME - 1, FRAME, FRAME + 1, mixed.length])('%i bytes come back', async (size) => {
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

  test('damage to stored data is noticed, since every frame has a checksum', async () => {
    const bytes = await compressed(noise(2 * FRAME))
    expect(run('zstd', ['-l', saved(bytes)])).toMatch(/^ +2 +0 .* XXH64 /m)
    bytes[FRAME + 1000] ^= 1
    expect(attempt('zstd', ['-t', saved(bytes)]).stderr).toMatch(/checksum/)
  })

  test('tar unpacks a tarball', async () => {
    const [file, into] = [join(tempDirectory(), 'a.tar.zst'), tempDirectory()]
    await writeTarball(awkwardTree, file, ZSTD)
    expect(readFileSync(file).readUInt32LE()).toBe(0xfd2fb528)
    run('tar', ['-xpf', file, '-C', into], UTF8)
    expect(treeOnDisk(into)).toEqual(treeOf(awkwardTree))
  })
})
