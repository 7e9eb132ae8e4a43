import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { listFiles, readText, sha256 } from '#support/files.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { addMavenWrapper, type Project, show, unzip } from './support.ts'

const MAIN = 'app/src/main/java/org/example/app/Main.java'
const DESCRIPTION = 'Answers questions in SQL. It keeps nothing & needs no server, so it is naïvely simple.'

function edit(project: Project, file: string, change: (text: string) => string | Uint8Array) {
  project.write({ [file]: change(readText(project.dir, file)) })
}

describeWith(['mvn', 'java', 'unzip'], 'a Maven project of two modules', () => {
  let project: Project
  let runs: () => string[]
  let zip: string
  let digest: string

  beforeAll(() => {
    project = copyExample('maven')
    project.write({ 'app/src/test/java/Broken.java': 'Nothing compiles this.' })
    runs = addMavenWrapper(project)
    zip = project.lading('dist')
    digest = sha256(zip)
  })

  it('is packaged in two runs of its wrapper, without tests or test and provided dependencies, and starts', () => {
    expect(runs()).toHaveLength(2)
    const home = join(unzip(zip), 'answers-1.2.0')
    expect(listFiles(join(home, 'lib'))).toEqual([
      'com.h2database.h2-2.3.232.jar',
      'org.example.answers-1.2.0.jar',
      'org.example.answers-core-1.2.0.jar',
    ])
    expect(run(join(home, 'bin/answers'), [])).toBe('The answer is 42\n')
  })

  it('gives its metadata and classpath to every configuration without starting Maven again', () => {
    expect(show(project, 'packageSummary')).toBe('Answers questions in SQL')
    expect(show(project, 'Windows/packageDescription')).toBe(DESCRIPTION)
    expect(show(project, 'homepage')).toBe('https://example.org/answers')
    expect(show(project, 'license')).toBe('Apache-2.0')
    expect(show(project, 'scriptClasspath')).toEqual([
      'org.example.answers-1.2.0.jar',
      'org.example.answers-core-1.2.0.jar',
      'com.h2database.h2-2.3.232.jar',
    ])
    project.lading('dist')
    expect(runs()).toEqual([])
  })

  it('serves JavaServer too, in either order of plugins', () => {
    const original = readText(project.dir, 'build.config.ts')
    for (const plugins of ['MavenPlugin, JavaServer', 'JavaServer, MavenPlugin']) {
      project.write({
        'build.config.ts': buildFile(
          `edition: 2, plugins: [${plugins}], settings: [maintainer.set('Ops <ops@example.org>')]`,
        ),
      })
      expect(project.lading('Debian/packageBin')).toBe(project.path('target/debian/answers_1.2.0_all.deb'))
    }
    project.write({ 'build.config.ts': original })
    expect(runs()).toEqual([])
  })

  it('gives the same bytes elsewhere, from poms with a byte-order mark, CRLF or another encoding', () => {
    const other = copyExample('maven')
    // Maven copies each pom into its jar as it is, unless it is told not to.
    const withoutPoms = (text: string) =>
      text.replace(
        '<version>3.4.2</version>',
        '$&<configuration><archive><addMavenDescriptor>false</addMavenDescriptor></archive></configuration>',
      )
    addMavenWrapper(other)
    edit(other, 'pom.xml', (text) => `\ufeff${withoutPoms(text).replaceAll('\n', '\r\n')}`)
    edit(other, 'core/pom.xml', (text) => `\ufeff${text}`)
    edit(other, 'app/pom.xml', (text) =>
      Buffer.from(text.replace('UTF-8', 'ISO-8859-1').replaceAll('\n', '\r\n'), 'latin1'),
    )
    const variant = sha256(other.lading('dist'))
    expect(show(other, 'packageDescription')).toBe(DESCRIPTION)

    edit(project, 'pom.xml', withoutPoms)
    expect(sha256(project.lading('dist'))).toBe(variant)
    expect(variant).not.toBe(digest)
    expect(runs()).toHaveLength(2)
  })

  it("shows the compiler's own error", () => {
    edit(project, MAIN, (text) => text.replace('Database.ask', 'Database.tell'))
    const { status, stderr } = project.attempt(['dist'])
    expect(status).toBe(1)
    expect(stderr).toContain('Maven could not build org.example:answers')
    expect(stderr).toMatch(/Main\.java:\[7,\d+\] cannot find symbol/)
    expect(runs()).toHaveLength(1)
  })

  it("cleans without starting Maven, and leaves Maven's files", () => {
    project.lading('clean')
    expect(runs()).toEqual([])
    expect(existsSync(zip)).toBe(false)
    expect(existsSync(project.path('app/target/answers-1.2.0.jar'))).toBe(true)
  })

  it("shows Maven's own error for a damaged pom", () => {
    edit(project, 'core/pom.xml', (text) => text.replace('</dependencies>', ''))
    const { status, stderr } = project.attempt(['show', 'version'])
    expect(status).toBe(1)
    expect(stderr).toMatch(/Non-parseable POM .*core.pom\.xml/)
  })
})

