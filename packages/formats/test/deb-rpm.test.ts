import { closeSync, openSync, readdirSync, readFileSync, statSync, writeFileSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { afterEach, expect, test, vi } from 'vitest'
import { sha256, tempDirectory } from '#support/files.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import {
  type DebMetadata,
  type Entry,
  isRpmDependency,
  memoryFile,
  type RpmMetadata,
  withParents,
  writeDeb,
  writeRpm,
} from '../src/index.ts'
import { brokenBooleanRule } from '../src/rpm/index.ts'
import { AUTO, awkwardTree, diskFile, noise, randomTree, treeOf, treeOnDisk, UTF8 } from './support/trees.ts'

const COMMON = { name: 'app', version: '1.0', summary: 'An app', description: 'It runs.' }
const DEB: DebMetadata = {
  ...COMMON,
  architecture: 'all',
  maintainer: 'Ops <ops@example.org>',
  section: 'misc',
  priority: 'optional',
  fields: {},
  controlFiles: {},
}
const RPM: RpmMetadata = {
  ...COMMON,
  epoch: null,
  release: '1',
  architecture: 'noarch',
  license: 'MIT',
  group: 'Applications/System',
  vendor: null,
  packager: null,
  url: null,
  prefix: null,
  relations: {
    requires: [],
    prerequisites: [],
    provides: [],
    conflicts: [],
    obsoletes: [],
    recommends: [],
    suggests: [],
  },
  scripts: {},
  changelog: [],
}

const WRITERS = {
  deb: (entries: readonly Entry[], file: string, options = {}) =>
    writeDeb(entries, file, DEB, { ...AUTO, codec: 'gzip', ...options }),
  rpm: (entries: readonly Entry[], file: string, options = {}) =>
    writeRpm(entries, file, RPM, { ...AUTO, codec: 'gzip', ...options }),
}

async function build(format: keyof typeof WRITERS, entries: readonly Entry[], options = {}) {
  const directory = tempDirectory()
  await WRITERS[format](entries, join(directory, `app.${format}`), options)
  expect(readdirSync(directory)).toEqual([`app.${format}`])
  return join(directory, `app.${format}`)
}

/** Enough for another thread to hash them. */
function largeFiles() {
  const directory = tempDirectory({ a: noise(9_000_000, 1), b: noise(9_000_001, 2), c: 'small' })
  return {
    directory,
    list: () => withParents(['a', 'b', 'c'].map((name) => diskFile(`opt/${name}`, join(directory, name)))),
  }
}

afterEach(() => vi.useRealTimers())

describeWith(['dpkg-deb', 'md5sum'], 'dpkg reads a deb', () => {
  function unpack(deb: string) {
    const [root, control] = [tempDirectory(), tempDirectory()]
    run('dpkg-deb', ['-x', deb, root], UTF8)
    run('dpkg-deb', ['-e', deb, control])
    if (readdirSync(control).includes('md5sums'))
      run('md5sum', ['--strict', '-c', join(control, 'md5sums')], { cwd: root })
    return treeOnDisk(root)
  }

  test.each(['gzip', 'xz', 'zstd'])('of awkward names and sizes, in %s', async (codec) => {
    expect(unpack(await build('deb', awkwardTree, { codec }))).toEqual(treeOf(awkwardTree))
  })

  test('of random trees, and of none', async () => {
    const holds = async (tree) => {
      expect(unpack(await build('deb', tree))).toEqual(treeOf(tree))
    }
    await fc.assert(fc.asyncProperty(randomTree, holds), { seed: 5, numRuns: 8, examples: [[[]]] })
  })

  test('of large files', async () => {
    const entries = largeFiles().list()
    expect(unpack(await build('deb', entries))).toEqual(treeOf(entries))
  })
})

