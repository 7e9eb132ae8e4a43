import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { listFiles, sha256, tempDirectory } from '#support/files.ts'
import { describeWith, run } from '#support/tools.ts'
import { type Entry, memoryFile, withParents } from '../src/entry.ts'
import { writeAtomically } from '../src/io/index.ts'
import { CompoundFile } from '../src/msi/compound-file.ts'
import { Database } from '../src/msi/database.ts'
import { fileVersionOf } from '../src/msi/file-version.ts'
import { streamName, tableStreams } from '../src/msi/table-streams.ts'
import { parseWixDocument, productElements, serializeWix, wixDocument, wixId, writeMsi } from '../src/wix/index.ts'
import { preprocess } from '../src/wix/preprocessor.ts'
import { sidOf } from '../src/wix/service.ts'
import { AUTO, noise, prose, randomTree, UTF8 } from './support/trees.ts'

const PRODUCT = {
  ...{ schema: 3, wixMajorVersion: 3, architecture: 'x64', language: 1033, installerVersion: 500, homepage: null },
  ...{ productCode: '11111111-1111-1111-1111-111111111111', upgradeCode: '21111111-1111-1111-1111-111111111111' },
  ...{ version: '1.0.0', title: 'a', manufacturer: 'b', description: 'c', comments: 'd' },
  ...{ installFolder: 'app', installScope: 'perMachine' },
} as const

async function msiOf(entries: readonly Entry[], options = {}) {
  const home = tempDirectory()
  const content = { features: [], keptFiles: [], service: null, icon: null, license: null, dialogs: false }
  const elements = productElements(PRODUCT, { ...content, entries, compression: 'auto' })
  writeFileSync(join(home, 'a.wxs'), await serializeWix(wixDocument(PRODUCT, elements)))
  await writeMsi(join(home, 'a.msi'), {
    ...{ toolset: null, signCommand: null, candleOptions: [], lightOptions: [], wixBuildOptions: [] },
    ...{ sources: [join(home, 'a.wxs')], entries, architecture: 'x64', options: { ...AUTO, ...options } },
    ...{ stageDirectory: join(home, 'stage'), readsStage: false, baseDirectory: home, scratchDirectory: home },
    reads: async () => {},
    warn: expect.unreachable,
    exec: expect.unreachable,
  })
  return join(home, 'a.msi')
}

/** Reads a compound file by the letter of [MS-CFB], which Wine and libmsi do not hold it to. */
function strictStreams(file: Buffer) {
  const [END, FAT, DIFAT, NONE] = [0xfffffffe, 0xfffffffd, 0xfffffffc, 0xffffffff]
  const words = (bytes: Buffer) => Array.from({ length: bytes.length / 4 }, (_, at) => bytes.readUInt32LE(at * 4))
  const sector = (number: number) => file.subarray((number + 1) * 512, (number + 2) * 512)
  const [fatCount, directoryStart, , , miniStart, miniCount, difatStart, difatCount] = words(file.subarray(44, 76))
  const [listed, difat] = [words(file.subarray(76, 512)), []]
  for (let at = difatStart; at !== END; at = listed.pop()) listed.push(...words(sector(difat[difat.push(at) - 1])))
  const fatSectors = listed.filter((number) => number !== NONE)
  const fat = fatSectors.flatMap((number) => words(sector(number)))
  expect([fatSectors.length, difat.length]).toEqual([fatCount, difatCount])
  expect([...fatSectors.filter((at) => fat[at] !== FAT), ...difat.filter((at) => fat[at] !== DIFAT)]).toEqual([])

  let used = fatCount + difatCount
  const chain = (table: number[], start: number) => {
    const numbers = []
    for (let at = start; at !== END; at = table[at]) if (numbers.push(at) > table.length) throw new Error('A loop.')
    if (table === fat) used += numbers.length
    return numbers
  }
  const large = (start: number) => Buffer.concat(chain(fat, start).map(sector))
  const [directory, miniFat] = [large(directoryStart), words(large(miniStart))]
  const mini = large(directory.readUInt32LE(116))
  expect(miniFat.length).toBe(miniCount * 128)

  const streams = new Map<string, Buffer>()
  const blackHeight = (id: number, isBelowRed: boolean): number => {
    if (id === NONE) return 0
    const entry = directory.subarray(id * 128)
    const [isRed, start, size] = [entry[67] === 0, entry.readUInt32LE(116), entry.readUInt32LE(120)]
    const left = blackHeight(entry.readUInt32LE(68), isRed)
    const pieces =
      size < 4096 ? chain(miniFat, start).map((at) => mini.subarray(at * 64, at * 64 + 64)) : [large(start)]
    const [bytes, unit] = [Buffer.concat(pieces), size < 4096 ? 64 : 512]
    streams.set(entry.toString('utf16le', 0, entry.readUInt16LE(64) - 2), bytes.subarray(0, size))
    const right = blackHeight(entry.readUInt32LE(72), isRed)
    expect([isRed && isBelowRed, right, bytes.length]).toEqual([false, left, Math.ceil(size / unit) * unit])
    return left + Number(!isRed)
  }
  blackHeight(directory.readUInt32LE(76), true)
  const order = [...streams.keys()].map((name) => String(name.length).padStart(2) + name.toUpperCase())
  expect(order).toEqual(order.toSorted())
  expect([used, fat.filter((next) => next !== NONE).length]).toEqual([file.length / 512 - 1, used])
  return streams
}

