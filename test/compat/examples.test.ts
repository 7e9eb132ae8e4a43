import { copyFileSync, cpSync, readdirSync, rmSync } from 'node:fs'
import { isAbsolute, relative } from 'node:path'
import { expect, test } from 'vitest'
import { listFiles, sha256 } from '#support/files.ts'
import { baseLayout, loginEnvironment } from '#support/images.ts'
import { H2, mavenJar } from '#support/maven.ts'
import { describeWith } from '#support/tools.ts'
import { QUICK_JVM } from '../jvm-tools/support.ts'
import { MSITOOLS } from '../windows/support.ts'
import { INTENDED, type IntendedDifference } from './differences.ts'
import { factsOf, READERS } from './facts.ts'
import { type Example, installDependencies, RELEASE, released, releasedExample } from './release.ts'

const LINUX = 'Debian/packageBin Rpm/packageBin'
const EVERY_FORMAT = `all stage dist packageZipTarball ${LINUX} Windows/packageBin Docker/packageBin`
const BASE_IMAGE = 'show Docker/dockerBaseImage'

/** What each example needs beyond the readers, and the command lines whose results are compared. */
const EXAMPLES: Record<string, { tools?: string[]; commands: string[]; prepare?: (example: Example) => void }> = {
  'config-on-classpath': { tools: ['javac'], commands: [`all ${LINUX}`] },
  configurations: { tools: ['javac'], commands: ['all dist Prod/packageBin'] },
  'debian-changelog': { commands: [`all ${LINUX}`] },
  deploy: { commands: ['release', 'deploy -- a=1'] },
  desktop: { tools: ['jpackage', 'objcopy'], commands: ['--set jdkPackagerType=image JDKPackager/packageBin'] },
  docker: { tools: ['javac'], commands: ['all Docker/packageBin Docker/stage', BASE_IMAGE] },
  environments: { tools: ['javac'], commands: ['dist', '--env prod -Dbuild=17 dist'] },
  'fat-jar': { tools: ['mvn'], commands: ['all assembly stage'] },
  gradle: { tools: ['gradle'], commands: ['dist'] },
  h2: {
    tools: ['mvn'],
    commands: ['dist'],
    prepare: (example) => copyFileSync(mavenJar(H2), example.path('h2-2.3.232.jar')),
  },
  'hello-java': { tools: ['javac'], commands: ['all dist Compile/packageBin'] },
  'java-server': { tools: ['mvn', ...MSITOOLS], commands: [EVERY_FORMAT, BASE_IMAGE] },
  jlink: { tools: ['jlink', 'objcopy'], commands: [`--set compression=none all dist ${LINUX}`] },
  'linux-own-layout': { commands: ['Debian/packageBin'] },
  maven: { tools: ['mvn'], commands: ['dist'] },
  'node-cli': { tools: MSITOOLS, commands: [EVERY_FORMAT] },
  'node-express': { tools: MSITOOLS, commands: [EVERY_FORMAT, BASE_IMAGE], prepare: installDependencies },
  plugin: { commands: ['checksum Docs/checksum'] },
  subprojects: { tools: ['javac'], commands: ['dist'] },
  windows: { tools: MSITOOLS, commands: ['Windows/packageBin'] },
}

/** Runs the commands, and describes each package that they print the path of. */
async function resultsOf(directory: string, lading: Example['old'], commands: string[]): Promise<Set<string>> {
  const env = { ...loginEnvironment(), MAVEN_OPTS: `${process.env.MAVEN_OPTS ?? ''} ${QUICK_JVM}` }
  const results = new Set<string>()
  for (const command of commands) {
    // The default base is on a public registry.
    const base = command.includes('Docker/packageBin') ? ['--set', `dockerBaseImage=oci:${await standInBase()}`] : []
    const { status, stdout, stderr } = lading.attempt([...base, ...command.split(' ')], { env })
    expect(status, stderr).toBe(0)
    for (const line of stdout.trim().split('\n').filter(Boolean)) {
      if (!isAbsolute(line)) results.add(`${command}: ${line}`)
      else {
        const facts = await factsOf(line)
        for (const fact of ['is built', ...facts]) results.add(`${relative(directory, line)}: ${fact}`)
      }
    }
  }
  return results
}

let base: Promise<string> | undefined
function standInBase(): Promise<string> {
  base ??= baseLayout({ layers: [{ 'bin/sh': '', 'usr/bin/java': '', 'usr/bin/node': '', 'usr/bin/env': '' }] })
  return base
}

function differences(example: string, before: Set<string>, after: Set<string>): string[] {
  const only = (sign: string, these: Set<string>, others: Set<string>): string[] =>
    [...these].filter((line) => !others.has(line)).map((line) => `${sign} ${example} ${line}`)
  return [...only('-', before, after), ...only('+', after, before)]
}