describeWith(['rpm', 'rpm2cpio', 'cpio', 'root'], 'rpm reads an rpm', () => {
  function install(rpm: string) {
    const [root, database] = [tempDirectory(), '/.database']
    expect(run('rpm', ['-Kv', rpm])).toMatch(
      /:\n +Header SHA256 digest: OK\n +Header SHA1 digest: OK\n +Payload SHA256 digest: OK\n +MD5 digest: OK\n$/,
    )
    run('rpm', ['--root', root, '--dbpath', database, '-i', rpm], UTF8)
    expect(run('rpm', ['--root', root, '--dbpath', database, '-V', 'app'], UTF8)).toBe('')
    return treeOnDisk(root).filter((line) => !line.startsWith('.database'))
  }

  // rpm unpacks a file under a name nine bytes longer.
  const tree = withParents([
    ...awkwardTree.filter(({ path }) => !/^n{250}/.test(path)),
    memoryFile('naïve/日本語 ｚ', ''),
  ])

  test.each(['gzip', 'xz', 'zstd'])('of awkward names and sizes, in %s', async (codec) => {
    const rpm = await build('rpm', tree, { codec })
    expect(install(rpm)).toEqual(treeOf(tree))
    const unpacked = tempDirectory()
    run('sh', ['-c', 'rpm2cpio "$0" | cpio -id --quiet', rpm], { cwd: unpacked })
    expect(treeOnDisk(unpacked)).toEqual(treeOf(tree))
  })

  test('of random trees, and of none', async () => {
    const holds = async (tree) => {
      expect(install(await build('rpm', tree))).toEqual(treeOf(tree))
    }
    await fc.assert(fc.asyncProperty(randomTree, holds), { seed: 5, numRuns: 8, examples: [[[]]] })
  })

  test('of large files', async () => {
    const entries = largeFiles().list()
    expect(install(await build('rpm', entries))).toEqual(treeOf(entries))
  })

  test('of a file over 4 GiB', async () => {
    const size = 2 ** 32 + 3
    const sparse = join(tempDirectory(), 'sparse')
    const descriptor = openSync(sparse, 'w')
    writeSync(descriptor, 'end', size - 3)
    closeSync(descriptor)
    const rpm = await build('rpm', [diskFile('huge', sparse), memoryFile('later', 'after it')], { level: 1 })
    expect(run('rpm', ['-qp', '--qf', '%{LONGSIZE}[ %{LONGFILESIZES}]', rpm])).toBe(`${size + 8} ${size} 8`)
    // Leaving the large file out still has rpm read past it.
    const root = tempDirectory()
    run('rpm', ['--root', root, '-i', '--ignoresize', '--excludepath', '/huge', rpm])
    expect(readFileSync(join(root, 'later'), 'utf8')).toBe('after it')
  })

  test('and finds damage to its header or its payload', async () => {
    const rpm = await build('rpm', awkwardTree)
    const sound = readFileSync(rpm)
    for (const at of [sound.indexOf('An app'), sound.length - 100]) {
      writeFileSync(rpm, Buffer.from(sound).fill(sound[at] ^ 1, at, at + 1))
      expect(attempt('rpm', ['-K', rpm]).stdout).toContain('NOT OK')
    }
  })
})

test.each(['deb', 'rpm'] as const)('the cache never shows in the bytes of a %s', async (format) => {
  const { directory, list } = largeFiles()
  const cacheDirectory = tempDirectory()
  // Only files that have lain still for a while are remembered.
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 600_000, shouldAdvanceTime: true })
  const plain = sha256(await build(format, list()))
  expect(sha256(await build(format, list(), { cacheDirectory }))).toBe(plain)
  expect(sha256(await build(format, list(), { cacheDirectory }))).toBe(plain)
  writeFileSync(join(directory, 'b'), noise(9_000_001, 3))
  const changed = sha256(await build(format, list()))
  expect(changed).not.toBe(plain)
  expect(sha256(await build(format, list(), { cacheDirectory }))).toBe(changed)
})

test.each(['deb', 'rpm'] as const)('a file that changes fails the %s, and leaves the last one', async (format) => {
  const { directory, list } = largeFiles()
  const entries = list()
  const file = await build(format, entries)
  const { size } = statSync(file)
  writeFileSync(join(directory, 'b'), noise(9_000_001, 3))
  await expect(WRITERS[format](entries, file)).rejects.toThrow(/changed/)
  expect(readdirSync(join(file, '..'))).toEqual([`app.${format}`])
  expect(statSync(file).size).toBe(size)
})

test('dependencies are checked as rpm would parse them', () => {
  const good = [
    'a',
    'a>=1',
    'a = 1:2.0~rc1-3',
    '/bin/sh',
    'libc.so.6()(64bit)',
    '(a or (b >= 1 with b < 2))',
    '(a if b else c)',
  ]
  const bad = [
    '',
    'a b',
    'a, b',
    'a (>= 1)',
    'a >=',
    'a == 1',
    '(a or b',
    '(a or b and c)',
    '(a>=1 or b)',
    'a\nb',
    '(a | b)',
  ]
  expect([...good, ...bad].filter(isRpmDependency)).toEqual(good)
})

describeWith(['rpmspec'], 'boolean dependencies', () => {
  const { group } = fc.letrec<{ operand: string; group: string }>((tie) => ({
    operand: fc.oneof({ maxDepth: 2 }, fc.constantFrom('a', 'b(c) >= 1'), tie('group')),
    group: fc
      .tuple(
        fc.constantFrom(
          '@',
          '@ and @',
          '@ or @ or @',
          '@ with @',
          '@ without @',
          '@ if @',
          '@ unless @',
          '@ if @ else @',
          '@ unless @ else @',
        ),
        fc.array(tie('operand'), { minLength: 3, maxLength: 3 }),
      )
      .map(([form, operands]) => {
        const left = [...operands]
        return `(${form.replace(/@/g, () => left.pop() ?? '')})`
      }),
  }))

  test.each([
    ['Requires', 'and'],
    ['Conflicts', 'or'],
  ] as const)('in %s are refused exactly when rpmbuild refuses them', (tag, context) => {
    const spec = join(tempDirectory(), 'x.spec')
    const agrees = (text: string) => {
      writeFileSync(spec, `Name: x\nVersion: 1\nRelease: 1\nSummary: x\nLicense: MIT\n${tag}: ${text}\n%description\n`)
      expect(isRpmDependency(text)).toBe(true)
      expect(brokenBooleanRule(text, context) === undefined).toBe(attempt('rpmspec', ['-P', spec]).status === 0)
    }
    fc.assert(fc.property(group, agrees), { seed: 17, numRuns: 150 })
  })
})
