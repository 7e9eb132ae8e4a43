import { join } from 'node:path'
import { parseRoot } from '@lading/formats/xml'
import { afterEach, describe, expect, it, vi } from 'vitest'
import { type Files, tempDirectory } from '#support/files.ts'
import { modulesOf } from '../src/maven/effective-pom.ts'
import { inheritedTexts, optionsOf, reactorOf } from '../src/maven/survey.ts'
import { userSteersTests } from '../src/maven/test-classes.ts'

const project = (id: string, build = '', rest = '') => `<project><groupId>g</groupId><artifactId>${id}</artifactId>
  ${rest}<build><directory>/p/${id}/target</directory>${build}</build></project>`
const modules = (...projects: string[]) => modulesOf(parseRoot(`<projects>${projects.join('')}</projects>`), [])
const plugin = (name: string, goal: string, phase = '', options = '') =>
  `<plugins><plugin><artifactId>${name}</artifactId><executions><execution><phase>${phase}</phase>
  <goals><goal>${goal}</goal></goals><configuration>${options}</configuration></execution></executions></plugin></plugins>`

describe("a module's tests", () => {
  it.each([
    plugin('maven-compiler-plugin', 'testCompile', 'test-compile'),
    plugin('maven-surefire-plugin', 'test', 'test', '<argLine>-cp target/test-classes</argLine>'),
    plugin('spring-boot-maven-plugin', 'repackage'),
    plugin(
      'maven-assembly-plugin',
      'single',
      'package',
      '<descriptorRefs><a>jar-with-dependencies</a></descriptorRefs>',
    ),
    plugin('unheard-of-plugin', 'generate', 'generate-sources'),
    plugin('unheard-of-plugin', 'upload', 'deploy'),
    plugin('maven-jar-plugin', 'test-jar', 'none'),
  ])('are not compiled with %s', (build) => {
    expect(modules(project('app', build))[0].canSkipTests).toBe(true)
  })

  it.each([
    plugin('maven-jar-plugin', 'test-jar'),
    plugin('maven-jar-plugin', 'jar', '', '<classesDirectory>/p/app/target/test-classes</classesDirectory>'),
    plugin('maven-dependency-plugin', 'analyze-only', 'package'),
    plugin('maven-shade-plugin', 'shade', 'package', '<shadeTestJar>true</shadeTestJar>'),
    plugin('maven-assembly-plugin', 'single', 'package', '<descriptors><a>own.xml</a></descriptors>'),
    plugin('maven-surefire-plugin', 'test', 'test', '<skipTests>false</skipTests>'),
    plugin('maven-resources-plugin', 'testResources', '', '<outputDirectory>target/classes</outputDirectory>'),
    plugin('exec-maven-plugin', 'java', 'prepare-package'),
    plugin('unheard-of-plugin', 'anything'),
    '<testOutputDirectory>/p/app/target/classes</testOutputDirectory>',
    '<testResources><testResource><targetPath>../classes</targetPath></testResource></testResources>',
    '<resources><resource><directory>/p/core/target/test-classes</directory></resource></resources>',
  ])('are compiled with %s', (build) => {
    expect(modules(project('app', build))[0].canSkipTests).toBe(false)
  })

  it.each(['maven.test.skip', 'spring-boot.run.useTestClasspath'])('are compiled if it has the property %s', (name) => {
    expect(modules(project('app', '', `<properties><${name}>false</${name}></properties>`))[0].canSkipTests).toBe(false)
  })

  it.each([
    ['<type>test-jar</type><scope>test</scope>', false],
    ['<type>test-jar</type>', true],
    ['<classifier>tests</classifier><scope>runtime</scope>', true],
  ])('are compiled for a sibling that needs %s, and are inputs if that is packaged', (how, isInput) => {
    const needs = `<dependencies><dependency><groupId>g</groupId><artifactId>core</artifactId>${how}</dependency></dependencies>`
    const [core, app] = modules(project('core'), project('app', '', needs))
    expect([core.canSkipTests, app.canSkipTests]).toEqual([false, true])
    expect(core.sources.includes(join(core.directory, 'src/test'))).toBe(isInput)
  })
})

describe("the user's say about tests", () => {
  afterEach(() => vi.unstubAllEnvs())

  function steers(args: string[], files: Files = {}, env: Record<string, string> = {}) {
    const root = tempDirectory({ 'pom.xml': '<project/>', ...files })
    const variables = { HOME: root, MAVEN_ARGS: '', MAVEN_OPTS: '', MAVEN_CONFIG: '/root/.m2', ...env }
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value)
    const launch = { root, args, command: 'mvn', buildFiles: [], environment: '' }
    return userSteersTests(optionsOf(root, args), inheritedTexts(reactorOf(root), launch))
  }

  it('is none in ordinary options', () => {
    expect(steers(['-P', 'production', '--offline', '-s', 'my.xml', '-DskipTests', '-Dstage=test'])).toBe(false)
    expect(steers([], { '.mvn/maven.config': '# run tests\n-T 2' }, { MAVEN_OPTS: '-Xmx1g' })).toBe(false)
  })

  it.each([['-DskipTests=false'], ['-D', 'maven.test.skip=false'], ['--define=skipTests=false'], ['-o', 'verify']])(
    'is in the arguments %s %s',
    (...args) => expect(steers(args)).toBe(true),
  )

  it("is in Maven's other places for options", () => {
    const option = '-Dmaven.test.skip=false'
    expect(steers([], { '.mvn/maven.config': option })).toBe(true)
    expect(steers([], { '.mvn/jvm.config': option })).toBe(true)
    for (const name of ['MAVEN_ARGS', 'MAVEN_OPTS']) expect(steers([], {}, { [name]: option })).toBe(true)
  })

  it('is in a profile that depends on the property, also of the settings or of a parent in the repository', () => {
    const profile =
      '<profiles><profile><activation><property><name>!maven.test.skip</name></property></activation></profile></profiles>'
    const child = (parent: string) =>
      `<project><parent><groupId>g</groupId><artifactId>${parent}</artifactId><version>1</version></parent></project>`
    const chain = (top: string) => ({
      'pom.xml': child('a'),
      '.m2/repository/g/a/1/a-1.pom': child('b'),
      '.m2/repository/g/b/1/b-1.pom': `<project>${top}</project>`,
    })
    expect([steers([], chain('')), steers([], chain(profile))]).toEqual([false, true])
    expect(steers([], { '.m2/settings.xml': `<settings>${profile}</settings>` })).toBe(true)
  })
})
