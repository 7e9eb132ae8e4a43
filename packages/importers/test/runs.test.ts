import { join } from 'node:path'
import { parseRoot } from '@lading/formats/xml'
import { describe, expect, it } from 'vitest'
import { type Files, listFiles, tempDirectory, writeFiles } from '#support/files.ts'
import { classFile, jarOf, manifest } from '#support/jars.ts'
import { licenceHeader } from '../src/build-tool/licence-header.ts'
import { findRunnable } from '../src/build-tool/runnable.ts'
import { startOf, withoutSecrets } from '../src/build-tool/runs.ts'
import { modulesOf } from '../src/maven/effective-pom.ts'
import { MAVEN } from '../src/maven/keys.ts'
import { removeStaleFiles } from '../src/maven/stale-files.ts'

/** `@` in the configuration stands for the module's directory. */
function moduleWith(plugin: string, configuration: string, files: Files = {}) {
  const root = tempDirectory(files)
  const pom = `<project><groupId>g</groupId><artifactId>app</artifactId><build><directory>@/target</directory><finalName>app</finalName>
    <resources><resource><directory>@/src/main/resources</directory></resource></resources>
    <plugins><plugin><artifactId>${plugin}</artifactId>${configuration}</plugin></plugins></build></project>`
  return { root, module: modulesOf(parseRoot(pom.replaceAll('@', root)), [])[0] }
}

function start(plugin: string, configuration: string, files: Files = {}) {
  const { module } = moduleWith(`${plugin}-maven-plugin`, `<configuration>${configuration}</configuration>`, files)
  return { ...startOf({ ...module, runs: module.runs.map(withoutSecrets) }, module.mainClass, true), module }
}

const listed = (...words: string[]) =>
  `<arguments>${words.map((word) => `<argument>${word}</argument>`).join('')}</arguments>`

function context() {
  const warnings: string[] = []
  return { warnings, ctx: { log: { warn: (text: string) => warnings.push(text) } } as never }
}

describe('what the build gives the app', () => {
  it("is read from exec:exec's command line", () => {
    const line = `<executable>java</executable><arguments><argument>--add-opens</argument><argument>a/b=c</argument>
      <argument>-classpath</argument><classpath/><argument>a.Main</argument><argument>-x</argument></arguments>`
    expect(start('exec', line)).toMatchObject({
      module: { mainClass: 'a.Main' },
      options: ['--add-opens=a/b=c'],
      arguments: ['-x'],
      warnings: [],
    })
  })

  it('is read from an execution that is run by name, but not from the command line of a tool', () => {
    const named = `<executions><execution><configuration><mainClass>a.B</mainClass>${listed('x')}</configuration></execution></executions>`
    expect(startOf(moduleWith('exec-maven-plugin', named).module, 'a.B', true).arguments).toEqual(['x'])
    const java = (jar: string) => start('exec', `<executable>java</executable>${listed('-jar', jar, 'x')}`).arguments
    expect([java('@/target/app.jar'), java('tools/lint.jar')]).toEqual([['x'], []])
  })

  it("is read from JavaFX's plugin", () => {
    const configuration = `<mainClass>m/a.Main</mainClass><options><option>-Xmx1g -Da="b c"</option></options><commandlineArgs>x 'y z'</commandlineArgs>`
    expect(start('javafx', configuration)).toMatchObject({ options: ['-Xmx1g', '-Da=b c'], arguments: ['x', 'y z'] })
  })

  it('leaves out, by name, a debugger, profiles, variables and passwords', () => {
    const { options, warnings, module } = start(
      'spring-boot',
      `<jvmArguments>-agentlib:jdwp=suspend=y -Xss2m</jvmArguments><profiles><profile>dev</profile></profiles>
       <systemPropertyVariables><db.password>hunter2</db.password></systemPropertyVariables><environmentVariables><MODE>x</MODE></environmentVariables>`,
    )
    expect(options).toEqual(['-Xss2m'])
    expect(warnings).toEqual(
      ['profiles dev', 'variables MODE', '-Ddb.password', 'jdwp'].map((text) => expect.stringContaining(text)),
    )
    expect(JSON.stringify([warnings, module.runs.map(withoutSecrets)])).not.toContain('hunter2')
  })

  it('takes along a file of settings that it names, and no other place in the project', () => {
    const files = { 'app.yml': '', 'src/universal/conf/log.xml': '', 'data/rows': '' }
    const { arguments: words, files: taken } = start(
      'exec',
      `<mainClass>a.B</mainClass>${listed('data', 'app.yml', '--log=@/src/universal/conf/log.xml', '/etc/x')}`,
      files,
    )
    expect(words).toEqual(['data', '${{app_home}}/conf/app.yml', '--log=${{app_home}}/conf/log.xml', '/etc/x'])
    expect(taken.map(({ to }) => to)).toEqual(['conf/app.yml'])
    expect(start('exec', `<mainClass>a.B</mainClass>${listed('--in', 'data/rows')}`, files)).toMatchObject({
      arguments: [],
      warnings: [
        expect.stringContaining('data/rows, which names a place in the project'),
        expect.stringContaining('its other arguments'),
      ],
    })
  })

  it('is not given to another class, and with no edition is only warned of', () => {
    const { module } = start('exec', `<mainClass>a.Generate</mainClass>${listed('x')}`)
    expect(startOf(module, 'a.Main', true).arguments).toEqual([])
    expect(startOf(module, 'a.Generate', false)).toMatchObject({
      arguments: [],
      warnings: [expect.stringContaining('followBuildTool.set(true)')],
    })
  })
})

