import { spawnSync } from 'node:child_process'
import { hash } from 'node:crypto'
import { once } from 'node:events'
import { appendFileSync, readdirSync, rmSync, truncateSync, utimesSync, writeFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { spareMemoryFor, stopSparingMemory } from '@lading/common'
import { describe, expect, test } from 'vitest'
import { readText, tempDirectory } from '#support/files.ts'
import { describeWith } from '#support/tools.ts'
import { DigestTable } from '../src/digests/digest-table.ts'
import { digestOfStream } from '../src/digests/stream-digest.ts'
import { ContentReader, impliedDirectory, memoryFile, memorySink, readContent, writeAtomically } from '../src/index.ts'
import { startThread, THREAD_LIMITS } from '../src/io/threads.ts'
import { WorkerPool } from '../src/io/workers.ts'
import { diskFile, noise } from './support/trees.ts'

describe('writeAtomically', () => {
  test('makes the parents, appends and patches', async () => {
    const file = join(tempDirectory(), 'new/é'.padEnd(250, 'x'))
    const size = await writeAtomically(file, async (output) => {
      await output.write(Buffer.from('????'))
      await output.write(Buffer.alloc(300_000, '.'))
      await output.write(Buffer.from('?'))
      output.patch(0, Buffer.from('head'))
      output.patch(300_004, Buffer.from('!'))
      return output.position
    })
    expect([size, readText(file)]).toEqual([300_005, `head${'.'.repeat(300_000)}!`])
  })

  test('a failure or an abort leaves the old file and nothing else', async () => {
    const directory = tempDirectory({ out: 'old' })
    const file = join(directory, 'out')
    await expect(writeAtomically(file, () => Promise.reject(new Error('boom')))).rejects.toThrow('boom')
    const signal = AbortSignal.abort(new Error('stop'))
    await expect(writeAtomically(file, (output) => output.write(noise(9)), { signal })).rejects.toThrow('stop')
    expect([readdirSync(directory), readText(file)]).toEqual([['out'], 'old'])
  })

  test('sweeps the temporaries of dead builds, even of one that had our pid, and no others', async () => {
    const dead = spawnSync(process.execPath, ['-v']).pid
    const kept = [`.a.${process.ppid}.abcd1234.tmp`, '.notes.tmp']
    const names = [...kept, `.a.${dead}.abcd1234.tmp`, `.a.${process.pid}.abcd1234.tmp`]
    const directory = tempDirectory(Object.fromEntries(names.map((name) => [name, ''])))
    await writeAtomically(join(directory, 'outer'), () => writeAtomically(join(directory, 'inner'), async () => {}))
    expect(readdirSync(directory).sort()).toEqual([...kept, 'inner', 'outer'])
  })

  test('says what is in the way', async () => {
    const directory = tempDirectory({ 'taken/file': '' })
    const write = (path: string) => writeAtomically(join(directory, path), async () => {})
    await expect(write('taken')).rejects.toMatchObject({ name: 'BuildError' })
    await expect(write('taken/file/out')).rejects.toThrow(/^Cannot write .*out: another file is in the way/)
  })
})

describe('ContentReader', () => {
  const changes: [string, (file: string) => void][] = [
    ['grows', (file) => appendFileSync(file, 'more')],
    ['shrinks', (file) => truncateSync(file, 10)],
    ['is removed', (file) => rmSync(file)],
    ['is rewritten at the same size', (file) => writeFileSync(file, noise(600_000, 1))],
  ]

  function listed() {
    const file = join(tempDirectory({ source: noise(600_000) }), 'source')
    utimesSync(file, 1000, 1000)
    return { file, entry: diskFile('source', file) }
  }

  test.each(changes)('refuses a file that %s before it is read', async (_, change) => {
    const { file, entry } = listed()
    change(file)
    await expect(readContent(entry)).rejects.toThrow(/source (changed|vanished) while the package was being built/)
  })

  test.each(changes)('refuses a file that %s while it is read', async (_, change) => {
    const { file, entry } = listed()
    const pending = [change]
    const copying = new ContentReader([entry]).copy(entry, { write: async () => pending.pop()?.(file) })
    await expect(copying).rejects.toThrow(/source (changed|was removed or replaced) while/)
  })

  test('progress ends at the total', async () => {
    const entries = [listed().entry, memoryFile('b', 'abc')]
    const reports: number[][] = []
    const reader = new ContentReader(entries, { onProgress: (done, total) => reports.push([done, total]) })
    for (const entry of entries) await reader.copy(entry, memorySink())
    expect(reports.at(-1)).toEqual([600_003, 600_003])
  })
})

test.each([0, 5, 2 ** 20, 9 * 2 ** 20 + 7])('a thread hashes %i bytes as they are written', async (size) => {
  const bytes = noise(size)
  const digest = await digestOfStream('md5', 2 ** 30, async (observer) => {
    for (let at = 0; at < size; at += 700_000) await observer.update(bytes.subarray(at, at + 700_000))
  })
  expect(digest).toBe(hash('md5', bytes))
})

test('streams that share a thread keep their own digests, and one that fails leaves the others whole', async () => {
  const streams = Array.from({ length: 2 * availableParallelism() + 2 }, (_, index) => ({
    algorithm: index % 2 ? 'md5' : 'sha256',
    bytes: noise(3 * 2 ** 20 + index),
  }))
  const digests = streams.map(({ algorithm, bytes }, index) =>
    digestOfStream(algorithm, 2 ** 30, async (observer) => {
      for (let at = 0; at < bytes.length; at += 700_000) await observer.update(bytes.subarray(at, at + 700_000))
      if (index === 0) throw new Error('cut short')
    }).catch((error) => error.message),
  )
  const expected = streams.map(({ algorithm, bytes }) => hash(algorithm, bytes))
  expect(await Promise.all(digests)).toEqual(expected.with(0, 'cut short'))
})

test('a table of digests finds each file in any order, and one that is listed twice', () => {
  const files = ['a', 'b', 'c', 'd', 'e'].map((name) => memoryFile(name, name))
  const directory = impliedDirectory('dir')
  const table = new DigestTable([directory, ...files, files[0]], 16)
  for (const at of [3, 1, 4]) table.set(files[at], hash('md5', files[at].path))
  expect([directory, files[2], memoryFile('b', 'b')].map((entry) => table.get(entry))).toEqual(Array(3).fill(undefined))
  const missing = []
  for (const file of table.missing()) {
    missing.push(file.path)
    table.set(file, hash('md5', file.path))
  }
  expect(missing).toEqual(['a', 'c', 'a'])
  for (const at of [0, 4, 0, 2, 1, 3]) expect(table.get(files[at])).toBe(hash('md5', files[at].path))
})

test('a thread that ends fails its jobs', async () => {
  const script = { purpose: 'work', source: 'process.exit(3)', settings: {} }
  const pool = new WorkerPool(script, { threads: 1, depth: 1 })
  await expect(pool.run(new Uint8Array(1))).rejects.toThrow('Cannot work: a thread ended with code 3.')
})

describeWith(['prlimit'], 'under ulimit -v', () => {
  test('a thread starts within 100 MB', () => {
    const script = `
      const used = /VmSize:\\s*(\\d+)/.exec(fs.readFileSync('/proc/self/status', 'utf8'))[1] * 1024
      child_process.execFileSync('prlimit', ['--pid=' + process.pid, '--as=' + (used + 100e6)])
      new worker_threads.Worker('console.log("started")', { eval: true, resourceLimits: ${JSON.stringify(THREAD_LIMITS)} })`
    // glibc would take addresses for each thread too, though it does without when they are refused.
    const env = { ...process.env, MALLOC_ARENA_MAX: '1' }
    const { status, stdout } = spawnSync(process.execPath, ['-e', script], { env, encoding: 'utf8' })
    expect([status, stdout]).toEqual([0, 'started\n'])
  })
})

test('while memory is spared, a thread has started by the time that it is handed over', async () => {
  spareMemoryFor(1_000_000)
  const sign = new Int32Array(new SharedArrayBuffer(4))
  const source = "require('node:worker_threads').workerData.sign[0] = 7 // A comment may end it."
  const worker = startThread(source, { workerData: { sign } })
  const seen = Atomics.load(sign, 0)
  stopSparingMemory()
  expect([seen, await once(worker, 'exit')]).toEqual([7, [0]])
})
