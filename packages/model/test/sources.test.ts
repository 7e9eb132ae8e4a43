import { symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { withSources } from '../src/packaging/sources.ts'

const lookAt = (file, followSymlinks = true) => withSources((sources) => sources.at(file, followSymlinks))

test('packages that wait together share one look, taken after the last has asked', async () => {
  const file = join(tempDirectory({ a: 'one' }), 'a')
  const first = lookAt(file)
  writeFileSync(file, 'longer')
  const [earlier, later] = await Promise.all([first, lookAt(file)])
  expect(later).toBe(earlier)
  expect(later.size).toBe(6)
})

test('a package that asks later looks again', async () => {
  const file = join(tempDirectory({ a: 'one' }), 'a')
  await Promise.all([lookAt(file), lookAt(file)])
  writeFileSync(file, 'longer')
  expect((await lookAt(file)).size).toBe(6)
})

test('one may follow a link that another keeps, and a third may fail alone', async () => {
  const directory = tempDirectory({ a: 'one' })
  const link = join(directory, 'link')
  symlinkSync('a', link)
  const looks = [lookAt(link), lookAt(join(directory, 'gone')), lookAt(link, false), lookAt(link)]
  const answers = looks.map((look) =>
    look.then(
      ({ isLink }) => isLink,
      ({ message }) => message,
    ),
  )
  expect(await Promise.all(answers)).toEqual([false, expect.stringContaining('gone does not exist'), true, false])
})