test('a compound file holds any streams, at the edges of its sectors and past the FAT of its header', async () => {
  const size = fc.oneof(fc.constantFrom(0, 1, 63, 64, 65, 511, 512, 4095, 4096, 4097), fc.nat(70_000))
  const streams = fc.uniqueArray(fc.tuple(fc.stringMatching(/^[a-zA-Z_]{1,31}$/), size), {
    selector: ([name]) => name.toUpperCase(),
    maxLength: 40,
    size: 'max',
  })
  const sizes = [109 * 128 - 110, 109 * 128 - 109, 237 * 128].map((sectors) => [[['a', sectors * 512]]])
  await fc.assert(
    fc.asyncProperty(streams, async (given) => {
      const path = join(tempDirectory(), 'file')
      await writeAtomically(path, async (output) => {
        const file = await CompoundFile.begin(output)
        for (const [name, length] of given) await file.add(name, noise(length, length))
        await file.end(new Uint8Array(16))
      })
      const read = strictStreams(readFileSync(path))
      expect(given.filter(([name, length]) => !read.get(name)?.equals(noise(length, length)))).toEqual([])
      expect(read.size).toBe(given.length)
    }),
    { seed: 1, numRuns: 40, examples: sizes },
  )
})

describeWith(['msiextract', 'msiinfo', 'cabextract', '7zz'], 'an MSI', () => {
  const differing = (entries: readonly Entry[], folder: string, nameOf = (path: string) => path) => {
    const files = entries.filter((entry) => entry.type === 'file')
    expect(listFiles(folder)).toEqual(files.map(({ path }) => nameOf(path)).sort())
    return files.flatMap(({ path, content }) =>
      readFileSync(join(folder, nameOf(path))).equals(content.bytes) ? [] : path,
    )
  }
  const cabinetOf = (msi: string, name: string) => {
    const cabinet = join(tempDirectory(), name)
    run('sh', ['-c', 'msiinfo extract "$0" "$1" >"$2"', msi, name, cabinet])
    return cabinet
  }

  test('of any tree gives it back to msiextract, cabextract and 7-Zip', async () => {
    const edges = withParents([
      ...[0, 1, 2, 3, 32_767, 32_768, 32_769].map((size) => memoryFile(`size/${size}`, noise(size))),
      memoryFile('one run', prose(32 * 32_768)),
      memoryFile('mixed', Buffer.concat([noise(1_500_000), prose(300_000), noise(700_000, 1), Buffer.alloc(99_999)])),
    ])
    const compressions = ['auto', 'best', 'none']
    const examples = [...compressions.map((how) => [edges, how]), [[memoryFile('empty', '')], 'auto']]
    const tree = randomTree.map((entries) => entries.filter(({ type }) => type !== 'symlink'))
    await fc.assert(
      fc.asyncProperty(tree, fc.constantFrom(...compressions), async (entries, compression) => {
        fc.pre(entries.some(({ type }) => type === 'file'))
        const msi = await msiOf(entries, { compression })
        strictStreams(readFileSync(msi))
        const [installed, byCabextract, by7zip] = [tempDirectory(), tempDirectory(), tempDirectory()]
        run('msiextract', ['-C', installed, msi], UTF8)
        run('cabextract', ['-d', byCabextract, cabinetOf(msi, 'files.cab')])
        run('7zz', ['x', `-o${by7zip}`, cabinetOf(msi, 'files.cab')])
        run('7zz', ['t', '-tcompound', msi])
        expect(differing(entries, installed, (path) => `app/${path}`)).toEqual([])
        for (const folder of [byCabextract, by7zip]) expect(differing(entries, folder, wixId)).toEqual([])
      }),
      { seed: 1, numRuns: 20, examples },
    )
  })

  test('has the same bytes from an empty cache, a full one and none', async () => {
    const entries = [0, 1, 2].map((seed) => memoryFile(`f${seed}`, prose(900_000, seed)))
    const cached = { cacheDirectory: tempDirectory() }
    const digests = [await msiOf(entries), await msiOf(entries, cached), await msiOf(entries, cached)].map(sha256)
    expect(new Set(digests).size).toBe(1)
    expect(listFiles(cached.cacheDirectory)).not.toEqual([])
  })

  test('of 70,000 files has two cabinets, and stays within the components that Windows allows', async () => {
    const names = Array.from(
      { length: 70_000 },
      (_, index) => `lib/${index % 2000}/${index}.${index < 9 ? 'dll' : 'js'}`,
    )
    const msi = await msiOf(withParents(names.map((name) => memoryFile(name, name))))
    const rows = (table: string) => run('msiinfo', ['export', msi, table]).trim().split('\r\n').slice(3)
    expect(rows('Media').map((row) => row.split('\t').slice(0, 4).join())).toEqual([
      '1,65535,,#cab1.cab',
      '2,70000,,#more2.cab',
    ])
    expect(rows('Component')).toHaveLength(2000 + 9 + 1)
    const [id, , , , , , , sequence] =
      rows('File')
        .find((row) => row.includes('\t69999.js\t'))
        ?.split('\t') ?? []
    expect(run('cabextract', ['-t', cabinetOf(msi, 'cab1.cab')]).match(/ OK /g)).toHaveLength(65_535)
    const cabinet = cabinetOf(msi, Number(sequence) > 65_535 ? 'more2.cab' : 'cab1.cab')
    expect(run('cabextract', ['-p', '-F', id, cabinet])).toBe('lib/1999/69999.js')
  })
})

