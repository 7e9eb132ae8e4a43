import { mkdirSync, renameSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { readText, tempDirectory, writeFiles } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith } from '#support/tools.ts'
import { memoryFile, writeZip } from '../../packages/formats/src/index.ts'
import { addWrapper, type Project, STAND_IN } from './support.ts'

describeWith(['sh', 'cp', 'cat', 'mkdir'], 'when Maven is started again', () => {
  let project: Project
  let root: string
  let canned: string
  let home: string
  let runs: () => string[]

  const goals = (args: string[] = [], env = {}) => {
    const { status, stderr } = project.attempt([...args, 'show', 'appJar'], {
      cwd: root,
      env: { CANNED: canned, HOME: home, ...env },
    })
    expect(status, stderr).toBe(0)
    return runs().map((line) => (line.includes('effective-pom') ? 'describe' : 'build'))
  }
  const touch = (directory: string, file: string) => writeFiles(directory, { [file]: '<project/>' })

  beforeAll(async () => {
    project = createProject({
      'build.config.ts': buildFile(
        `plugins: [JavaApp, MavenPlugin], settings: [mavenModule.set('app'), mavenInputs.append('VERSION')]`,
      ),
      'pom.xml': `<project><parent><relativePath>../corporate</relativePath></parent><artifactId>top</artifactId>
        <version>\${env.BUILD_NUMBER}</version><modules><module>app</module><module>core</module><module>other</module></modules></project>`,
      ...Object.fromEntries(
        ['app', 'core', 'other'].map((id) => [`${id}/pom.xml`, `<project><artifactId>${id}</artifactId></project>`]),
      ),
    })
    runs = addWrapper(project, 'mvnw', STAND_IN)
    const outer = tempDirectory({
      'corporate/pom.xml':
        '<project><parent><groupId>g</groupId><artifactId>base</artifactId><version>1-SNAPSHOT</version><relativePath/></parent></project>',
    })
    root = join(outer, 'my (copy) [2] {a,b}')
    renameSync(project.dir, root)
    mkdirSync(project.dir)

    const module = (
      id: string,
      more = '',
      build = '',
    ) => `<project><groupId>g</groupId><artifactId>${id}</artifactId><version>1</version>${more}
      <build><directory>${root}/${id}/target</directory><finalName>${id}</finalName>${build}</build></project>`
    const needsCore =
      '<dependencies><dependency><groupId>g</groupId><artifactId>core</artifactId></dependency></dependencies>'
    const layout = `<sourceDirectory>${root}/app/code</sourceDirectory>
      <resources><resource><directory>${root}/app</directory><includes><include>NOTICE</include></includes></resource></resources>`
    canned = tempDirectory({
      'effective.xml': `<projects>${module('app', needsCore, layout)}${module('core')}${module('other')}</projects>`,
    })
    home = tempDirectory()
    for (const jar of ['any.jar', 'lib-1-SNAPSHOT.jar'])
      await writeZip([memoryFile('a', 'a')], join(canned, jar), { mtime: 0, compression: 'none' })
    expect(goals()).toEqual(['describe', 'build'])
  })

  it('is not, after changes to tests, packaging, other modules or its own output', () => {
    const files = [
      'README.md',
      'app/README.md',
      'app/src/test/java/T.java',
      'app/src/universal/conf/a',
      'other/src/main/java/O.java',
    ]
    for (const file of [...files, 'app/src/main/web/node_modules/x/index.js', 'app/target/classes/NOTICE'])
      touch(root, file)
    rmSync(join(root, 'app/target/app.jar'))
    expect(goals([], { UNRELATED: '1' })).toEqual([])
  })

  it.each([
    'app/src/main/java/A.java',
    'core/src/main/resources/.hidden',
    'core/src/proto/a.proto',
    'app/code/B.java',
    'app/NOTICE',
  ])('only builds after a change to %s', (file) => {
    touch(root, file)
    expect(goals()).toEqual(['build'])
  })

  it.each(['lib-1-SNAPSHOT.jar', 'lib-1-SNAPSHOT.pom'])('only builds after a change to the library file %s', (file) => {
    touch(canned, file)
    expect(goals()).toEqual(['build'])
  })

  it.each([
    'other/pom.xml',
    '.mvn/maven.config',
    '.mvn/wrapper/maven-wrapper.properties',
    'VERSION',
    'mvnw',
    '../corporate/pom.xml',
  ])('asks and builds after a change to %s', (file) => {
    const isNew = /^\.mvn|VERSION/.test(file)
    writeFiles(root, { [file]: isNew ? '' : `${readText(root, file)}\n` })
    expect(goals()).toEqual(['describe', 'build'])
  })

  it.each(['.m2/settings.xml', '.m2/repository/g/base/1-SNAPSHOT/base-1-SNAPSHOT.pom'])(
    'asks and builds after a change to ~/%s',
    (file) => {
      touch(home, file)
      expect(goals()).toEqual(['describe', 'build'])
    },
  )

  it('asks and builds when a variable that a pom reads changes', () => {
    expect(goals([], { BUILD_NUMBER: '8' })).toEqual(['describe', 'build'])
  })

  it('passes mavenArguments to each run, and runs mavenCommand in place of the wrapper', () => {
    const env = { CANNED: canned, HOME: home }
    project.attempt(['--set', 'mavenArguments=["-Pfast"]', 'show', 'appJar'], { cwd: root, env })
    expect(runs()).toEqual([expect.stringMatching(/ -Pfast$/), expect.stringMatching(/ -Pfast$/)])
    const { stderr } = project.attempt(['--set', 'mavenCommand=false', 'show', 'appJar'], { cwd: root, env })
    expect(stderr).toContain('Maven could not read the build: false exited with code 1.')
    expect(runs()).toEqual([])
  })
})

