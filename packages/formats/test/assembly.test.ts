import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { type Files, tempDirectory } from '#support/files.ts'
import { type MergeRule, memoryFile, openZip, writeAssembly, writeZip } from '../src/index.ts'

const options = { mtime: 0, compression: 'best' } as const
const MANIFEST = 'META-INF/MANIFEST.MF'
const MULTI_RELEASE = { [MANIFEST]: 'Multi-Release: true\n' }

/** The jars are called a.jar, b.jar and so on. Contents come back as Latin-1. */
async function assemble(contents: Files[], rules: MergeRule[] = []) {
  const directory = tempDirectory()
  const jars = contents.map((_, index) => ({ name: `${'abc'[index]}.jar`, path: join(directory, `${index}.jar`) }))
  for (const [index, { path }] of jars.entries()) {
    const entries = Object.entries(contents[index]).map(([name, content]) => memoryFile(name, content))
    await writeZip(entries, path, { ...options, level: 1 })
  }
  const output = join(directory, 'all.jar')
  const report = await writeAssembly({ jars, mainClass: 'App', manifest: {}, rules }, output, options)
  const files: Record<string, string> = {}
  const names: string[] = []
  if (report.conflicts.length === 0) {
    const zip = await openZip(output)
    for (const member of zip.members) {
      names.push(member.name)
      if (!member.isDirectory) files[member.name] = Buffer.from(await zip.read(member)).toString('latin1')
    }
    zip.close()
  }
  const { [MANIFEST]: manifest, ...rest } = files
  return { ...report, manifest, files: rest, names, jars, output }
}

async function merged(path: string, copies: (string | Uint8Array)[], rules: MergeRule[] = []) {
  const { files } = await assemble(
    copies.map((copy) => ({ [path]: copy })),
    rules,
  )
  return files[path]
}

describe('the merged jar', () => {
  it('starts with its manifest, and has an entry for each directory', async () => {
    const { names } = await assemble([{ 'org/b/B.class': 'b', '../outside': 'x' }, { 'A.class': 'a' }])
    expect(names).toEqual(['META-INF/', MANIFEST, 'A.class', 'org/', 'org/b/', 'org/b/B.class'])
  })

  it('holds the compressed bytes of the original', async () => {
    const text = Array.from({ length: 5000 }, (_, index) => `line ${(index * index) % 977}`).join('\n')
    const { jars, output } = await assemble([{ text }])
    const [before, after] = await Promise.all(
      [jars[0].path, output].map(async (file) => {
        const zip = await openZip(file)
        const [raw] = await Promise.all(
          zip.members.filter(({ name }) => name === 'text').map((member) => zip.readRaw(member)),
        )
        zip.close()
        return raw
      }),
    )
    expect(before.length).toBeLessThan(text.length / 2)
    expect(after).toEqual(before)
  })

  it("keeps the first jar's headers, but for those that describe that jar alone", async () => {
    const own = 'Main-Class: Old\nClass-Path: x.jar\nImplementation-Version: 2\n\nName: A.class\nSHA-256-Digest: x\n'
    const { manifest } = await assemble([{ [MANIFEST]: own }, { 'meta-inf/manifest.mf': 'Other: 1\n' }])
    expect(manifest).toBe('Manifest-Version: 1.0\r\nImplementation-Version: 2\r\nMain-Class: App\r\n\r\n')
  })

  it('drops signatures and module descriptors', async () => {
    const dropped = [
      'META-INF/A.SF',
      'META-INF/a.rsa',
      'META-INF/A.DSA',
      'META-INF/A.EC',
      'META-INF/INDEX.LIST',
      'module-info.class',
      'META-INF/versions/9/module-info.class',
    ]
    const { files } = await assemble([
      { ...MULTI_RELEASE, 'keys/A.RSA': 'kept', ...Object.fromEntries(dropped.map((path) => [path, 'x'])) },
    ])
    expect(files).toEqual({ 'keys/A.RSA': 'kept' })
  })

  it('keeps every licence that differs', async () => {
    const { files, shadowed } = await assemble([
      { 'META-INF/LICENSE.txt': 'MIT', NOTICE: '1' },
      { 'META-INF/LICENSE.txt': 'BSD', NOTICE: '1' },
      { NOTICE: '2' },
    ])
    expect(files).toEqual({
      'META-INF/LICENSE.txt': 'MIT',
      'META-INF/LICENSE_b.txt': 'BSD',
      NOTICE: '1',
      NOTICE_c: '2',
    })
    expect(shadowed).toEqual([])
  })

  it('can be unpacked anywhere, since licences and files make way for directories', async () => {
    const jars = [
      { 'META-INF/LICENSE': '1', data: 'd' },
      { 'META-INF/license/x.txt': '2', 'data/y': 'y' },
      { 'META-INF/license': '3' },
    ] as Files[]
    const { files, displaced } = await assemble(jars)
    expect(files).toEqual({
      'META-INF/LICENSE_a': '1',
      'META-INF/license/x.txt': '2',
      'META-INF/license_c': '3',
      data_a: 'd',
      'data/y': 'y',
    })
    expect(displaced).toEqual([{ from: 'data', to: 'data_a' }])
    expect((await assemble(jars, [{ glob: 'data', strategy: 'first' }])).files.data).toBe('d')
  })

  it('is multi-release if any jar is, without waking the versions of a jar that is not', async () => {
    const { manifest, files } = await assemble([
      { 'META-INF/versions/11/A.class': 'asleep' },
      { ...MULTI_RELEASE, 'META-INF/versions/11/B.class': 'b' },
    ])
    expect(manifest).toContain('Multi-Release: true')
    expect(files).toEqual({ 'META-INF/versions/11/B.class': 'b' })
  })

  it('leaves out the versions of a class that lost', async () => {
    const jars = [
      { 'A.class': 'a' },
      { ...MULTI_RELEASE, 'A.class': 'b', 'META-INF/versions/11/A.class': 'b11' },
    ] as Files[]
    expect((await assemble(jars, [{ glob: 'A.class', strategy: 'first' }])).files).toEqual({ 'A.class': 'a' })
  })
})

