import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32, deflateRawSync, inflateRawSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { checkout } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { Crew } from '../src/deflate/crew.ts'
import { Encoder, LARGEST_JOB, roomFor } from '../src/deflate/encoder.ts'
import { memoryFile, writeZip } from '../src/index.ts'
import code from '../wasm/deflate/index.ts?assembled'
import { AUTO, noise, prose } from './support/trees.ts'

const workers = vi.hoisted(() => [])
vi.mock('node:os', async (original) => ({ ...(await original()), availableParallelism: () => 2 }))
vi.mock('node:worker_threads', async (original) => {
  const threads = await original<typeof import('node:worker_threads')>()
  class Worker extends threads.Worker {
    constructor(source, options) {
      // As a monitoring agent does that NODE_OPTIONS preloads.
      super(`process.on('uncaughtException', () => {});${source}`, options)
      workers.push(this)
    }
  }
  return { ...threads, Worker }
})

function newEncoder() {
  const encoder = new Encoder()
  encoder.load(Buffer.from(code, 'base64'))
  return encoder
}

const used = newEncoder()
const room = new Uint8Array(roomFor(LARGEST_JOB))
const jobOf = (bytes, ending = 'final') => ({ bytes, sizes: [bytes.length], method: 'own', ending })
const deflate = (bytes, ending = 'final', encoder = used) => Buffer.from(encoder.run(jobOf(bytes, ending), room).bytes)

/** Each value half as likely as the one before, so that the plain Huffman code would be too long for the format. */
function skewed(size, seed) {
  const random = noise(4 * size, seed)
  return Buffer.from(Array.from({ length: size }, (_, at) => Math.clz32(random.readUInt32LE(4 * at)) * 7))
}

const around = (...edges) => fc.tuple(fc.constantFrom(...edges), fc.integer({ min: -1, max: 1 })).map(([a, b]) => a + b)
const size = fc.oneof(fc.nat(40), fc.nat(5000), around(3, 16, 24, 258, 516, 32_768, 65_535))
const step = fc.oneof(
  fc.record({ make: fc.constantFrom(noise, prose, skewed), size, seed: fc.nat() }),
  fc.record({ make: fc.constant((size, seed) => noise(size, seed).map((byte) => byte & 0x81)), size, seed: fc.nat() }),
  {
    weight: 3,
    arbitrary: fc.record({ back: fc.oneof(fc.integer({ min: 1, max: 40_000 }), around(2, 8, 32_768)), size }),
  },
)
const input = fc.array(step, { maxLength: 24, size: 'max' }).map((steps) => {
  const bytes = Buffer.alloc(steps.reduce((sum, { size }) => sum + size, 0))
  let at = 0
  for (const { make, back, size, seed } of steps) {
    if (make) bytes.set(make(size, seed), at)
    else for (let next = at; next < at + size; next++) bytes[next] = bytes[next - back] ?? 0
    at += size
  }
  return bytes
})

describe('the encoder in WebAssembly', () => {
  test('writes what zlib reads back, alone or joined to another stream', () => {
    const property = fc.property(input, input, (first, second) => {
      expect(inflateRawSync(deflate(first)).equals(first)).toBe(true)
      const joined = Buffer.concat([deflate(first, 'open'), deflate(second)])
      expect(inflateRawSync(joined).equals(Buffer.concat([first, second]))).toBe(true)
    })
    fc.assert(property, { seed: 1, numRuns: 150 })
  })

  test('writes the same bytes whatever it did before', () => {
    const property = fc.property(input, input, (before, bytes) => {
      deflate(Buffer.concat([bytes, before]).subarray(0, LARGEST_JOB))
      expect(deflate(bytes).equals(deflate(bytes, 'final', newEncoder()))).toBe(true)
    })
    fc.assert(property, { seed: 2, numRuns: 40 })
  })

  test('takes every short input of two letters', () => {
    for (let pattern = 1; pattern < 2 ** 13; pattern++) {
      const bytes = Buffer.from([...pattern.toString(2).slice(1)].map(Number))
      expect(inflateRawSync(deflate(bytes)).equals(bytes), `${pattern}`).toBe(true)
    }
  })

  test.each([
    ['noise', noise, 1.001],
    ['zeros', (size) => Buffer.alloc(size), 0.002],
    ['a skewed alphabet', skewed, 0.35],
  ])('takes the largest job of %s', (_, make, share) => {
    const bytes = make(LARGEST_JOB)
    const deflated = deflate(bytes)
    expect(inflateRawSync(deflated).equals(bytes)).toBe(true)
    expect(deflated.length / bytes.length).toBeLessThan(share)
  })

  test("is within 2% of zlib's level 5 on code and on prose", () => {
    for (const file of ['dist/main.cjs', 'docs/keys.md', 'pnpm-lock.yaml']) {
      const bytes = readFileSync(join(checkout, file))
      expect(deflate(bytes).length / deflateRawSync(bytes, { level: 5 }).length, file).toBeLessThan(1.02)
    }
  })
})

