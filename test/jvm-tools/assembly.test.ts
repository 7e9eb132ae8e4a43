import { existsSync } from 'node:fs'
import { beforeAll, expect, it } from 'vitest'
import { buildFile, createProject } from '#support/project.ts'
import { memoryFile, openZip, writeZip } from '../../packages/formats/src/index.ts'

let project: ReturnType<typeof createProject>

function assemble(settings: string, task = 'assembly') {
  const common = `name.set('x'), version.set('1'), appJar.set('app.jar'), dependencyJars.append('old.jar', 'new.jar')`
  project.write({
    'build.config.ts': buildFile(`plugins: [JavaApp, AssemblyPlugin], settings: [${common}, ${settings}]`),
  })
  return project.attempt([task])
}

async function textIn(path: string) {
  const zip = await openZip(project.path('target/assembly/x-assembly-1.jar'))
  const member = zip.find(path)
  const text = member && Buffer.from(await zip.read(member)).toString()
  zip.close()
  return text
}

beforeAll(async () => {
  project = createProject()
  const library = (text: string) =>
    ['org/lib/A.class', 'org/lib/inner/B.class', 'lib.txt'].map((path) => memoryFile(path, text))
  const jars = {
    app: [memoryFile('META-INF/MANIFEST.MF', 'Main-Class: App\n')],
    old: library('old'),
    new: library('new'),
  }
  for (const [name, entries] of Object.entries(jars))
    await writeZip(entries, project.path(`${name}.jar`), { mtime: 0, compression: 'auto' })
})

it('refuses classes that differ, naming both jars and a rule that settles it', async () => {
  const { status, stderr } = assemble('')
  expect(status).toBe(1)
  expect(stderr).toContain('old.jar and new.jar conflict at org/lib/A.class, org/lib/inner/B.class.')
  expect(existsSync(project.path('target/assembly/x-assembly-1.jar'))).toBe(false)

  const settled = assemble(/assemblyMergeStrategy\.append\(.*\)/.exec(stderr)?.[0] ?? '')
  expect(settled.stderr).toContain('old.jar and new.jar differ at lib.txt. The first was taken')
  expect(await textIn('org/lib/inner/B.class')).toBe('old')
})

it('takes functions, later rules and manifest headers, and warns of a glob that matches nothing', async () => {
  const { stderr } =
    assemble(`assemblyManifest.set({ 'Add-Opens': 'java.base/java.lang' }), assemblyMergeStrategy.append(
    { glob: '**', strategy: 'last' },
    { glob: '*.txt', strategy: (copies) => copies.map(({ jar }) => jar).join('+') },
    { glob: 'org.lib.*', strategy: 'discard' })`)
  expect(stderr).toContain('The glob org.lib.* of assemblyMergeStrategy matches nothing')
  expect(await textIn('org/lib/A.class')).toBe('new')
  expect(await textIn('lib.txt')).toBe('old.jar+new.jar')
  expect(await textIn('META-INF/MANIFEST.MF')).toBe(
    'Manifest-Version: 1.0\r\nMain-Class: App\r\nAdd-Opens: java.base/java.lang\r\n\r\n',
  )
})

it('names the strategies when given another', () => {
  expect(assemble(`assemblyMergeStrategy.append({ glob: '**', strategy: 'frist' })`).stderr).toContain(
    'one of first, last, discard',
  )
})

it('is skipped until a jar changes', async () => {
  const rule = `assemblyMergeStrategy.append({ glob: '**', strategy: 'last' })`
  assemble(rule)
  expect(assemble(rule).stderr).toMatch(/assembly.*up to date/)
  await writeZip([memoryFile('lib.txt', 'newer')], project.path('new.jar'), { mtime: 0, compression: 'auto' })
  assemble(rule)
  expect(await textIn('lib.txt')).toBe('newer')
})

it('warns of a header of assemblyManifest that a package, which starts a class, does not apply', () => {
  const settings = `assemblyManifest.set({ 'Add-Opens': 'java.base/java.lang', Vendor: 'x' }), dependencyJars.set([])`
  const staged = (more: string) => {
    const { status, stderr } = assemble(`${settings}, ${more}`, 'stage')
    expect(status, stderr).toBe(0)
    return stderr.match(/The manifest's \S+ has no effect/g)
  }
  expect(staged('shipAssembly.set(true)')).toEqual(["The manifest's Add-Opens has no effect"])
  expect(staged("shipAssembly.set(true), javaOptions.append('--add-opens=java.base/java.lang=ALL-UNNAMED')")).toBeNull()
  expect(staged('shipAssembly.set(false)')).toBeNull()
})