describe('copies of one path', () => {
  it('conflict when they are classes that differ, even if they look like a licence', async () => {
    const { conflicts } = await assemble([
      { 'License.class': '1', 'Same.class': 's' },
      { 'Same.class': 's' },
      { 'License.class': '2' },
    ])
    expect(conflicts).toEqual([{ jars: ['a.jar', 'c.jar'], paths: ['License.class'] }])
  })

  it('give way to the first when they are resources, and that is reported', async () => {
    const { files, shadowed } = await assemble([{ 'logback.xml': 'app' }, { 'logback.xml': 'library' }])
    expect(files).toEqual({ 'logback.xml': 'app' })
    expect(shadowed).toEqual([{ jars: ['a.jar', 'b.jar'], paths: ['logback.xml'] }])
  })

  it.each([
    ['META-INF/services/x.Y', ['\ufeffa.A # first\r\nb.B', '# licence\n\nb.B\nc.C\n'], 'a.A\nb.B\nc.C\n'],
    ['META-INF/spring/x.AutoConfiguration.imports', ['a.A', 'b.B'], 'a.A\nb.B\n'],
    ['META-INF/spring.handlers', ['http\\://a=A\\', 'http\\://b=B'], 'http\\://a=A\\\n\nhttp\\://b=B\n'],
    [
      'META-INF/spring.factories',
      ['# c \\\nk=\\\r\n  a.A,\\\r\n  b.B\r\nempty=', '! c\nk : b.B, c.C\nj d.D\\'],
      'k=a.A,b.B,c.C\nempty=\nj=d.D\n',
    ],
    [
      'META-INF/services/org.codehaus.groovy.runtime.ExtensionModule',
      ['moduleName=a\nextensionClasses=A', 'moduleName=b\nextensionClasses=B'],
      'moduleName=a\nextensionClasses=A,B\n',
    ],
    [
      'reference.conf',
      ['x = app', '# {\n{ x { y = 1 } } // }'],
      '# From b.jar\n# {\n x { y = 1 }  // }\n# From a.jar\nx = app\n',
    ],
    [
      'data_readers.cljc',
      ['{a/x #?(:clj a :cljs b)}', '; c\n{#_c b/y b, a/x other}'],
      '{\n a/x #?(:clj a :cljs b)\n b/y b\n}\n',
    ],
    ['META-INF/BenchmarkList', ['a\nb', 'b\nc'], 'a\nb\nc\n'],
    ['META-INF/hk2-locator/default', ['[A]\nscope=S', '[B]'], '[A]\nscope=S\n\n[B]\n\n'],
    [
      'META-INF/microprofile-config.properties',
      ['a=1\nb=1', 'config_ordinal=200\na = 2'],
      'config_ordinal=200\na=2\nb=1\n',
    ],
    ['log4j2.component.properties', ['a=1', 'a=2\nb=2'], 'a=1\nb=2\n'],
    [
      'META-INF/plexus/components.xml',
      [
        '<component-set><!-- <components> --><components><a/></components></component-set>',
        '<component-set><components/></component-set>',
        '<component-set><components><b/></components></component-set>',
      ],
      '<component-set><!-- <components> --><components><a/><b/></components></component-set>\n',
    ],
    [
      'META-INF/extensions.xml',
      ['<?xml version="1.0"?><!DOCTYPE p><p v="1"><a/></p>', '<p xmlns:x="u"><x:b/></p>'],
      '<?xml version="1.0"?><!DOCTYPE p><p v="1" xmlns:x="u"><a/><x:b/></p>\n',
    ],
  ])('are merged at %s', async (path, copies, expected) => {
    expect(await merged(path, copies)).toBe(expected)
  })

  it("are merged for Log4j's plugin cache, where the first plugin with a key wins", async () => {
    const path = 'META-INF/org/apache/logging/log4j/core/config/plugins/Log4j2Plugins.dat'
    const plugin = (key: string, type: string) => `\0\x01${key}\0\x01${type}\0\x01n\x01\0`
    const cache = (...plugins: string[]) =>
      `\0\0\0\x01\0\x04core\0\0\0${String.fromCharCode(plugins.length)}${plugins.join('')}`
    const copies = [cache(plugin('a', 'A')), cache(plugin('a', 'X'), plugin('b', 'B'))]
    expect(await merged(path, copies)).toBe(cache(plugin('a', 'A'), plugin('b', 'B')))
    await expect(merged(path, [copies[0], copies[1].slice(0, -1)])).rejects.toThrow(
      "Log4j's plugin cache in b.jar is cut short",
    )
  })

  it.each([
    ['first', 'x\ny'],
    ['last', 'y\nz'],
    ['discard', undefined],
    ['concat', 'x\ny\ny\nz\n'],
    ['filterDistinctLines', 'x\ny\nz\n'],
    [() => null, undefined],
  ] as const)('follow the rule %s', async (strategy, expected) => {
    expect(await merged('.list', ['x\ny', 'y\nz'], [{ glob: '*', strategy }])).toBe(expected)
  })

  it('conflict under deduplicate if they differ, and under singleOrError in any case', async () => {
    const jars = [
      { same: 's', other: '1' },
      { same: 's', other: '2' },
    ]
    const pathsUnder = async (strategy: MergeRule['strategy']) =>
      (await assemble(jars, [{ glob: '*', strategy }])).conflicts[0].paths
    expect(await pathsUnder('deduplicate')).toEqual(['other'])
    expect(await pathsUnder('singleOrError')).toEqual(['other', 'same'])
  })

  it('are still merged or dropped under a catch-all that picks one, but not under a rule that names them', async () => {
    const jars = ['a', 'b'].map((text) => ({ 'META-INF/services/S': text, 'META-INF/A.SF': text, 'A.class': text }))
    expect((await assemble(jars, [{ glob: '**', strategy: 'first' }])).files).toEqual({
      'A.class': 'a',
      'META-INF/services/S': 'a\nb\n',
    })
    expect(await merged('META-INF/services/S', ['a', 'b'], [{ glob: 'META-INF/services/S', strategy: 'last' }])).toBe(
      'b',
    )
  })
})
