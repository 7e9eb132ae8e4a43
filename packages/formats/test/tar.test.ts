import { createHash, type Hash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import fc from 'fast-check'
import { pack } from 'tar-stream'
import { expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'
import { type Entry, memoryFile, memorySink, type TarOptions, writeTar, writeTarball } from '../src/index.ts'
import { AUTO, awkwardTree, diskFile, MTIME, noise, UTF8 } from './support/trees.ts'

async function tar(entries: readonly Entry[], options: Partial<TarOptions> = {}) {
  const sink = memorySink()
  await writeTar(entries, sink, { mtime: MTIME, ...options })
  return Buffer.from(sink.bytes())
}

const md5 = (bytes: Uint8Array) => createHash('md5').update(bytes).digest('hex')

test('the bytes are pinned', async () => {
  expect(md5(await tar(awkwardTree))).toBe('19a5ad2d78c63b6ed326824a151c5ded')
  expect(md5(await tar(awkwardTree, { format: 'gnu', dotPrefix: true }))).toBe('826563d2b9290cdd04ebc0834c9dfa32')
})

test('headers filled in from a model are those that tar-stream writes for each entry', async () => {
  const name = fc.stringMatching(/^[a-z ]{1,70}$/, { size: 'max' })
  const entry = fc.record({
    path: fc.array(name, { minLength: 1, maxLength: 6 }).map((names) => names.join('/')),
    size: fc.nat(1500),
    mode: fc.constantFrom(0o644, 0o4755),
    user: fc.constantFrom('root', 'app'),
    mtime: fc.constantFrom(MTIME, MTIME + 1),
  })
  const property = fc.asyncProperty(fc.array(entry), async (files) => {
    const packed = pack()
    for (const { path, size, mode, user, mtime } of files) {
      packed.entry({ name: path, mode, uname: user, gname: 'root', mtime: new Date(mtime * 1000) }, Buffer.alloc(size))
    }
    packed.finalize()
    const chunks = []
    for await (const chunk of packed) chunks.push(chunk)
    const entries = files.map((file) => ({ ...memoryFile('', Buffer.alloc(file.size)), ...file }))
    expect(md5(await tar(entries))).toBe(md5(Buffer.concat(chunks)))
  })
  await fc.assert(property, { seed: 1 })
})

test('an archive of nothing is the two closing blocks', async () => {
  const file = join(tempDirectory(), 'empty.tgz')
  await writeTarball([], file, { ...AUTO, codec: 'gzip' })
  expect(gunzipSync(readFileSync(file))).toEqual(Buffer.alloc(1024))
})

test('a first file of many chunks is passed on before the read buffer is reused, and observed in the same pass', async () => {
  const content = noise(1_000_000)
  const entries = [diskFile('big', join(tempDirectory({ big: content }), 'big')), memoryFile('empty', '')]
  const hashes = new Map<string, Hash>()
  const bytes = await tar(entries, { observe: ({ path }) => hashes.set(path, createHash('md5')).get(path) })
  expect(md5(bytes.subarray(512, 512 + content.length))).toBe(md5(content))
  expect([...hashes.values()].map((hash) => hash.digest('hex'))).toEqual([md5(content), md5(Buffer.alloc(0))])
})

test('the GNU format has no PAX record, which dpkg would refuse', async () => {
  const bytes = await tar(awkwardTree, { format: 'gnu' })
  expect(bytes.includes('PaxHeader')).toBe(false)
  expect(bytes.includes('ustar\x0000')).toBe(false)
  expect(bytes.includes('././@LongLink')).toBe(true)
})

test('an owner that the GNU format cannot hold is refused', async () => {
  const owner = { user: 'u'.repeat(33), group: 'g', uid: 0, gid: 0 }
  await expect(tar([memoryFile('a', '')], { format: 'gnu', owner })).rejects.toThrow('The owner of a does not fit')
})

describeWith(['tar'], 'as tar lists it', () => {
  const list = (input: Buffer, ...flags: string[]) =>
    run('tar', ['-tv', '--utc', ...flags], { ...UTF8, input })
      .trim()
      .split('\n')
      .map((line) => line.replace(/ +/g, ' '))

  test('entries have their own owners and modes, under ./ on request', async () => {
    const entries = [{ ...memoryFile('a', 'x', 0o4750), user: 'app', group: 'adm' }, memoryFile('b', '', 0)]
    expect(list(await tar(entries, { dotPrefix: true }))).toEqual([
      'drwxr-xr-x root/root 0 2010-01-01 00:00 ./',
      '-rwsr-x--- app/adm 1 2010-01-01 00:00 ./a',
      '---------- root/root 0 2010-01-01 00:00 ./b',
    ])
  })

  test('large ids, long owner names and a time of 0 are kept', async () => {
    const owner = { user: 'u'.repeat(40), group: 'staff', uid: 1_000_680_000, gid: 262_144 }
    const bytes = await tar([memoryFile('a', '')], { owner, mtime: 0 })
    expect(list(bytes)).toEqual([`-rw-r--r-- ${owner.user}/staff 0 1970-01-01 00:00 a`])
    expect(list(bytes, '--numeric-owner')[0]).toContain(' 1000680000/262144 ')
  })

  test('ids can differ from entry to entry', async () => {
    const owner = ({ path }: Entry) => ({ user: '', group: '', uid: Number(path), gid: 7 })
    const lines = list(await tar([memoryFile('1001', ''), memoryFile('65534', '')], { owner }))
    expect(lines.map((line) => line.split(' ')[1])).toEqual(['1001/7', '65534/7'])
  })
})