function judge(example: string, lines: string[], rows: readonly IntendedDifference[]) {
  return {
    unexplained: lines.filter((line) => !rows.some((row) => row.lines.test(line))),
    stale: rows.filter((row) => row.seenIn === example && !lines.some((line) => row.lines.test(line))),
  }
}

for (const [name, { tools = [], commands, prepare }] of Object.entries(EXAMPLES)) {
  describeWith([...RELEASE, ...READERS, ...tools], `the released example ${name}`, () => {
    test('gives the same packages today, but for what differences.ts lists', async () => {
      const [first, second] = [releasedExample(name), releasedExample(name)]
      prepare?.(first)
      cpSync(first.dir, second.dir, { recursive: true, verbatimSymlinks: true })
      const before = await resultsOf(first.dir, first.old, commands)
      const after = await resultsOf(second.dir, second, commands)
      expect(before.size).toBeGreaterThan(3)
      expect(judge(name, differences(name, before, after), INTENDED)).toEqual({ unexplained: [], stale: [] })
    })
  })
}

describeWith([...RELEASE, ...READERS, ...MSITOOLS], 'the comparison', () => {
  test('covers every released example, and each row names one and gives a reason', () => {
    expect(Object.keys(EXAMPLES)).toEqual(readdirSync(released('docs/examples')).sort())
    expect(INTENDED.filter(({ seenIn, reason }) => !(seenIn in EXAMPLES) || reason === '')).toEqual([])
  })

  test('sees a changed mode, owner and field, and a stale row', async () => {
    const example = releasedExample('node-cli')
    const before = await resultsOf(example.dir, example, [EVERY_FORMAT])
    const changes = [
      'mappings=[{"from":"package.json","to":"app/package.json","mode":493,"user":"ops"}]',
      'maintainer=Other<other@example.org>',
    ]
    const after = await resultsOf(example.dir, example, [`--set ${changes.join(' --set ')} ${EVERY_FORMAT}`])
    const rows = [
      /^\+ .*stage: 100755 app\/package.json/,
      /^\+ .*\.zip: -rwxr-xr-x \S+app\/package.json/,
      /^\+ .*\.tgz: -rwxr-xr-x \S+ \S+app\/package.json/,
      /^\+ .*\.deb: -rwxr-xr-x ops\/root \S+app\/package.json/,
      /^\+ .*\.rpm: -rwxr-xr-x ops\/root \S+app\/package.json/,
      /^\+ .*\.deb: Maintainer: Other/,
      /^\+ .*\.msi: Property Manufacturer\|Other/,
      /^\+ .*\.tar: layer \d 755 \S+ \S+app\/package.json/,
      /never seen/,
    ].map((lines) => ({ lines, seenIn: 'node-cli', reason: 'A trial.' }))
    const { stale, unexplained } = judge('node-cli', differences('node-cli', before, after), rows)
    expect(stale).toEqual(rows.slice(-1))
    expect(unexplained).toContainEqual(expect.stringMatching(/^- .*\.deb: Maintainer: Ops/))
  })
})

describeWith([...RELEASE, ...READERS, ...MSITOOLS], 'a target that the release left', () => {
  async function leftBehind() {
    const example = releasedExample('node-cli')
    example.write({ 'bin/dropped.js': '' })
    const sources = listFiles(example.dir)
    await resultsOf(example.dir, example.old, [EVERY_FORMAT, 'Docker/stage', '--set version=0.9.0 dist'])
    example.write({ 'target/notes.txt': "Not Lading's." })
    return { example, kept: [...sources, 'target/notes.txt'].sort() }
  }
  const outsideState = (example: Example) =>
    listFiles(example.dir).filter((path) => !path.startsWith('target/.lading/'))

  test('is cleaned of all that the release wrote, and of nothing else', async () => {
    const { example, kept } = await leftBehind()
    example.lading('clean')
    expect(outsideState(example)).toEqual(kept)
  })

  test('builds what an empty one would, and then cleans', async () => {
    const { example, kept } = await leftBehind()
    rmSync(example.path('bin/dropped.js'))
    const commands = [EVERY_FORMAT, 'Docker/stage']
    const fresh = releasedExample('node-cli')
    expect(await resultsOf(example.dir, example, commands)).toEqual(await resultsOf(fresh.dir, fresh, commands))
    expect(sha256(example.lading('dist'))).toBe(sha256(fresh.lading('dist')))
    example.lading('clean')
    expect(outsideState(example)).toEqual(kept.filter((path) => path !== 'bin/dropped.js'))
  })
})
