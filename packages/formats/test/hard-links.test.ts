import { linkSync, statSync, utimesSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { isSettled } from '../src/entry.ts'
import { memoryFile, readContent, stampOf } from '../src/index.ts'

/** A file that was listed a second before its latest change. */
function listedEarlier() {
  const file = join(tempDirectory({ a: 'one' }), 'a')
  utimesSync(file, 1000, 1000)
  const stats = statSync(file)
  const stamp = stampOf({ ...stats, ctimeMs: stats.ctimeMs - 1000 })
  return { file, read: () => readContent({ ...memoryFile('a', 'one'), content: { kind: 'disk', file, stamp } }) }
}

test('a file that gains a hard link during the build, as under pnpm, is packaged until it is edited', async () => {
  const { file, read } = listedEarlier()
  linkSync(file, `${file}.link`)
  expect(String(await read())).toBe('one')
  writeFileSync(`${file}.link`, 'two')
  await expect(read()).rejects.toThrow('changed while')
})

test('for a file with one name, the change time alone tells of an edit', async () => {
  await expect(listedEarlier().read()).rejects.toThrow('changed while')
})

test.each([0, -5e12, 1_700_000_000_000.25, 4e12])(
  'a stamp settles by its change time, with the mtime %d',
  (mtimeMs) => {
    const stamp = stampOf({ size: 1, ino: 2, mtimeMs, ctimeMs: 1_700_000_000_000.25 })
    expect([1999, 2001].map((later) => isSettled(stamp, 1_700_000_000_000 + later))).toEqual([false, true])
  },
)
