import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError } from '@lading/common'
import fc from 'fast-check'
import { beforeAll, describe, expect, test, vi } from 'vitest'
import { sha256, tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'
import { memoryFile, openZip, writeJar, writeZip, type ZipLimits } from '../src/index.ts'
import { AUTO, directory, noise, prose } from './support/trees.ts'

const small = [directory('d'), memoryFile('d/é.txt', prose(900)), memoryFile('raw', noise(60)), memoryFile('none', '')]
let sample: Buffer

beforeAll(async () => {
  const file = join(tempDirectory(), 'sample.zip')
  await writeZip(small, file, AUTO)
  sample = readFileSync(file)
})

const fileOf = (bytes: Uint8Array | string) => join(tempDirectory({ 'app.jar': bytes }), 'app.jar')

async function readAll(file: string, limits?: Partial<ZipLimits>) {
  const zip = await openZip(file, limits)
  try {
    return await Promise.all(zip.members.map(async (member) => [member.name, Buffer.from(await zip.read(member))]))
  } finally {
    zip.close()
  }
}

const expected = [
  ['d/', Buffer.alloc(0)],
  ['d/é.txt', prose(900)],
  ['raw', noise(60)],
  ['none', Buffer.alloc(0)],
]

describe('openZip', () => {
  test('lists and reads entries in order', async () => {
    expect(await readAll(fileOf(sample))).toEqual(expected)
    const zip = await openZip(fileOf(sample))
    expect(zip.find('d/é.txt')).toMatchObject({ size: 900, method: 8, mode: 0o644, isDirectory: false })
    expect(zip.find('absent')).toBeUndefined()
    zip.close()
  })

  test('looks past a launch script and padding, as Java does', async () => {
    const wrapped = Buffer.concat([Buffer.from('#!/bin/sh\nexec java -jar "$0"\n'), sample, Buffer.alloc(100)])
    expect(await readAll(fileOf(wrapped))).toEqual(expected)
  })

  test('says why a file is not a jar', async () => {
    for (const bytes of ['', '<html>404</html>', sample.subarray(0, -30)]) {
      await expect(openZip(fileOf(bytes))).rejects.toThrow(/app\.jar is not a valid jar or zip: it is cut short/)
    }
    await expect(openZip(tempDirectory())).rejects.toThrow('it is not a regular file')
    await expect(openZip(join(tempDirectory(), 'x.jar'))).rejects.toThrow('x.jar does not exist')
  })

  test('keeps to its limits', async () => {
    const file = fileOf(sample)
    await expect(readAll(file, { entries: 3 })).rejects.toThrow('lists 4 entries, and the limit is 3')
    await expect(readAll(file, { entrySize: 899 })).rejects.toThrow('takes 900 bytes, and the limit is 899')
    await expect(readAll(file, { totalSize: 959 })).rejects.toThrow('inflates to 960 bytes, and the limit is 959')
  })

  test('stops inflating an entry that understates its size', async () => {
    const lying = Buffer.from(sample)
    lying.writeUInt32LE(10, lying.lastIndexOf('d/é.txt') - 46 + 24)
    await expect(readAll(fileOf(lying))).rejects.toThrow('larger than its stated size')
  })

  test('any damage gives a BuildError or the true content, never other bytes or a hang', async () => {
    const file = fileOf('')
    const edit = fc.tuple(fc.nat(sample.length - 1), fc.oneof(fc.constantFrom(0, 255), fc.nat(255)))
    const edits = fc.array(fc.noBias(edit), { minLength: 1, maxLength: 4 })
    let refused = 0
    const property = fc.asyncProperty(edits, fc.option(fc.nat(sample.length), { freq: 2 }), async (edits, length) => {
      const damaged = Buffer.from(sample)
      for (const [at, value] of edits) damaged[at] = value
      writeFileSync(file, damaged.subarray(0, length ?? undefined))
      const outcome = await readAll(file).catch((error) => error)
      if (outcome instanceof BuildError) refused++
      else for (const [, content] of outcome) expect(expected.map(([, bytes]) => bytes)).toContainEqual(content)
    })
    await fc.assert(property, { seed: 9, numRuns: 1000 })
    expect(refused).toBeGreaterThan(500)
  })
})

describeWith(['zip'], 'a zip made by Info-ZIP', () => {
  test.each([[[]], [['-fz']], [['-fd']]])('is read, with flags %j', async (flags) => {
    const cwd = tempDirectory({ a: prose(5000) })
    run('zip', ['-q', ...flags, 'a.zip', 'a'], { cwd })
    expect(await readAll(join(cwd, 'a.zip'))).toEqual([['a', prose(5000)]])
  })

  test('is refused when encrypted', async () => {
    const cwd = tempDirectory({ a: prose(5000) })
    run('zip', ['-q', '-P', 'word', 'a.zip', 'a'], { cwd })
    await expect(readAll(join(cwd, 'a.zip'))).rejects.toThrow('it is encrypted')
  })
})

test('entries copied raw keep their compressed bytes', async () => {
  const source = await openZip(fileOf(sample))
  const file = join(tempDirectory(), 'copy.zip')
  const files = source.members.slice(1).map((member) => source.rawEntry(member))
  await writeZip([directory('d'), ...files], file, { ...AUTO, compression: 'none' })
  source.close()
  expect(readFileSync(file)).toEqual(sample)
})

describe('writeJar', () => {
  test('gives the same bytes in any time zone', async () => {
    const sums = new Set<string>()
    for (const zone of ['Pacific/Auckland', 'America/Los_Angeles']) {
      vi.stubEnv('TZ', zone)
      const file = join(tempDirectory(), 'a.jar')
      await writeJar(small, file, AUTO)
      expect(await readAll(file)).toEqual(expected)
      sums.add(sha256(file))
    }
    vi.unstubAllEnvs()
    expect(sums.size).toBe(1)
  })

  test('refuses a name that archiver would change', async () => {
    const writing = writeJar([memoryFile('c:notes', '')], join(tempDirectory(), 'a.jar'), AUTO)
    await expect(writing).rejects.toThrow('A jar cannot hold the path c:notes')
  })
})

describeWith(['java'], "Java's JarInputStream", () => {
  const LIST = `class List { public static void main(String[] files) throws Exception {
    for (String file : files) try (var in = new java.util.jar.JarInputStream(new java.io.FileInputStream(file))) {
      System.out.print(in.getManifest().getMainAttributes().getValue("Main-Class"));
      while (in.getNextEntry() != null) System.out.print(" " + in.readAllBytes().length);
      System.out.println();
    } } }`

  test('finds the manifest and checks every entry, from both writers and at every compression', async () => {
    const cwd = tempDirectory({ 'List.java': LIST })
    const manifest = memoryFile('META-INF/MANIFEST.MF', 'Manifest-Version: 1.0\r\nMain-Class: App\r\n\r\n')
    const entries = [directory('META-INF'), manifest, memoryFile('A', noise(2_500_000)), ...small]
    const jars: string[] = []
    for (const write of [writeZip, writeJar]) {
      for (const compression of ['auto', 'best', 'none'] as const) {
        jars.push(`${jars.length}.jar`)
        await write(entries, join(cwd, jars[jars.length - 1]), { ...AUTO, compression })
      }
    }
    expect(run('java', ['List.java', ...jars], { cwd })).toBe('App 2500000 0 900 60 0\n'.repeat(6))
  })
})
