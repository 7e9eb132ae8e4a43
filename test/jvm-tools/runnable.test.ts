import { mkdirSync, readFileSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { listFiles, readText, tempDirectory } from '#support/files.ts'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { addMavenWrapper, addWrapper, type Project, show } from './support.ts'

const COMPILER = '<maven.compiler.source>17</maven.compiler.source><maven.compiler.target>17</maven.compiler.target>'
const plugin = (group: string, artifact: string, version: string, rest: string) =>
  `<plugin><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version>${rest}</plugin>`
const execution = (phase: string, goal: string, configuration = '') =>
  `<executions><execution><phase>${phase}</phase><goals><goal>${goal}</goal></goals><configuration>${configuration}</configuration></execution></executions>`

/** The layers of the project's image, each as its digest and its files, and the command that the image runs. */
function imageOf(project: Project) {
  const directory = tempDirectory()
  run('tar', ['-xf', project.lading('--set', 'dockerBaseImage=scratch', 'Docker/packageBin'), '-C', directory])
  const [{ Config, Layers }] = JSON.parse(readText(directory, 'manifest.json'))
  const root = join(directory, 'root')
  mkdirSync(root)
  const layers = Layers.map((blob: string) => ({
    blob,
    size: readFileSync(join(directory, blob)).length,
    files: run('tar', ['-xvf', join(directory, blob), '-C', root]),
  }))
  const { Entrypoint, Cmd = [] } = JSON.parse(readText(directory, Config)).config
  const [java, ...args] = [...Entrypoint, ...(Cmd ?? [])].map((word: string) =>
    word.replaceAll('/opt/docker', join(root, 'opt/docker')),
  )
  return { layers, start: () => run(java, args) }
}

// Its script takes ${...} in an argument for its own.
const MAVEN_4 = '4.0.0-rc-5'

describeWith(['mvn', 'java', 'tar', 'unzip'], 'a Maven 4 build with a subproject that it discovers', () => {
  const HEADER = 'Licensed under the Apache License, Version 2.0 http://www.apache.org/licenses/LICENSE-2.0'
  let project: Project
  let stage: string

  beforeAll(() => {
    const maven = tempDirectory()
    run(
      'mvn',
      [
        '-B',
        '-q',
        'dependency:copy',
        `-Dartifact=org.apache.maven:apache-maven:${MAVEN_4}:tar.gz:bin`,
        '-DoutputDirectory=.',
      ],
      { cwd: maven },
    )
    run('tar', ['-xf', `apache-maven-${MAVEN_4}-bin.tar.gz`], { cwd: maven })
    const plugins = [
      plugin('org.apache.maven.plugins', 'maven-javadoc-plugin', '3.6.3', execution('package', 'jar')),
      plugin(
        'org.apache.maven.plugins',
        'maven-shade-plugin',
        '3.6.0',
        execution(
          'package',
          'shade',
          `<outputFile>\${project.build.directory}/all.jar</outputFile>
        <transformers><transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
        <manifestEntries><Main-Class>demo.Main</Main-Class><Implementation-Vendor>fat</Implementation-Vendor></manifestEntries></transformer></transformers>`,
        ),
      ),
      plugin(
        'org.codehaus.mojo',
        'exec-maven-plugin',
        '3.0.0',
        `<configuration><mainClass>demo.Main</mainClass><arguments><argument>run</argument></arguments>
        <systemProperties><systemProperty><key>mode</key><value>on</value></systemProperty></systemProperties></configuration>`,
      ),
    ]
    const rat = plugin(
      'org.apache.rat',
      'apache-rat-plugin',
      '0.16.1',
      `<inherited>false</inherited>${execution('validate', 'check', '<includes><include>*.ts</include></includes>')}`,
    )
    project = createProject({
      'pom.xml': `<!-- ${HEADER} --><project xmlns="http://maven.apache.org/POM/4.1.0" root="true"><modelVersion>4.1.0</modelVersion>
        <groupId>demo</groupId><artifactId>top</artifactId><version>1</version><packaging>pom</packaging>
        <properties>${COMPILER}</properties><build><plugins>${rat}</plugins></build></project>`,
      'app/pom.xml': `<project xmlns="http://maven.apache.org/POM/4.1.0"><modelVersion>4.1.0</modelVersion><parent/><artifactId>app</artifactId>
        <dependencies><dependency><groupId>com.h2database</groupId><artifactId>h2</artifactId><version>2.3.232</version></dependency></dependencies>
        <build><plugins>${plugins.join('')}</plugins></build></project>`,
      'app/src/main/java/demo/Main.java': `package demo; /** {@link Missing} */ public class Main { public static void main(String[] args) {
        System.out.println(java.util.List.of(args) + System.getProperty("mode") + " " + Main.class.getPackage().getImplementationVendor()); } }`,
      'app/src/main/resources/old.properties': '',
    })
    addWrapper(project, 'mvnw', `exec '${maven}/apache-maven-${MAVEN_4}/bin/mvn' "$@"`)
    project.lading('init')
    stage = project.lading('stage')
  })

  it("passes the licence check after init, builds no Javadoc, and ships the fat jar with one script and exec's arguments", () => {
    expect(readText(project.dir, 'target/rat.txt')).toContain('build.config.ts')
    expect(listFiles(stage)).toEqual(['bin/app', 'bin/app.bat', 'lib/demo.app-1.jar'])
    expect(run(join(stage, 'bin/app'), [])).toBe('[run]on fat\n')
    expect(run(join(stage, 'bin/app'), ['other'])).toBe('[other]on fat\n')
    expect(imageOf(project).start()).toBe('[run]on fat\n')
    expect(listFiles(project.dir).filter((path) => path.includes('lading-dependencies'))).toEqual([])
  })

  it("sees a change to the subproject's pom, and drops a deleted resource", () => {
    const listing = () => run('unzip', ['-Z1', join(stage, 'lib/demo.app-1.jar')])
    expect(listing()).toContain('old.properties')
    rmSync(project.path('app/src/main/resources/old.properties'))
    project.write({ 'app/pom.xml': readText(project.dir, 'app/pom.xml').replace('>on<', '>off<') })
    project.lading('stage')
    expect(listing()).not.toContain('old.properties')
    expect(run(join(stage, 'bin/app'), [])).toBe('[run]off fat\n')
  })
})

describeWith(['mvn', 'java', 'jlink', 'tar'], "Spring Boot's executable war, under a classifier", () => {
  const MAIN = 'src/main/java/demo/App.java'
  let project: Project

  beforeAll(() => {
    const dependency = (name: string) =>
      `<dependency><groupId>org.springframework.boot</groupId><artifactId>spring-boot-${name}</artifactId></dependency>`
    project = createProject({
      'build.config.ts': buildFile(
        'edition: 2, plugins: [JlinkPlugin, MavenPlugin], settings: [bundledJvmLocation.in(Docker).set(null)]',
      ),
      'pom.xml': `<project><modelVersion>4.0.0</modelVersion>
        <parent><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-parent</artifactId><version>3.4.5</version><relativePath/></parent>
        <groupId>demo</groupId><artifactId>app</artifactId><version>1</version><packaging>war</packaging>
        <dependencies>${dependency('starter')}${dependency('devtools')}</dependencies>
        <build><plugins><plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId>
          <configuration><classifier>exec</classifier></configuration></plugin></plugins></build></project>`,
      [MAIN]: `package demo; @org.springframework.boot.autoconfigure.SpringBootApplication public class App {
        public static void main(String[] args) { org.springframework.boot.SpringApplication.run(App.class, args); System.out.println("first"); } }`,
    })
    addMavenWrapper(project)
  })

  it('starts on a linked runtime', () => {
    const stage = project.lading('stage')
    expect(listFiles(join(stage, 'lib'))).toEqual(['demo.app-1.war'])
    expect(run(join(stage, 'bin/app'), [], { env: { PATH: '', JAVA_HOME: undefined } })).toMatch(
      /Started App.*\nfirst/s,
    )
  })

  it('is layered in an image, so that a changed class makes under 1% of it new', () => {
    const before = imageOf(project)
    project.write({ [MAIN]: readText(project.dir, MAIN).replace('first', 'second') })
    const { layers, start } = imageOf(project)
    expect(start()).toMatch(/Started App.*\nsecond/s)
    expect(layers.map(({ files }) => files).join()).not.toContain('devtools')
    const bytesOf = (some: { size: number }[]) => some.reduce((sum, { size }) => sum + size, 0)
    const added = layers.filter(({ blob }) => !before.layers.some((layer) => layer.blob === blob))
    expect(added).toHaveLength(1)
    expect(bytesOf(added) / bytesOf(layers)).toBeLessThan(0.01)
  })
})

describeWith(['mvn', 'java', 'tar'], 'a Quarkus app', () => {
  it('is packaged as quarkus-app, starts away from the project, and has its libraries in a layer of their own', () => {
    const project = createProject({
      'pom.xml': `<project><modelVersion>4.0.0</modelVersion><groupId>demo</groupId><artifactId>app</artifactId><version>1</version>
        <packaging>quarkus</packaging><properties>${COMPILER}<quarkus.analytics.disabled>true</quarkus.analytics.disabled></properties>
        <dependencyManagement><dependencies><dependency><groupId>io.quarkus.platform</groupId><artifactId>quarkus-bom</artifactId>
          <version>3.34.1</version><type>pom</type><scope>import</scope></dependency></dependencies></dependencyManagement>
        <dependencies><dependency><groupId>io.quarkus</groupId><artifactId>quarkus-arc</artifactId></dependency></dependencies>
        <build><plugins>${plugin('io.quarkus.platform', 'quarkus-maven-plugin', '3.34.1', '<extensions>true</extensions>')}</plugins></build></project>`,
      'src/main/java/demo/App.java': `package demo; @io.quarkus.runtime.annotations.QuarkusMain public class App implements io.quarkus.runtime.QuarkusApplication {
        public int run(String... args) { System.out.println("mode " + io.quarkus.runtime.LaunchMode.current()); return 0; } }`,
    })
    addMavenWrapper(project)
    project.lading('init')
    const { status, stderr } = project.attempt(['--set', 'smokeCheck={"args":["x"]}', 'smokeTest'])
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('warning')])
    expect(show(project, 'runtimeRequirement')).toEqual({ runtime: 'java', version: 17 })
    const { layers, start } = imageOf(project)
    expect(start()).toContain('mode NORMAL')
    expect(layers.map(({ files }) => [/quarkus-core/.test(files), /generated-bytecode/.test(files)])).toEqual([
      [true, false],
      [false, true],
    ])
  })
})
