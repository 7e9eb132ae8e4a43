import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { crc32, gunzipSync } from 'node:zlib'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { listFiles, sha256, tempDirectory } from '#support/files.ts'
import { joinChecksums } from '../src/deflate/checksum.ts'
import { gzipSink, memorySink, type TarballOptions, type WriteOptions, writeTarball, writeZip } from '../src/index.ts'
import { BlobCache, cacheKey } from '../src/io/cache.ts'
import { AUTO, diskFile, noise, prose } from './support/trees.ts'

const calls = vi.hoisted(() => ({ deflatedBytes: 0, opened: 0 }))
vi.mock('../src/deflate/method.ts', async (original) => {
  const method = await original<typeof import('../src/deflate/method.ts')>()
  const deflate: typeof method.deflate = (job) => {
    // Headers alone are too short to be cached.
    if (job.bytes.length >= 8192) calls.deflatedBytes += job.bytes.length
    return method.deflate(job)
  }
  return { ...method, deflate }
})
vi.mock('node:fs', async (original) => {
  const fs = await original<typeof import('node:fs')>()
  const openSync: typeof fs.openSync = (...args) => {
    calls.opened++
    return fs.openSync(...args)
  }
  return { ...fs, openSync }
})
afterEach(() => vi.useRealTimers())

async function gzip(chunks: Uint8Array[], options: Partial<WriteOptions> = {}) {
  const output = memorySink()
  const sink = await gzipSink(output, { ...AUTO, ...options })
  for (const chunk of chunks) await sink.write(chunk)
  await sink.end()
  expect(gunzipSync(output.bytes()).equals(Buffer.concat(chunks))).toBe(true)
  return Buffer.from(output.bytes())
}

describe('compression', () => {
  // High entropy, yet it repeats: only an attempt to deflate it would find that out.
  const repeating = Buffer.concat(Array(50).fill(noise(20_011)))

  test('auto stores what looks compressed, and deflates the rest', async () => {
    expect((await gzip([repeating])).length).toBeGreaterThan(repeating.length)
    expect((await gzip([noise(500_000), prose(500_000)])).length).toBeLessThan(820_000)
  })

  test('best deflates everything; none and level 0, nothing', async () => {
    expect((await gzip([repeating], { compression: 'best' })).length).toBeLessThan(50_000)
    for (const options of [{ compression: 'none' }, { level: 0 }] as const) {
      expect((await gzip([Buffer.alloc(100_000)], options)).length).toBeGreaterThan(100_000)
    }
  })

  test('how the input is split into writes makes no difference', async () => {
    const bytes = Buffer.concat([prose(2_200_000), noise(2_200_000)])
    const split = [bytes.subarray(0, 1), Buffer.alloc(0), bytes.subarray(1, 3_000_001), bytes.subarray(3_000_001)]
    expect((await gzip(split)).equals(await gzip([bytes]))).toBe(true)
  })

  test('joined checksums are those of the joined bytes', () => {
    const of = (bytes: Uint8Array) => ({ crc: crc32(bytes), size: bytes.length })
    const bytes = fc.tuple(fc.nat(100_000), fc.nat()).map(([size, seed]) => noise(size, seed))
    const property = fc.property(bytes, bytes, (first, second) => {
      expect(joinChecksums(of(first), of(second))).toEqual(of(Buffer.concat([first, second])))
    })
    fc.assert(property, { seed: 1 })
  })
})

