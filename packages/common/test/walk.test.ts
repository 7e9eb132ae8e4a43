import { symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { walk } from '@lading/common'
import { expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'

test('a walk goes depth first by name, and enters only what it is told to', () => {
  const root = tempDirectory({ 'b/x': '', 'a.txt': '', 'a/z': '', 'B/y': '', 'skipped/w': '' })
  symlinkSync('b', join(root, 'followed'))
  symlinkSync('b', join(root, 'link'))
  const seen = []
  walk(root, ({ relative, dirent }) => {
    seen.push(relative)
    return relative === 'followed' ? join(root, 'b') : dirent.isDirectory() && relative !== 'skipped'
  })
  expect(seen).toEqual(['B', 'B/y', 'a', 'a/z', 'a.txt', 'b', 'b/x', 'followed', 'followed/x', 'link', 'skipped'])
})

test('a directory that cannot be listed is an error, unless that is tolerated', () => {
  const missing = join(tempDirectory(), 'missing')
  expect(() => walk(missing, () => true)).toThrow('ENOENT')
  const empty = []
  walk(missing, () => true, { tolerates: () => true, onDirectory: (_, __, isEmpty) => empty.push(isEmpty) })
  expect(empty).toEqual([true])
})