describe('the jar to package', () => {
  const own = { 'a/Main.class': classFile('a.Main') }
  const library = { 'lib/L.class': classFile('lib.L') }
  const boot = manifest('Main-Class: Loader', 'Start-Class: a.Main', 'Spring-Boot-Lib: BOOT-INF/lib/')

  async function runnable(other: Files | null, follows = true) {
    const { root, module } = moduleWith('x', '', {
      'target/classes/a/Main.class': '',
      'target/app.jar': await jarOf(own),
      'target/other.jar': await jarOf(other ?? {}),
      'in.jar': await jarOf(library),
      'out.jar': await jarOf({ 'more/M.class': '' }),
      'spring-boot-devtools-3.jar': await jarOf({ 'd/D.class': '' }),
    })
    const dependencies = ['in.jar', 'out.jar', 'spring-boot-devtools-3.jar'].map((name) => ({
      name,
      path: join(root, name),
      isBuilt: false,
    }))
    const { ctx, warnings } = context()
    const others = other ? [{ path: join(root, 'target/other.jar') }] : []
    const found = await findRunnable(MAVEN, { module, follows }, { jar: module.jar, dependencies, others }, ctx)
    return [found.jar.slice(root.length), ...found.dependencies.map(({ name }) => name), ...warnings]
  }

  it('is a fat one under another name, with the libraries that it lacks, and only warned of with no edition', async () => {
    const fat = { ...manifest('Main-Class: a.Main'), ...own, ...library }
    expect(await runnable(fat)).toEqual(['/target/other.jar', 'out.jar'])
    expect(await runnable(fat, false)).toEqual([
      '/target/app.jar',
      'in.jar',
      'out.jar',
      expect.stringContaining('makes other.jar to be run'),
    ])
  })

  it("is not another program's, and never comes with Spring Boot's development tools", async () => {
    expect(await runnable({ ...manifest('Main-Class: lib.L'), ...library, pad: 'x' })).toEqual([
      '/target/app.jar',
      'in.jar',
      'out.jar',
    ])
    expect(await runnable(boot)).toEqual(['/target/other.jar'])
    await expect(runnable({ ...boot, 'BOOT-INF/lib/spring-boot-devtools-3.4.jar': '' })).rejects.toThrow(
      'development tools',
    )
  })
})

it('removes only copies of resources where a plugin may make something just once, and warns of what it cannot trace', () => {
  const { root, module } = moduleWith('frontend-maven-plugin', '<executions><execution/></executions>', {
    'src/main/resources/a.txt': '',
    'target/classes/a.txt': '',
    'target/classes/static/bundle.js': '',
  })
  const { ctx, warnings } = context()
  const built = removeStaleFiles(module, 'recipe', true, ctx)
  writeFiles(root, { 'target/classes/a.txt': '' })
  built()
  expect(warnings).toEqual([expect.stringContaining('static/bundle.js in')])
  removeStaleFiles(module, 'recipe', true, ctx)
  expect(listFiles(join(root, 'target/classes'))).toEqual(['a.txt', 'static/bundle.js'])
  removeStaleFiles(module, 'another', true, ctx)()
  expect(listFiles(join(root, 'target/classes'))).toEqual(['static/bundle.js'])
  expect(warnings).toHaveLength(1)
})

it.each([
  [
    { 'pom.xml': '<?xml version="1.0"?>\r\n<!--\r\n  ~ Copyright A\r\n  ~\r\n  ~   MIT */\r\n  -->\r\n<project/>' },
    '/*\n * Copyright A\n *\n *   MIT * /\n */',
  ],
  [{ 'pom.xml': '<project>apache-rat-plugin</project>', 'src/A.java': '// Licensed so\npackage a;' }, '// Licensed so'],
  [{ 'pom.xml': '<!-- A note --><project/>', 'src/A.java': '/* Licensed so */' }, undefined],
])("gives init's file the licence header of the project %j", (files, expected) => {
  const root = tempDirectory(files)
  expect(licenceHeader(root, [join(root, 'pom.xml')])).toBe(expected)
})