describe('several formats at once', () => {
  const LARGE = 3_000_000
  const files = { a: prose(900), large: prose(LARGE), mixed: Buffer.concat([noise(200_000), prose(65_536)]), z: '' }

  function writers(source: string) {
    const entries = listFiles(source).map((name) => diskFile(name, join(source, name)))
    const writing = (write: (file: string) => Promise<void>) => async () => {
      const file = join(tempDirectory(), 'archive')
      await write(file)
      return sha256(file)
    }
    return [
      writing((file) => writeZip(entries, file, AUTO)),
      writing((file) => writeTarball(entries, file, { ...AUTO, codec: 'gzip' })),
      writing((file) => writeTarball(entries.slice(1), file, { ...AUTO, codec: 'gzip', format: 'gnu' })),
      writing((file) => writeTarball(entries, file, { ...AUTO, codec: 'gzip', level: 1 })),
    ]
  }

  test('deflate a large file once for each level, and each has the bytes that it has alone', async () => {
    const all = writers(tempDirectory(files))
    const alone = []
    calls.deflatedBytes = 0
    for (const write of all) alone.push(await write())
    expect(Math.floor(calls.deflatedBytes / LARGE)).toBe(4)
    calls.deflatedBytes = 0
    expect(await Promise.all(all.map((write) => write()))).toEqual(alone)
    expect(Math.floor(calls.deflatedBytes / LARGE)).toBe(2)
  })

  test('read a small file about once, and never give one for another', async () => {
    const many = Array.from({ length: 400 }, (_, at) => [`file${at}`, prose(50_000 + at, at)])
    const all = writers(tempDirectory(Object.fromEntries(many))).slice(0, 3)
    const alone = []
    for (const write of all) alone.push(await write())
    calls.opened = 0
    expect(await Promise.all(all.map((write) => write()))).toEqual(alone)
    expect(calls.opened).toBeLessThan(2 * many.length)
  })

  test('all fail when a file that they share has changed', async () => {
    const source = tempDirectory(files)
    const all = writers(source)
    writeFileSync(join(source, 'large'), prose(LARGE + 1, 2))
    const outcomes = await Promise.allSettled(all.map((write) => write()))
    for (const { reason } of outcomes) expect(reason.message).toMatch(/large changed while/)
  })
})