describeWith(['mvn', 'java'], 'a project for each Maven module', () => {
  it('builds them all in one run, and then leaves Maven alone', () => {
    const project = copyExample('maven')
    const runs = addMavenWrapper(project)
    project.write({
      'build.config.ts': buildFile(
        `projects: [shell, project('app', { base: 'app', plugins: [MavenPlugin, JavaApp], dependsOn: [shell] })]`,
        `const shell = project('shell', { base: 'core', plugins: [MavenPlugin], settings: [mainClass.set('org.h2.tools.Shell')] })`,
      ),
    })
    project.lading('stage')
    expect(runs()).toEqual([expect.stringContaining('effective-pom'), expect.stringMatching(/--projects \S+,\S+ /)])
    const shell = project.path('core/target/universal/stage/bin/answers-core')
    expect(run(shell, ['-url', 'jdbc:h2:mem:x', '-sql', 'select 6*7'])).toContain('42')
    expect(listFiles(project.path('app/target/universal/stage/lib'))).toHaveLength(3)

    edit(project, MAIN, (text) => text.replace('The answer', 'It'))
    project.lading('stage')
    project.lading('stage')
    expect(runs()).toEqual([expect.stringContaining('--projects org.example:answers ')])
    expect(run(project.path('app/target/universal/stage/bin/answers'), [])).toBe('It is 42\n')
  })
})

describeWith(['mvn', 'java'], "a module that needs a sibling's test jar", () => {
  it('has it built, and built again after a change to those tests', () => {
    const project = copyExample('maven')
    const fixture = (text: string) => ({
      'core/src/test/java/fixtures/Fixture.java': `package fixtures; public class Fixture { public static String text() { return "${text}"; } }`,
    })
    const testJar = `<build><plugins><plugin><artifactId>maven-jar-plugin</artifactId>
      <executions><execution><goals><goal>test-jar</goal></goals></execution></executions></plugin></plugins></build>`
    const dependency = `<dependency><groupId>org.example</groupId><artifactId>answers-core</artifactId>
      <version>1.2.0</version><type>test-jar</type></dependency>`
    edit(project, 'core/pom.xml', (text) => text.replace('</project>', `${testJar}$&`))
    edit(project, 'app/pom.xml', (text) => text.replace('</dependencies>', `${dependency}$&`))
    edit(project, MAIN, (text) => text.replace('"The answer', 'fixtures.Fixture.text() + "'))
    for (const text of ['First', 'Second']) {
      project.write(fixture(text))
      expect(run(join(project.lading('stage'), 'bin/answers'), [])).toBe(`${text} is 42\n`)
    }
  })
})

describeWith(['mvn', 'java'], 'a Spring Boot project', () => {
  let project: Project

  beforeAll(() => {
    project = createProject({
      'build.config.ts': buildFile('plugins: [JavaApp, MavenPlugin]'),
      'pom.xml': `<project><modelVersion>4.0.0</modelVersion>
        <parent><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter-parent</artifactId><version>3.4.5</version><relativePath/></parent>
        <groupId>org.example</groupId><artifactId>booted</artifactId><version>3.0</version>
        <properties><start-class>demo.App</start-class></properties>
        <dependencies><dependency><groupId>org.springframework.boot</groupId><artifactId>spring-boot-starter</artifactId></dependency></dependencies>
        <build><plugins><plugin><groupId>org.springframework.boot</groupId><artifactId>spring-boot-maven-plugin</artifactId></plugin></plugins></build>
      </project>`,
      'src/main/java/demo/App.java': `package demo;
        @org.springframework.boot.autoconfigure.SpringBootApplication
        public class App { public static void main(String[] args) { org.springframework.boot.SpringApplication.run(App.class, args); } }`,
    })
    addMavenWrapper(project)
  })

  it('ships the executable jar alone, and starts through its launcher', () => {
    const stage = project.lading('stage')
    expect(listFiles(stage)).toEqual(['bin/booted', 'bin/booted.bat', 'lib/org.example.booted-3.0.jar'])
    expect(run(join(stage, 'bin/booted'), [])).toContain('Started App in')
  })

  it("does not take the description or the licence of Spring Boot's parent pom", () => {
    expect(show(project, 'packageDescription')).toBe('booted')
    expect(show(project, 'license')).toBe(null)
  })
})