// As in the MSIs that Windows writes. No reader but Windows looks at the bit.
test.each([
  ['65001', 'é', 1, [2, 0x8001]],
  ['932', '注文', 2, [4, 0x8002]],
  ['1252', 'é', 1, [1, 1]],
  ['65001', 'common', 40_000, [6, 0x7fff]],
])(
  'in the code page %s, the string pool marks %s only if a character has several bytes',
  (codepage, Text, uses, words) => {
    const database = new Database()
    for (let Key = 0; Key < uses; Key++) database.add('UIText', { Key: `k${Key}`, Text })
    const pool = tableStreams(database, codepage).get(`\u4840${streamName('_StringPool')}`) as Buffer
    const entries = Array.from({ length: pool.length / 4 - 1 }, (_, at) =>
      [4, 6].map((by) => pool.readUInt16LE(at * 4 + by)),
    )
    expect(entries.filter(([, count]) => count >= 0x7fff || count === words[1]).at(-1)).toEqual(words)
    expect(entries.filter(([, count]) => count & 0x8000)).toHaveLength(words[1] >> 15)
  },
)

test('a damaged program has no version, and is no failure', () => {
  const header = Buffer.alloc(0x44)
  header.write('MZ')
  header.writeUInt32LE(0x40, 0x3c)
  header.write('PE', 0x40)
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 600, size: 'max' }), (rest) => {
      expect(fileVersionOf(memoryFile('a.exe', Buffer.concat([header, rest])))).toBeUndefined()
    }),
    { seed: 1, numRuns: 50 },
  )
})

test("a service's SID is the one that Windows gives it", () => {
  expect(sidOf('TrustedInstaller')).toBe('S-1-5-80-956008885-3418522649-1831038044-1853292631-2271478464')
})

describe('the preprocessor', () => {
  const expanded = async (xml: string) => {
    const root = await parseWixDocument(`<Wix>${xml}</Wix>`, 'a.wxs')
    const host = {
      defines: ['N=2', 'S=Text', 'BARE'],
      system: {},
      include: expect.unreachable,
      warn: expect.unreachable,
    }
    return preprocess(root, 'a.wxs', host).children.join('')
  }

  test.each([
    ['$(var.N) = 2 and not ($(var.S) != "Text")', 'a'],
    ['$(var.N) >= 10 or $(var.S) ~= text', 'a'],
    ['1 or 0 and 0', 'a'],
    ['$(var.BARE) AND $(var.MISSING)', 'b'],
    ['$(var.N) < 2', 'b'],
  ])('judges %s', async (condition, branch) => {
    expect(await expanded(`<?if ${condition}?>a<?elseif 1?>b<?else?>c<?endif?>`)).toBe(branch)
  })

  test('expands only the branches that it takes', async () => {
    const xml =
      '<?ifdef var.X?><?if 1?>$(var.X)<?else?>no<?endif?><?else?><?define Y = "$(S)$$"?>$(var.Y)(a)!!(loc.b)<?endif?>'
    expect(await expanded(xml)).toBe('Text$(a)!(loc.b)')
  })

  test.each([
    ['$(var.X)', '$(var.X) is not defined'],
    ['<?undef N?>$(var.N)', '$(var.N) is not defined'],
    ['<?if 1 = ?><?endif?>', 'cannot be read'],
    ['<?if 1?>', 'has no <?endif?>'],
    ['<?else?>', 'has no <?if?>'],
    ['<?error Too old?>', 'a.wxs: Too old'],
    ['<?foreach A in a;b?>', 'does not know <?foreach?>'],
  ])('refuses %s', (xml, message) => expect(expanded(xml)).rejects.toThrow(message))
})