describe('the cache of runs', () => {
  const TOTAL = 120 * 50_000

  function setUp() {
    const files = Object.fromEntries(Array.from({ length: 120 }, (_, at) => [`file${at}`, prose(50_000, at)]))
    const [source, cacheDirectory] = [tempDirectory(files), tempDirectory()]
    const list = () => listFiles(source).map((name) => diskFile(name, join(source, name)))
    async function build(options: Partial<TarballOptions> = {}, entries = list()) {
      const file = join(tempDirectory(), 'a.tgz')
      calls.deflatedBytes = 0
      await writeTarball(entries, file, { ...AUTO, level: 1, codec: 'gzip', cacheDirectory, ...options })
      return { sum: sha256(file), deflated: calls.deflatedBytes }
    }
    const clean = async (options = {}) => (await build({ ...options, cacheDirectory: undefined })).sum
    return { source, cacheDirectory, list, build, clean }
  }
  const aMinuteLater = () => vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 60_000 })

  test('a second build compresses nothing, and a changed or added file only its neighbourhood', async () => {
    const { source, build, clean } = setUp()
    const cold = await build()
    expect(cold.deflated).toBeGreaterThan(TOTAL)
    expect(cold.sum).toBe(await clean())
    expect(await build()).toEqual({ sum: cold.sum, deflated: 0 })
    for (const name of ['file1', 'file0-new']) {
      writeFileSync(join(source, name), prose(777))
      const changed = await build()
      expect(changed.deflated).toBeLessThan(TOTAL / 2)
      expect(changed.sum).toBe(await clean())
    }
  })

  test('settled files are not even read again, but fresh ones are', async () => {
    const { source, list, build } = setUp()
    aMinuteLater()
    const entries = list()
    const { sum } = await build()
    rmSync(source, { recursive: true })
    expect((await build({}, entries)).sum).toBe(sum)
    vi.useFakeTimers({ toFake: ['Date'], now: 0 })
    await expect(build({}, entries)).rejects.toThrow('vanished')
  })

  test('what an observer found comes back from the cache, and an observer without findings sees every file', async () => {
    const { list, build } = setUp()
    aMinuteLater()
    const entries = list()
    async function observed(kind?: string) {
      const [read, restored] = [[], []]
      const findings = kind && {
        kind,
        findingOf: ({ path }) => `of ${path}`,
        restore: (...pair) => restored.push(pair),
      }
      await build({ observe: (entry) => void read.push(entry), findings }, entries)
      return { read, restored }
    }
    for (const kind of [undefined, undefined, 'md5', 'sha256']) {
      expect(await observed(kind)).toEqual({ read: entries, restored: [] })
    }
    expect(await observed('md5')).toEqual({ read: [], restored: entries.map((entry) => [entry, `of ${entry.path}`]) })
  })

  test('an edit that keeps the size and the modification time is seen', async () => {
    const { source, build, clean } = setUp()
    aMinuteLater()
    const file = join(source, 'file7')
    utimesSync(file, 1000, 1000)
    const before = await build()
    writeFileSync(file, prose(50_000, 999))
    utimesSync(file, 1000, 1000)
    const after = await build()
    expect(after.sum).not.toBe(before.sum)
    expect(after.sum).toBe(await clean())
  })

  test('no option is answered with the bytes of another', async () => {
    const { list, build } = setUp()
    aMinuteLater()
    const entries = list().slice(0, 8)
    const owner = { user: 'app', group: 'app', uid: 1, gid: 1 }
    const variants = [{}, { mtime: 5 }, { level: 2 }, { compression: 'none' }, { format: 'gnu' }, { dotPrefix: true }]
    for (const options of [...variants, { owner }, { owner: { ...owner, gid: 2 } }]) {
      const { sum } = await build({ ...options, cacheDirectory: undefined }, entries)
      expect((await build(options, entries)).sum).toBe(sum)
    }
    const modes = entries.map((entry) => ({ ...entry, mode: 0o600 }))
    expect((await build({}, modes)).sum).toBe((await build({ cacheDirectory: undefined }, modes)).sum)
  })

  test('damage of any kind is a miss, and is repaired', async () => {
    const { cacheDirectory, build } = setUp()
    aMinuteLater()
    const { sum } = await build()
    const [salt, ...files] = listFiles(cacheDirectory)
      .map((name) => join(cacheDirectory, name))
      .sort()
      .reverse()
    const contents = files.map((file) => readFileSync(file))
    const damages = [
      (file, at) => writeFileSync(file, contents[at].with(-9, contents[at].at(-9) ^ 1)),
      (file, at) => writeFileSync(file, contents[at].subarray(0, -1)),
      (file, at) => writeFileSync(file, contents[(at + 1) % contents.length]),
      (file) => writeFileSync(file, ''),
      (file) => [rmSync(file), mkdirSync(file)],
    ]
    for (const damage of damages) {
      files.forEach(damage)
      expect((await build()).sum).toBe(sum)
    }
    expect(await build()).toEqual({ sum, deflated: 0 })
    for (const damage of damages.slice(0, -1)) {
      damage(salt, 0)
      expect((await build()).sum).toBe(sum)
    }
    expect(await build()).toEqual({ sum, deflated: 0 })
  })

  test('two caches know the same runs by different keys, so nobody outside can foresee them', async () => {
    const { build } = setUp()
    const keysIn = async (cacheDirectory) => {
      await build({ cacheDirectory })
      return readdirSync(join(cacheDirectory, 'blobs')).filter((name) => name !== 'salt')
    }
    const [first, second] = [await keysIn(tempDirectory()), await keysIn(tempDirectory())]
    expect(first.length).toBeGreaterThan(0)
    expect(first.filter((key) => second.includes(key))).toEqual([])
  })

  test('it leaves the folders of others alone, whatever their names', async () => {
    const { build, clean } = setUp()
    const cacheDirectory = tempDirectory({ 'salt/top.sls': 'one', 'blobs/salt/top.sls': 'two' })
    expect((await build({ cacheDirectory })).sum).toBe(await clean())
    const kept = listFiles(cacheDirectory).filter((name) => name.endsWith('.sls'))
    expect(kept).toEqual(['blobs/salt/top.sls', 'salt/top.sls'])
    expect(readdirSync(cacheDirectory).sort()).toEqual(['blobs', 'salt'])
  })

  test('a cache that cannot be written does not stop the build', async () => {
    const { source, build, clean } = setUp()
    expect((await build({ cacheDirectory: join(source, 'file0') })).sum).toBe(await clean())
  })

  test('it serves zips too', async () => {
    const directory = tempDirectory({ big: prose(3_000_000) })
    const options = { ...AUTO, cacheDirectory: tempDirectory() }
    const entries = [diskFile('big', join(directory, 'big'))]
    await writeZip(entries, join(directory, 'cold.zip'), options)
    calls.deflatedBytes = 0
    await writeZip(entries, join(directory, 'warm.zip'), options)
    expect(calls.deflatedBytes).toBe(0)
    expect(sha256(join(directory, 'warm.zip'))).toBe(sha256(join(directory, 'cold.zip')))
  })

  test('it stays under its limit by dropping what was used longest ago', async () => {
    const directory = tempDirectory()
    const cache = new BlobCache(directory, 3500)
    const keys = ['a', 'b', 'c', 'd'].map((name) => cacheKey('test', name))
    for (const [at, key] of keys.entries()) {
      if (at === 3) cache.get(keys[0])
      await cache.put(key, noise(1000, at))
      if (at < 3) utimesSync(join(directory, 'blobs', key), at, at)
    }
    cache.trim()
    expect(keys.map((key) => cache.get(key) !== undefined)).toEqual([true, false, true, true])
    const sizes = readdirSync(join(directory, 'blobs')).map((name) => statSync(join(directory, 'blobs', name)).size)
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThanOrEqual(3500)
  })
})
