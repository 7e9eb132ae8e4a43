import { existsSync, readdirSync, rmSync, truncateSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { type Files, readText, sha256, tempDirectory, writeFiles } from '#support/files.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { memoryFile, writeZip } from '../../packages/formats/src/index.ts'
import { addWrapper, STAND_IN } from './support.ts'

const UNTUNED = { MAVEN_OPTS: '', JAVA_TOOL_OPTIONS: undefined }

/** A project that is the home directory too. `before` is sh that its wrapper runs first. */
async function standInProject(files: Files = {}, before = '', plugins = '') {
  const project = createProject({
    'build.config.ts': buildFile('plugins: [JavaApp, MavenPlugin]'),
    'pom.xml': '<project/>',
    ...files,
  })
  const canned = tempDirectory({
    'effective.xml': `<project><groupId>g</groupId><artifactId>app</artifactId><build>
      <directory>${project.path('app/target')}</directory><finalName>app</finalName>${plugins}</build></project>`,
  })
  await writeZip([memoryFile('a', 'a')], join(canned, 'any.jar'), { mtime: 0, compression: 'none' })
  addWrapper(project, 'mvnw', `echo "$MAVEN_OPTS" >> "$CANNED/options"\n${before}\n${STAND_IN}`)
  let edits = 0
  /** Builds after an edit, and gives MAVEN_OPTS in each run. */
  function build(env: Record<string, string> = {}, expectedStatus = 0) {
    project.write({ 'app/src/main/resources/edit.txt': `${++edits}` })
    writeFiles(canned, { options: '' })
    const { status, stderr } = project.attempt(['show', 'appJar'], {
      env: { CANNED: canned, HOME: project.dir, ...UNTUNED, ...env },
    })
    expect(status, stderr).toBe(expectedStatus)
    return readText(canned, 'options').split('\n').slice(0, -1)
  }
  return { project, build, folder: join(project.cache, 'maven-classes') }
}

describeWith(['sh', 'cp', 'cat', 'mkdir', 'java'], "the options of Maven's JVM", () => {
  const SHORT = expect.stringMatching(/^-XX:TieredStopAtLevel=1 .*-XX:\+UseSerialGC/)

  async function optionsWith(files: Files, env: Record<string, string> = {}, before = '', plugins = '') {
    return (await standInProject(files, before, plugins)).build(env)
  }

  it("are those for a short run, in front of the user's", async () => {
    const options = await optionsWith({ '.mvn/jvm.config': '-Xss4m' }, { MAVEN_OPTS: '-Xmx1g' })
    expect(options).toEqual([SHORT, SHORT])
    expect(options[1]).toMatch(/ -Xmx1g$/)
  })

  it('keep the optimising compiler for a plugin that may compute much, and Java takes both kinds', async () => {
    const plugins =
      '<plugins><plugin><artifactId>cyclonedx-maven-plugin</artifactId><executions><execution/></executions></plugin></plugins>'
    expect(await optionsWith({}, {}, 'java $MAVEN_OPTS -version || exit 1', plugins)).toEqual([
      SHORT,
      expect.stringMatching(/^-XX:Tier4InvocationThreshold=/),
    ])
  })

  it('keep the optimising compiler for more than a little Java', async () => {
    const [, build] = await optionsWith({ 'app/src/main/java/A.java': 'x'.repeat(300_001) })
    expect(build).toMatch(/^-XX:Tier4InvocationThreshold=/)
  })

  it('are left alone for the build of much source code, of which tests are no part', async () => {
    const large = 'x'.repeat(2_000_001)
    expect(await optionsWith({ 'app/src/main/java/A.java': large })).toEqual([SHORT, ''])
    expect(await optionsWith({ 'app/src/test/java/A.java': large })).toEqual([SHORT, SHORT])
  })

  it('are left alone for far less Kotlin than Java, since that compiles slowly', async () => {
    const source = 'x'.repeat(100_001)
    expect(await optionsWith({ 'app/src/main/kotlin/A.kt': source })).toEqual([SHORT, ''])
    expect(await optionsWith({ 'app/src/main/java/A.java': source })).toEqual([SHORT, SHORT])
  })

  it('ask for huge pages only where Linux gives them to a program that asks', async () => {
    const setting = '/sys/kernel/mm/transparent_hugepage/enabled'
    const mustAsk = existsSync(setting) && readText(setting).includes('[madvise]')
    const [options] = await optionsWith({})
    expect(options.includes('-XX:+UseTransparentHugePages')).toBe(mustAsk)
  })

  it.each<[Files, Record<string, string>]>([
    [{}, { MAVEN_OPTS: '-XX:+UseG1GC' }],
    [{}, { JAVA_TOOL_OPTIONS: '-XX:TieredStopAtLevel=4' }],
    [{ '.mvn/jvm.config': '-XX:+UseParallelGC' }, {}],
    [{ '.mvn/jvm.config': '@more-options' }, {}],
    [{ '.mavenrc': '[ -z "$MAVEN_OPTS" ] && MAVEN_OPTS=-Xmx8g' }, {}],
  ])('are left as the user has them in %j %j', async (files, env) => {
    expect(await optionsWith(files, env)).toEqual(Array(2).fill(env.MAVEN_OPTS ?? ''))
  })

  it('are dropped if Java refuses them beside those of a script that Lading does not see', async () => {
    const files = { 'hidden.sh': 'java $MAVEN_OPTS -XX:+UseG1GC -version' }
    expect(await optionsWith(files, {}, 'sh hidden.sh || exit 1')).toEqual([SHORT, '', SHORT, ''])
  })
})

describeWith(['sh', 'cp', 'mkdir'], "the archive of Maven's classes", () => {
  const MAKES = expect.stringContaining('-XX:ArchiveClassesAtExit=')
  const USES = expect.stringContaining('-XX:SharedArchiveFile=')
  const WITHOUT = expect.not.stringContaining('Archive')
  /** Writes the archive, or fails as Java or as Maven. */
  const JAVA = `case \${JAVA_FAILS:-}$MAVEN_OPTS in always* | yes*Archive*) exit 1 ;; esac
    for word in $MAVEN_OPTS; do case $word in *AtExit=*) echo classes > "\${word#*=}" ;; esac; done
    [ -z "\${MAVEN_FAILS:-}" ] || { echo '[ERROR] It does not compile.'; exit 1; }`
  const archivesIn = (folder: string) => readdirSync(folder).filter((name) => name.endsWith('.jsa'))

  async function builtOnce() {
    const built = await standInProject({}, JAVA)
    expect(built.build()).toEqual([WITHOUT, WITHOUT])
    return built
  }

  it('is made by the first rebuild, serves every later run, and is made again when damaged', async () => {
    const { project, build, folder } = await builtOnce()
    expect([build(), build()]).toEqual([[MAKES], [USES]])
    project.write({ 'pom.xml': '<project></project>' })
    expect(build()).toEqual([USES, USES])
    truncateSync(join(folder, archivesIn(folder)[0]), 3)
    expect([build(), build()]).toEqual([[MAKES], [USES]])
  })

  it('is never made by clean builds, in a path that MAVEN_OPTS cannot hold, or where the cache is no folder', async () => {
    const { project, build } = await builtOnce()
    rmSync(project.path('app/target'), { recursive: true })
    expect(build()).toEqual([WITHOUT])
    expect(build({ LADING_CACHE_DIR: join(project.cache, 'a b') })).toEqual([WITHOUT])
    expect(build({ LADING_CACHE_DIR: project.path('pom.xml') })).toEqual([WITHOUT])
  })

  it('is given up once Java has failed to make it, or failed with it', async () => {
    const fails = { JAVA_FAILS: 'yes' }
    const making = await builtOnce()
    expect([making.build(fails), making.build()]).toEqual([[MAKES, WITHOUT], [WITHOUT]])
    const using = await builtOnce()
    expect([using.build(), using.build(fails), using.build()]).toEqual([[MAKES], [USES, WITHOUT], [WITHOUT]])
    expect(archivesIn(using.folder)).toEqual([])
  })

  it('is made and kept when the build fails, which is not run twice', async () => {
    const { build } = await builtOnce()
    const failing = () => build({ MAVEN_FAILS: 'yes' }, 1)
    expect([failing(), failing(), build()]).toEqual([[MAKES], [USES], [USES]])
  })

  it('is not blamed when Java fails without it too', async () => {
    const { build } = await builtOnce()
    const failing = () => build({ JAVA_FAILS: 'always' }, 1)
    expect([failing(), build(), failing(), build()]).toEqual([[MAKES, WITHOUT], [MAKES], [USES, WITHOUT], [USES]])
  })

  describeWith(['root', 'mount', 'umount'], 'on a small disk', () => {
    it('waits until there is room', async () => {
      const { project, build } = await builtOnce()
      run('mount', ['-t', 'tmpfs', '-o', 'size=12m', 'tmpfs', project.cache])
      try {
        expect(build()).toEqual([WITHOUT])
        run('mount', ['-o', 'remount,size=1g', project.cache])
        expect(build()).toEqual([MAKES])
      } finally {
        run('umount', [project.cache])
      }
    })
  })

  it('is one of four at most, which each last thirty days', async () => {
    const { build, folder } = await builtOnce()
    const others = [...'abcd'].map((digit) => `${digit.repeat(32)}.jsa`)
    writeFiles(folder, Object.fromEntries([...others, 'foreign.txt'].map((name) => [name, 'x'])))
    expect(build()).toEqual([WITHOUT])
    const past = new Date(Date.now() - 31 * 24 * 3600 * 1000)
    for (const name of [others[0], 'foreign.txt']) utimesSync(join(folder, name), past, past)
    expect([build(), build()]).toEqual([[MAKES], [USES]])
    expect([others[0], others[1], 'foreign.txt'].map((name) => existsSync(join(folder, name)))).toEqual([
      false,
      true,
      true,
    ])
    for (const name of readdirSync(folder)) utimesSync(join(folder, name), past, past)
    expect(build()).toEqual([MAKES])
  })
})

describeWith(['mvn', 'java'], 'real Maven', () => {
  it('takes its classes from the archive, and builds the same bytes', () => {
    const project = copyExample('maven')
    const main = 'app/src/main/java/org/example/app/Main.java'
    const [source, log] = [readText(project.dir, main), join(tempDirectory(), 'classes.log')]
    const runs = [1, 2, 3].map((edit) => {
      project.write({ [main]: `${source}// ${edit}\n` })
      const env = { ...UNTUNED, MAVEN_OPTS: `-Xlog:class+load:file=${log}` }
      const { status, stdout, stderr } = project.attempt(['dist'], { env })
      expect(status, stderr).toBe(0)
      return { digest: sha256(stdout.trim()), isKept: /MavenCli source: shared objects file/.test(readText(log)) }
    })
    expect(runs).toEqual([false, false, true].map((isKept) => ({ digest: runs[0].digest, isKept })))
  })
})