describeWith(['unzip', '7zz'], 'inflaters that share no code with zlib', () => {
  test('read what the encoder writes', async () => {
    const inputs = fc.sample(input, { seed: 3, numRuns: 60 })
    const directory = tempDirectory()
    const entries = inputs.map((bytes, index) => memoryFile(`file${index}`, bytes))
    await writeZip(entries, join(directory, 'a.zip'), AUTO)
    expect(run('unzip', ['-tq', 'a.zip'], { cwd: directory })).toContain('No errors')
    expect(run('7zz', ['t', 'a.zip'], { cwd: directory })).toContain('Everything is Ok')
  })
})

describe('the crew', () => {
  const bytes = prose(LARGEST_JOB)

  async function withReadyThread(encoder = used) {
    const crew = new Crew(encoder)
    const before = workers.length
    await crew.deflate({ ...jobOf(bytes), method: 1 })
    const [worker] = workers.slice(before)
    const runs = vi.spyOn(encoder, 'run')
    await vi.waitFor(
      async () => {
        runs.mockClear()
        await crew.deflate({ ...jobOf(bytes.subarray(0, 10_000)), method: 1 })
        expect(runs).not.toHaveBeenCalled()
      },
      { timeout: 60_000 },
    )
    return { crew, worker, runs }
  }

  test('starts no thread for a little work', async () => {
    const before = workers.length
    await new Crew(used).deflate(jobOf(prose(500_000)))
    expect(workers.length).toBe(before)
  })

  test.each(['own', 1])('gives the same bytes from a thread as from the main one, by method %s', async (method) => {
    const job = { bytes, sizes: [0, 10, bytes.length - 10], method, ending: 'ifSmaller' }
    const { crew, runs } = await withReadyThread()
    const answer = await crew.deflate(job)
    expect(runs).not.toHaveBeenCalled()
    const expected = used.run(job, room)
    expect(answer.sizes).toEqual(expected.sizes)
    expect(Buffer.compare(answer.bytes, expected.bytes)).toBe(0)
  })

  test('keeps a thread that started before the encoder was loaded', async () => {
    const encoder = new Encoder()
    const { crew, runs } = await withReadyThread(encoder)
    encoder.load(Buffer.from(code, 'base64'))
    const answer = await crew.deflate(jobOf(bytes))
    expect(inflateRawSync(answer.bytes).equals(bytes)).toBe(true)
    expect(runs).not.toHaveBeenCalled()
  })

  test("never gives a job that fails on a thread the next one's answer", async () => {
    const { crew, runs } = await withReadyThread()
    const failing = crew.deflate({ ...jobOf(bytes.subarray(0, 10_000)), method: 99 })
    const next = crew.deflate(jobOf(bytes))
    expect(runs).not.toHaveBeenCalled()
    await expect(failing).rejects.toThrow('out of range')
    expect(inflateRawSync((await next).bytes).equals(bytes)).toBe(true)
  })

  test('gives each of many jobs of all sizes its own answer', async () => {
    const { crew, runs } = await withReadyThread()
    const source = Buffer.concat([prose(LARGEST_JOB), noise(LARGEST_JOB)])
    const size = fc.oneof(fc.integer({ min: 4096, max: 200_000 }), fc.nat(LARGEST_JOB), fc.constant(LARGEST_JOB))
    const pieces = fc
      .sample(fc.tuple(fc.nat(LARGEST_JOB), size), { seed: 4, numRuns: 120 })
      .map(([start, size]) => source.subarray(start, start + size))
    const answers = await Promise.all(pieces.map((piece) => crew.deflate(jobOf(piece))))
    for (const [index, { bytes }] of answers.entries()) expect(inflateRawSync(bytes).equals(pieces[index])).toBe(true)
    expect(runs.mock.calls.length).toBeLessThan(pieces.length)
  })

  test('does the jobs of a thread that has ended', async () => {
    const { crew, worker, runs } = await withReadyThread()
    void worker.terminate()
    const answer = crew.deflate(jobOf(bytes))
    expect(runs).not.toHaveBeenCalled()
    expect(inflateRawSync((await answer).bytes).equals(bytes)).toBe(true)
    expect(runs).toHaveBeenCalledOnce()
  })
})

test("the CRC is zlib's at every size, and working it out leaves no trace in what is deflated next", () => {
  const data = noise(LARGEST_JOB + 32, 5)
  const text = prose(50_000, 1)
  const expected = deflate(text)
  const sizes = fc.oneof(fc.nat(LARGEST_JOB), around(1, 32_768, 32_768 + 16, LARGEST_JOB))
  fc.assert(
    fc.property(sizes, fc.nat(16), (size, start) => {
      const bytes = data.subarray(start, start + size)
      expect(used.crcOf(bytes)).toBe(crc32(bytes))
      expect(deflate(text).equals(expected)).toBe(true)
    }),
    { seed: 1, numRuns: 200 },
  )
})