describeWith(['sh', 'cp', 'cat', 'mkdir'], 'a jar that maven-shade-plugin makes', () => {
  it('is packaged without the libraries in it, which still count as inputs, unless the plugin did not replace it', async () => {
    const project = createProject({
      'build.config.ts': buildFile('plugins: [JavaApp, MavenPlugin]'),
      'pom.xml': '<project/>',
    })
    const canned = tempDirectory({
      'effective.xml': `<project><groupId>g</groupId><artifactId>app</artifactId><version>1</version><build>
        <directory>${project.path('app/target')}</directory><finalName>app</finalName>
        <plugins><plugin><artifactId>maven-shade-plugin</artifactId>
          <executions><execution><goals><goal>shade</goal></goals></execution></executions>
        </plugin></plugins></build></project>`,
    })
    await writeZip([memoryFile('a', 'a')], join(canned, 'any.jar'), { mtime: 0, compression: 'none' })
    const shade = `case "$*" in *' package '*) [ -n "$SKIP" ] || echo plain > app/target/original-app.jar ;; esac`
    const runs = addWrapper(project, 'mvnw', `${STAND_IN}\n${shade}`)
    const classpath = (SKIP: string) => {
      writeFiles(canned, { 'lib-1-SNAPSHOT.jar': SKIP })
      return JSON.parse(
        project.attempt(['show', 'scriptClasspath', '--json'], { env: { CANNED: canned, SKIP } }).stdout,
      )
    }
    expect(classpath('')).toEqual(['g.app-1.jar'])
    expect(classpath('yes')).toEqual(['g.app-1.jar', 'org.example.lib-1-SNAPSHOT.jar'])
    // A shaded jar that is kept would be shaded again, and its old classes would win.
    expect(runs().at(-1)).toContain('-Dmaven.jar.forceCreation=true -Djar.forceCreation=true')
  })
})

describe('without Maven', () => {
  const withoutTools = { env: { PATH: '' } }

  it("takes the user's name and version, also from ThisBuild", () => {
    const project = createProject({
      'build.config.ts': buildFile(
        `plugins: [MavenPlugin, JavaApp], settings: [name.set('mine'), version.in(ThisBuild).set('9')]`,
      ),
    })
    expect(project.attempt(['show', 'Universal/archiveName'], withoutTools).stdout.trim()).toBe('mine-9')
  })

  it('says what is missing', () => {
    const project = createProject({ 'build.config.ts': buildFile('plugins: [JavaApp, MavenPlugin]') })
    expect(project.attempt(['dist'], withoutTools).stderr).toContain('MavenPlugin found no pom.xml')
    project.write({ 'pom.xml': '<project/>' })
    expect(project.attempt(['dist'], withoutTools).stderr).toContain('Install Maven, add its wrapper mvnw')
  })

  it('has an empty classpath while libraryDependencies is empty, and checks coordinates', () => {
    const project = createProject({ 'build.config.ts': buildFile('plugins: [JavaApp]') })
    expect(JSON.parse(project.attempt(['show', 'runtimeClasspath', '--json'], withoutTools).stdout)).toEqual([])
    project.write({
      'build.config.ts': buildFile(`plugins: [JavaApp], settings: [libraryDependencies.append('com.h2database:h2')]`),
    })
    expect(project.attempt(['show', 'runtimeClasspath'], withoutTools).stderr).toContain(
      'expected group:artifact:version',
    )
  })
})
