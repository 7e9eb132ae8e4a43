import { join } from 'node:path'
import { parseRoot } from '@lading/formats/xml'
import { describe, expect, it } from 'vitest'
import { tempDirectory } from '#support/files.ts'
import { chooseModule } from '../src/build-tool/choose-module.ts'
import { summaryOf } from '../src/build-tool/settings.ts'
import { nameOf } from '../src/gradle/driver.ts'
import { survey as surveyGradle } from '../src/gradle/survey.ts'
import { parseDependencyList } from '../src/maven/dependency-list.ts'
import { modulesOf } from '../src/maven/effective-pom.ts'
import { MAVEN } from '../src/maven/keys.ts'
import { isShaded } from '../src/maven/shade.ts'
import { reactorOf, survey as surveyMaven } from '../src/maven/survey.ts'

/** A reactor of modules in group g, each given as what its effective pom holds besides. */
function reactor(poms: Record<string, string>, buildParts = '') {
  const root = tempDirectory()
  const projects = Object.entries(poms).map(
    ([id, rest]) => `<project><groupId>g</groupId><artifactId>${id}</artifactId>${rest}
      <build><directory>${join(root, id, 'target')}</directory><finalName>${id}-1</finalName>${buildParts}</build></project>`,
  )
  const modules = modulesOf(parseRoot(`<projects>${projects.join('')}</projects>`), [])
  return { root, modules, choose: (named: string | null = null) => chooseModule(MAVEN, modules, root, named).name }
}

const NEEDS_CORE =
  '<dependencies><dependency><groupId>g</groupId><artifactId>core</artifactId></dependency></dependencies>'
const plugin = (name: string, options: string) =>
  `<plugins><plugin><artifactId>${name}</artifactId>${options}</plugin></plugins>`

describe('the module to package', () => {
  it('is the only one that names a main class, or else the only one that no other needs', () => {
    const runnable = '<properties><exec.mainClass>a.B</exec.mainClass></properties>'
    expect(reactor({ core: runnable, samples: NEEDS_CORE }).choose()).toBe('core')
    expect(reactor({ app: NEEDS_CORE, core: '', bom: '<packaging>pom</packaging>' }).choose()).toBe('app')
  })

  it("is not a war's library, and the error says what to do with a war", () => {
    const { root, modules } = reactor({ core: '', web: `<packaging>war</packaging>${NEEDS_CORE}` })
    expect(() => chooseModule(MAVEN, modules, root, null, true)).toThrow(
      expect.objectContaining({
        problems: [
          expect.objectContaining({
            message: expect.stringContaining('web makes a war'),
            remedy: expect.stringContaining('Spring Boot'),
          }),
        ],
      }),
    )
    expect(() => reactor({ web: '<packaging>war</packaging>' }).choose()).toThrow('makes a war')
  })

  it('is not guessed among several, and the error says how to choose', () => {
    const { choose } = reactor({ core: '', cli: NEEDS_CORE, server: NEEDS_CORE, web: '<packaging>war</packaging>' })
    expect(choose).toThrow(
      expect.objectContaining({
        message: 'Several Maven modules could be the application: cli, server.',
        problems: [expect.objectContaining({ remedy: expect.stringContaining("mavenModule.set('cli')") })],
      }),
    )
    expect(['server', ':server', 'g:server', './server/'].map(choose)).toEqual(Array(4).fill('server'))
    expect(() => choose('web')).toThrow('The Maven module web makes a war')
    expect(() => choose('sever')).toThrow('The Maven build has no module sever.')
  })
})

