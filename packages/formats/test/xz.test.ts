import { readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { sha256, tempDirectory } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import type { WriteOptions } from '../src/entry.ts'
import { decompressXz, memoryFile, memorySink, writeCompressed, writeTarball } from '../src/index.ts'
import { WorkerPool } from '../src/io/workers.ts'
import source from '../src/xz/worker.cjs?raw'
import { AUTO, noise, prose } from './support/trees.ts'

const machine = vi.hoisted(() => ({ cores: 2 }))
vi.mock('node:os', async (original) => ({ ...(await original<object>()), availableParallelism: () => machine.cores }))

/** At level 0. */
const BLOCK = 1024 * 1024
const XZ = { ...AUTO, codec: 'xz', level: 0 } as const
const text = Buffer.from(prose(50_000).toString().repeat(100))

async function compressed(content: Uint8Array, options: Partial<WriteOptions> = {}) {
  const [output, file] = [memorySink(), join(tempDirectory(), 'a.xz')]
  await writeCompressed(output, { ...XZ, ...options }, (sink) => sink.write(content))
  writeFileSync(file, output.bytes())
  return file
}

test('the bytes do not depend on the number of cores, and need no xz on PATH', async () => {
  vi.stubEnv('PATH', '')
  // Enough blocks for one thread to load 7-Zip afresh.
  const content = Buffer.concat([text, text, text, text])
  const sums = new Set<string>()
  for (machine.cores of [1, 7, 2]) sums.add(sha256(await compressed(content)))
  vi.unstubAllEnvs()
  expect(sums.size).toBe(1)
})

test('an abort in mid-stream leaves nothing', async () => {
  const target = tempDirectory()
  const controller = new AbortController()
  const options = { ...XZ, signal: controller.signal, onProgress: () => controller.abort(new Error('stop')) }
  await expect(writeTarball([memoryFile('text', text)], join(target, 'a.txz'), options)).rejects.toThrow('stop')
  expect(readdirSync(target)).toEqual([])
})

test('an abort does not wait for the blocks that are being compressed', async () => {
  const [controller, output] = [new AbortController(), memorySink()]
  const writing = writeCompressed(output, { ...XZ, level: 9, signal: controller.signal }, async (sink) => {
    await sink.write(text)
    setImmediate(() => controller.abort(new Error('stop')))
  })
  await expect(writing).rejects.toThrow('stop')
  expect(output.bytes()).toHaveLength(0)
})

test('a failure of 7-Zip that leaves no file is explained', async () => {
  const { run: send } = WorkerPool.prototype
  const options = { threads: 1, depth: 1 }
  const failing = new WorkerPool({ purpose: 'fail', source, library: '7z-wasm', settings: { command: ['i'] } }, options)
  const spy = vi.spyOn(WorkerPool.prototype, 'run').mockImplementation((bytes) => send.call(failing, bytes))
  onTestFinished(() => {
    spy.mockRestore()
    failing.stop()
  })
  await expect(compressed(text.subarray(0, 99))).rejects.toThrow('Cannot write xz: there is too little memory.')
})

describeWith(['xz'], 'as xz sees it', () => {
  function expectToHold(file: string, content: Uint8Array) {
    run('xz', ['-dk', file])
    expect(readFileSync(file.slice(0, -'.xz'.length)).equals(content)).toBe(true)
  }

  test('it is one stream of blocks that give their sizes, which lets threads share the unpacking', async () => {
    const listing = run('xz', ['--robot', '-lvv', await compressed(text)])
    expect(listing).toMatch(/^file\t1\t5\t.*\tCRC32\t/m)
    expect(listing.match(/^block\t.*\tcu\t/gm)).toHaveLength(5)
  })

  test.each([0, 1, BLOCK, BLOCK + 1])('%i bytes that do not compress come back', async (size) => {
    expectToHold(await compressed(noise(size)), noise(size))
  })

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9])('level %i comes back', async (level) => {
    expectToHold(await compressed(text.subarray(0, 120_000), { level }), text.subarray(0, 120_000))
  })

  test('damage is noticed', async () => {
    const file = await compressed(noise(5000))
    const bytes = readFileSync(file)
    bytes[1000] ^= 1
    writeFileSync(file, bytes)
    expect(attempt('xz', ['-t', file]).stderr).toMatch(/corrupt/)
    expect(await decompressXz(bytes)).toBeUndefined()
    expect(await decompressXz(text.subarray(0, 99))).toBeUndefined()
  })

  test.each(['crc64', 'sha256'])('what it wrote with %s is read', async (check) => {
    const file = join(tempDirectory({ text }), 'text')
    run('xz', ['-0', '-T2', `--check=${check}`, file])
    expect((await decompressXz(readFileSync(`${file}.xz`)))?.equals(text)).toBe(true)
  })
})