describe('Maven', () => {
  it('finds the jar and the main class where the jar plugin is told to put them', () => {
    const options =
      '<classifier>thin</classifier><outputDirectory>out</outputDirectory><archive><manifest><mainClass>a.B</mainClass></manifest></archive>'
    const { root, modules } = reactor(
      { app: '' },
      plugin('maven-jar-plugin', `<configuration>${options}</configuration>`),
    )
    expect(modules[0]).toMatchObject({
      jar: join(root, 'app/out/app-1-thin.jar'),
      mainClass: 'a.B',
      obstacle: undefined,
    })
  })

  it('does not take a code generator for the application', () => {
    const execution =
      '<executions><execution><configuration><mainClass>a.Generate</mainClass></configuration></execution></executions>'
    expect(reactor({ app: '' }, plugin('exec-maven-plugin', execution)).modules[0].mainClass).toBe(null)
  })

  it('refuses a pom that would cut the list of dependencies short', () => {
    const options = '<configuration><excludeTransitive>true</excludeTransitive></configuration>'
    expect(reactor({ app: '' }, plugin('maven-dependency-plugin', options)).modules[0].obstacle?.message).toContain(
      '<excludeTransitive>',
    )
  })

  it.each([
    ['', ['a.b:c', 'a.b:d', 'axb:c']],
    ['<includes><include>a.b</include></includes>', ['a.b:c', 'a.b:d']],
    ['<includes><include>a?b:c:*:*</include><include>a.b:d:tests</include></includes>', ['a.b:c', 'axb:c']],
    ['<excludes><exclude>*:d</exclude><exclude>axb:c:jar:</exclude></excludes>', ['a.b:c']],
  ])('knows what is surely shaded by the artifactSet %j', (set, expected) => {
    const execution = `<goals><goal>shade</goal></goals><configuration><artifactSet>${set}</artifactSet></configuration>`
    const options = `<executions><execution>${execution}</execution></executions>`
    const [{ shading }] = reactor({ app: '' }, plugin('maven-shade-plugin', options)).modules
    expect(['a.b:c', 'a.b:d', 'axb:c'].filter((id) => shading && isShaded(id, shading))).toEqual(expected)
  })

  it('reads the runtime jars from a list of dependencies', () => {
    const list = String.raw`
The following files have been resolved:
   a.b:c:jar:linux-x86_64:1.0:runtime:C:\Users\A B\c.jar (optional) -- module c [auto]
   a.b:bom:pom:1.0:compile:/m2/bom.pom
   a.b:d:test-jar:tests:2-SNAPSHOT:compile:/m2/d.jar
   a.b:e:jar:1:provided:/m2/e.jar
   a.b:f:jar:1:system:/opt/f.jar`
    const warnings: string[] = []
    expect(parseDependencyList(list.replaceAll('\n', '\r\n'), (warning) => warnings.push(warning))).toEqual([
      { id: 'a.b:c', name: 'a.b.c-1.0-linux-x86_64.jar', path: 'C:\\Users\\A B\\c.jar' },
      { id: 'a.b:d', name: 'a.b.d-2-SNAPSHOT-tests.jar', path: '/m2/d.jar' },
    ])
    expect(warnings).toEqual([expect.stringContaining('a.b:f:jar:1 has the scope system')])
  })

  it('builds a module from the top of its reactor, and a stranger on its own', () => {
    const root = tempDirectory({
      'pom.xml': '<project><modules><module>a</module><!-- <module>stranger</module> --></modules></project>',
      'a/pom.xml':
        '<project><profiles><profile><modules><module>b/pom.xml</module></modules></profile></profiles></project>',
      'a/b/pom.xml': '<project/>',
      'stranger/pom.xml': '<project/>',
    })
    expect(surveyMaven(join(root, 'a/b'), []).root).toBe(root)
    expect(surveyMaven(join(root, 'stranger'), []).root).toBe(join(root, 'stranger'))
  })

  it.each([
    ['a byte-order mark', (text: string) => `\ufeff${text}`],
    ['UTF-16', (text: string) => Buffer.from(`\ufeff${text.replace('UTF-8', 'UTF-16')}`, 'utf16le')],
    ['Latin-1', (text: string) => Buffer.from(text.replace('UTF-8', 'ISO-8859-1'), 'latin1')],
  ])('follows the modules of a pom in %s', (_, save) => {
    const pom =
      '<?xml version="1.0" encoding="UTF-8"?>\r\n<project><name>&oslash;</name><modules><module>café</module></modules></project>'
    expect(reactorOf(tempDirectory({ 'pom.xml': save(pom), 'café/pom.xml': '<project/>' }))).toHaveLength(2)
  })
})

describe('Gradle', () => {
  it.each([
    [
      '/cache/netty-4.1-linux.jar',
      { group: 'io.netty', name: 'netty', version: '4.1' },
      'io.netty.netty-4.1-linux.jar',
    ],
    ['/build/renamed.jar', { group: 'g', name: 'core', version: '1' }, 'g.core-1.jar'],
    ['/build/core-test-fixtures.jar', { group: '', name: 'core', version: 'unspecified' }, 'core-test-fixtures.jar'],
  ])('names %s', (path, module, expected) => {
    expect(nameOf({ path, module, isBuilt: false })).toBe(expected)
  })

  it('counts what its scripts read, and git only if they may ask it', () => {
    const files = {
      'settings.gradle.kts': '',
      'app/build.gradle.kts':
        'version = file("$rootDir/VERSION").readText() + System.getenv("BUILD_NUMBER") // scm:git:x.git',
      'app/build/generated.gradle': '',
      VERSION: '1',
      '.git/HEAD': '',
    }
    const root = tempDirectory(files)
    const { buildFiles, variables } = surveyGradle(join(root, 'app'))
    expect(buildFiles.filter((file) => file.startsWith(root))).toEqual(
      ['app/build.gradle.kts', 'settings.gradle.kts', 'VERSION', 'gradle'].map((file) => join(root, file)),
    )
    expect(variables).toContain('BUILD_NUMBER')

    const tagged = tempDirectory({ ...files, 'build.gradle': "version = 'git describe'.execute().text" })
    expect(surveyGradle(tagged).buildFiles).toContain(join(tagged, '.git/refs/tags'))
  })
})

it('makes a summary of the first sentence', () => {
  expect(summaryOf('Reads v1.2\nfiles, e.g. logs. Then more.')).toBe('Reads v1.2 files, e.g. logs')
  expect(summaryOf('word '.repeat(30))).toBe(`${'word '.repeat(15).trim()}...`)
  expect(summaryOf(' ')).toBe(null)
})
