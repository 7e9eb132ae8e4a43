import { existsSync, readFileSync, statSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { listFiles, readText } from '#support/files.ts'
import { classFile, jarOf, MAIN, mainClasses, manifest } from '#support/jars.ts'
import { buildFile, createProject } from '#support/project.ts'
import { javaProject } from './support.ts'

const library = (text = '') => jarOf({ 'which.txt': text })
const shScripts = (paths: string[]) => paths.filter((path) => /^bin\/[^.]+$/.test(path)).map((path) => path.slice(4))

describe('the classpath', () => {
  test('keeps its order, and loses no jar to a clash of names', async () => {
    const paths = ['z/util.jar', 'libs/Util.jar', 'libs/util-2.jar', 'libs/b-sources.jar', 'old/app.jar', 'x (1).jar']
    const jars = Object.fromEntries(await Promise.all(paths.map(async (path) => [path, await library(path)])))
    const project = await javaProject(
      `dependencyJars.append('z/util.jar', 'libs/*.jar', '!libs/*-sources.jar', 'old/app.jar', 'z/../z/util.jar'),
       dependencyJars.append({ path: 'x (1).jar', name: 'org.x:1.jar' })`,
      jars,
    )
    const names = ['app.jar', 'util.jar', 'Util-3.jar', 'util-2.jar', 'app-2.jar', 'org.x_1.jar']
    expect(project.show('scriptClasspath')).toEqual(names)
    const stage = project.lading('stage')
    expect(listFiles(`${stage}/lib`)).toEqual(names.toSorted())
    expect(readFileSync(`${stage}/lib/Util-3.jar`)).toEqual(jars['libs/Util.jar'])
    const layers = project.show('mappings').map(({ to, layer }) => [to, layer])
    expect(Object.fromEntries(layers)).toMatchObject({
      'bin/app': 'app',
      'lib/app.jar': 'app',
      'lib/util.jar': 'dependencies',
    })
  })

  test('appJar may be a glob, and be renamed; a dependency may be removed', async () => {
    const project = await javaProject(
      `appJar.set('ap*.jar'), appJarName.set('org.app.jar'), dependencyJars.append('libs/*'), dependencyJars.remove('libs/a.jar')`,
      { 'app-sources.jar': await library(), 'libs/a.jar': await library(), 'libs/b.jar': await library() },
    )
    expect(project.show('scriptClasspath')).toEqual(['org.app.jar', 'b.jar'])
  })

  test('packagedClasspath ships one jar in place of all', async () => {
    const project = await javaProject(`dependencyJars.append('b.jar'), packagedClasspath.set(['fat.jar'])`, {
      'b.jar': await library(),
      'fat.jar': await library(),
    })
    expect(project.staged()).toEqual(['bin/app', 'bin/app.bat', 'lib/fat.jar'])
  })

  test('jars that are added to packagedClasspath get usable names of their own too', async () => {
    const project = await javaProject(`packagedClasspath.append('x/app.jar', { path: 'b.jar', name: 'a:b.jar' })`, {
      'x/app.jar': await library(),
      'b.jar': await library(),
    })
    expect(project.show('scriptClasspath')).toEqual(['app.jar', 'app-2.jar', 'a_b.jar'])
    expect(project.staged().slice(2)).toEqual(['lib/a_b.jar', 'lib/app-2.jar', 'lib/app.jar'])
  })

  test('a jar that is not in the package, and options in one string, get warnings', async () => {
    const project = await javaProject(
      `mappings.update((all) => all.filter(({ to }) => to !== 'lib/app.jar')), scriptClasspath.append('*', '/opt/x.jar'),
       javaOptions.append('-Xms1g -Xmx2g', '-J-Da=b -c', '-XX:OnError=kill -9 -a', '--add-opens a/b=ALL-UNNAMED')`,
    )
    expect(project.attempt(['stage']).stderr.match(/^warning.*/gm)).toEqual([
      expect.stringContaining('scriptClasspath names app.jar, which the package does not hold.'),
      expect.stringContaining('"-Xms1g -Xmx2g" in javaOptions is passed as one argument.'),
    ])
  })

  test('launchCommand and runtimeRequirement follow the jars, the options and a bundled Java', async () => {
    const project = await javaProject(
      `dependencyJars.append('new.jar'), scriptClasspath.update((all) => ['../conf', ...all, '/etc/app']),
       javaOptions.append('-J-Xmx1g', '-Da=b c', '--add-opens java.base/java.nio=ALL-UNNAMED'),
       bundledJvmLocation.in(Windows).set('jre')`,
      { 'new.jar': await jarOf({ 'B.class': classFile('B', { java: 21 }) }) },
    )
    const rest = ['-Xmx1g', '-Da=b c', '--add-opens=java.base/java.nio=ALL-UNNAMED', '-cp']
    const classpath = '${{app_home}}/lib/../conf:${{app_home}}/lib/app.jar:${{app_home}}/lib/new.jar:/etc/app'
    expect(project.show('launchCommand')).toEqual(['java', ...rest, classpath, 'a.Main'])
    expect(project.show('runtimeRequirement')).toEqual({ runtime: 'java', version: 21 })
    expect(project.show('Windows/launchCommand')[0]).toBe('${{app_home}}/jre/bin/java')
    expect(project.show('Windows/runtimeRequirement')).toBeNull()
  })

  test("a launcher jar does not replace a jar of the application's that has its name", async () => {
    const project = await javaProject(`appJarName.set('app-launcher.jar')`, {}, 'LauncherJarPlugin')
    expect(project.staged()).toEqual(['bin/app', 'bin/app.bat', 'lib/app-launcher-2.jar', 'lib/app-launcher.jar'])
  })

  test('a bat script keeps names outside ASCII in a jar, and switches to UTF-8 before such an option', async () => {
    const project = await javaProject(`appJarName.set('café.jar'), javaOptions.append('-Dcity=Zürich')`)
    const bat = readText(project.lading('stage'), 'bin/app.bat')
    expect(bat).toMatch(/call :use_utf8.*app-classpath.jar.*Zürich/s)
    expect(bat).not.toContain('café')
  })

  test('makeBashScripts can leave the sh script out', async () => {
    expect((await javaProject('makeBashScripts.set([])')).staged()).toEqual(['bin/app.bat', 'lib/app.jar'])
  })

  test('a classpath beyond what one argument holds moves into a jar, which is packaged even with no bat script', async () => {
    const project = await javaProject(
      `scriptClasspath.set(Array.from({ length: 1000 }, (_, n) => n + '.jar')), makeBatScripts.set([])`,
    )
    expect(project.show('launchCommand')).toEqual(['java', '-cp', '${{app_home}}/lib/app-classpath.jar', 'a.Main'])
    expect(project.staged()).toEqual(['bin/app', 'lib/app-classpath.jar', 'lib/app.jar'])
  })
})

describe('main classes', () => {
  test('start with what their class files and their manifest ask for', async () => {
    const project = await javaProject(`javaOptions.append('-Xmx1g')`, {
      'app.jar': await jarOf({
        ...manifest('Main-Class: A', 'Add-Exports: java.base/sun.nio.ch'),
        'A.class': classFile('A', { methods: [MAIN], java: 21, preview: true }),
      }),
    })
    const options = ['--enable-preview', '--add-exports=java.base/sun.nio.ch=ALL-UNNAMED', '-Xmx1g']
    expect(project.show('launchCommand').slice(1, 4)).toEqual(options)
  })

  const three = mainClasses(['a.Main', 'a.UITest', 'a.Backup', 'a.odd name'])

  test.each([
    [
      'the setting',
      `mainClass.set('a.Backup')`,
      manifest('Main-Class: a.Main'),
      'a.Backup',
      ['app', 'main', 'ui-test'],
    ],
    ['the manifest', '', manifest('Main-Class: a.Main'), 'a.Main', ['app', 'backup', 'ui-test']],
    ['none', '', {}, null, ['backup', 'main', 'ui-test']],
    [
      'none, with names',
      `executableScriptNames.set({ 'a.Backup': 'save', 'a.UITest': null })`,
      {},
      null,
      ['main', 'save'],
    ],
  ])('among several, chosen by %s', async (_, settings, headers, main, scripts) => {
    const project = await javaProject(settings, { 'app.jar': await jarOf({ ...headers, ...three }) })
    expect(project.show('mainClass')).toBe(main)
    expect(shScripts(project.staged())).toEqual(scripts)
  })

  test('a Spring Boot jar gets one script, for its launcher', async () => {
    const loader = 'org.springframework.boot.loader.launch'
    const project = await javaProject('', {
      'app.jar': await jarOf({
        ...manifest(`Main-Class: ${loader}.JarLauncher`, 'Start-Class: a.Main'),
        ...mainClasses(['JarLauncher', 'PropertiesLauncher', 'WarLauncher'].map((name) => `${loader}.${name}`)),
        'BOOT-INF/classes/a/Main.class': classFile('a.Main', { methods: [MAIN], java: 21 }),
      }),
    })
    expect(project.staged()).toEqual(['bin/app', 'bin/app.bat', 'lib/app.jar'])
    expect(project.show('launchCommand').at(-1)).toBe(`${loader}.JarLauncher`)
    expect(project.show('runtimeRequirement').version).toBe(21)
    expect(project.attempt(['--set', 'mainClass=a.Main', 'stage'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Java cannot find a.Main in a Spring Boot executable jar'),
    })
  })

  test('an image needs one of several to be chosen', async () => {
    const project = await javaProject(`dockerBaseImage.set('scratch')`, { 'app.jar': await jarOf(three) })
    expect(project.attempt(['Docker/stage']).stderr).toContain('The image does not start the application')
    expect(project.attempt(['--set', 'Docker/mainClass=a.Main', 'Docker/stage']).stderr).not.toContain('warning')
  })

  test('one in a dependency is accepted, and a misspelt one gets a warning', async () => {
    const project = await javaProject(`dependencyJars.append('b.jar')`, {
      'b.jar': await jarOf(mainClasses(['b.Runner'])),
    })
    expect(project.attempt(['--set', 'mainClass=b.Runner', 'stage']).stderr).not.toContain('warning')
    expect(project.attempt(['--set', 'mainClass=a.Mian', 'stage']).stderr).toContain(
      "The class a.Mian is in none of the application's jars. Did you mean a.Main?",
    )
  })

  test('a changed jar is read again', async () => {
    const project = await javaProject()
    expect(project.show('mainClass')).toBe('a.Main')
    project.write({ 'app.jar': await jarOf(mainClasses(['a.Next'], 17)) })
    expect(project.show('mainClass')).toBe('a.Next')
  })

  test('scripts follow the configuration that was asked for', async () => {
    const project = createProject({
      'app.jar': await jarOf(mainClasses(['a.Main'])),
      'build.config.ts': buildFile(
        `plugins: [JavaApp], configs: [Prod],
         settings: [name.set('app'), appJar.set('app.jar'), name.in(Prod).set('srv'), javaOptions.in(Prod).append('-Xmx4g')]`,
        `const Prod = config('Prod', { extends: [Universal] })`,
      ),
    })
    expect(readText(project.lading('Prod/stage'), 'bin/srv')).toContain('-Xmx4g')
    expect(readText(project.lading('stage'), 'bin/app')).not.toContain('-Xmx4g')
  })
})

test('a packaging project with no directory takes the jars and main class of all that it depends on', async () => {
  const project = createProject({
    'core/core.jar': await jarOf({ 'C.class': classFile('C', { java: 21 }) }),
    'core/shared.jar': await library(),
    'app/app.jar': await jarOf(mainClasses(['a.Main', 'a.Tool'])),
    'app/http.jar': await library(),
    'driver.jar': await library(),
    'build.config.ts': buildFile(
      'projects: [core, app, prod]',
      `const core = project('core', { plugins: [JavaLibrary], settings: [appJar.set('core.jar'), dependencyJars.append('shared.jar')] })
       const app = project('app', { plugins: [JavaApp], dependsOn: [core],
         settings: [appJar.set('app.jar'), dependencyJars.append('http.jar', '../core/shared.jar'), mainClass.set('a.Main')] })
       const prod = project('prod', { plugins: [JavaApp], dependsOn: [app], settings: [dependencyJars.append('../driver.jar')] })`,
    ),
  })
  const show = (key: string) => JSON.parse(project.lading('show', `prod/${key}`, '--json'))
  expect(show('scriptClasspath')).toEqual(['app.jar', 'core.jar', 'driver.jar', 'http.jar', 'shared.jar'])
  expect(show('mainClass')).toBe('a.Main')
  expect(show('runtimeRequirement').version).toBe(21)
  expect(shScripts(listFiles(project.lading('prod/stage')))).toEqual(['prod', 'tool'])
  expect(project.lading('stage').split('\n')).toHaveLength(2)
})

describe('bad input stops the build with its cause and remedy', () => {
  const ini = 'src/universal/conf/application.ini'
  test.each<[string, string, Record<string, string | Uint8Array>, RegExp]>([
    ['a missing app jar', `appJar.set('gone.jar')`, {}, /gone.jar does not exist.*build.config.ts:3.*Build it first/s],
    [
      'a corrupt app jar',
      '',
      { 'app.jar': '<html>404</html>' },
      /app.jar is not a valid jar.*fetch or build it again/s,
    ],
    [
      'a directory for the app jar',
      `appJar.set('classes')`,
      { 'classes/A.class': '' },
      /classes is a directory, not a jar/,
    ],
    ['several app jars', `appJar.set('*.jar')`, { 'old.jar': '' }, /matches 2 files: app.jar, old.jar.*Narrow it/s],
    [
      'a glob with no match',
      `dependencyJars.append('libs/*.jar')`,
      {},
      /No jar matches libs\/\*.jar.*build.config.ts:3.*correct the pattern/s,
    ],
    ['an exclusion alone', `dependencyJars.append('!a.jar')`, {}, /no glob to exclude from.*in one call/s],
    [
      'every bad dependency at once',
      `dependencyJars.append('gone.jar', 'empty.jar', 'libs')`,
      { 'empty.jar': '', 'libs/a.txt': '' },
      /gone.jar does not exist.*empty.jar is not a valid jar.*libs is a directory.*'\/\*.jar'/s,
    ],
    ['nothing to package', 'appJar.set(null)', {}, /no application to package.*appJar.set/s],
    ['no main class', 'discoveredMainClasses.set([])', {}, /No main class was found.*mainClass.set/s],
    ['a file name for a class', `mainClass.set('a/Main.class')`, {}, /expected a class name/],
    [
      'Kotlin sources',
      'appJar.set(packageBin.in(Compile))',
      { 'src/main/java/A.kt': '' },
      /compiles only Java.*MavenPlugin or GradlePlugin/s,
    ],
    [
      'an unknown placeholder',
      '',
      { 'src/templates/bash-template': '#!/bin/sh\n${{mian}}' },
      /bash-template, line 2.*mian.*app_mainclass/s,
    ],
    ['an empty template', '', { 'src/templates/bat-template': '\n' }, /bat-template is empty/],
    ['a missing template', `batScriptTemplateLocation.set('x.bat')`, {}, /x.bat does not exist/],
    [
      'a wildcard in a launcher jar',
      `scriptClasspathStyle.set('launcher-jar'), scriptClasspath.set(['*'])`,
      {},
      /cannot hold a wildcard/,
    ],
    ['a quote in a Windows path', `scriptClasspath.set(['a"b'])`, {}, /scriptClasspath holds a"b.*makeBatScripts/s],
    [
      'an ini in a legacy code page',
      '',
      { [ini]: Buffer.from('\n-Da=é', 'latin1') },
      /application.ini is not UTF-8 text: see line 2/,
    ],
    [
      'a mapped ini in UTF-16',
      `mappings.append(file('prod.ini', 'conf/application.ini'))`,
      { 'prod.ini': Buffer.from('\uFEFF-Da=b', 'utf16le') },
      /cannot read .*prod.ini.*Save it as UTF-8/s,
    ],
  ])('%s', async (_, settings, files, message) => {
    const project = await javaProject(settings, files)
    const { status, stdout, stderr } = project.attempt(['Universal/packageBin'])
    expect({ status, stdout, stderr }).toEqual({ status: 1, stdout: '', stderr: expect.stringMatching(message) })
    const output = project.path('target/universal')
    expect(existsSync(output) ? listFiles(output) : []).toEqual([])
  })
})

describe('files that users write', () => {
  test('an ini saved as UTF-16 is converted, and likely slips get warnings', async () => {
    const lines = ['-Xmx1g', '-J-Xms1g -J-Xss1m', '-Da="b c"', '-Db=1 # why', '# -Xmx2g', '-Dc=#fff', '--', '-Xmx3g']
    const project = await javaProject('', {
      'src/universal/conf/application.ini': Buffer.from(`\uFEFF${lines.join('\r\n')}`, 'utf16le'),
    })
    const { stdout, stderr } = project.attempt(['stage'])
    expect(readText(stdout.trim(), 'conf/application.ini')).toBe(lines.join('\n'))
    expect(stderr.match(/application.ini:\d+/g)).toEqual([1, 2, 3, 4].map((line) => `application.ini:${line}`))
    expect(stderr).toContain('For the JVM, write -J-Xmx1g.')
  })

  test('templates get the right line endings whatever they had, and an edit takes effect', async () => {
    const project = await javaProject(
      `scriptShell.set('/bin/bash'), bashScriptTemplateLocation.set('my.sh'),
       bashScriptReplacements.set({ port: '80' }), batScriptReplacements.set({ port: '81' })`,
      {
        'app.jar': await jarOf({ ...manifest('Main-Class: a.Main'), ...mainClasses(['a.Main', 'a.Tool']) }),
        'my.sh': '\uFEFF#!${{shell}}\r\necho ${{app_mainclass}} ${{ port }}',
        'src/templates/bat-template': '@echo ${{app_name}}\n@echo ${{port}}\n',
        'src/templates/bash-forwarder-template': '${{start_script}} ${{app_mainclass}}',
        'src/templates/bat-forwarder-template': '${{start_script}}',
      },
    )
    const stage = project.lading('stage')
    expect(['app', 'app.bat', 'tool', 'tool.bat'].map((name) => readText(stage, 'bin', name))).toEqual([
      '#!/bin/bash\necho a.Main 80\n',
      '@echo app\r\n@echo 81\r\n',
      'app a.Tool\n',
      'app.bat\r\n',
    ])
    project.write({ 'my.sh': 'edited' })
    expect(readText(project.lading('stage'), 'bin/app')).toBe('edited\n')
  })

  test("a script in src/universal/bin replaces Lading's", async () => {
    const project = await javaProject('', { 'src/universal/bin/app': 'mine' })
    expect(readText(project.lading('stage'), 'bin/app')).toBe('mine')
  })
})

test("Spring Boot's jar is unpacked for an image as it is now, and its unchanged libraries are not written again", async () => {
  const launcher = 'org.springframework.boot.loader.launch.JarLauncher'
  const headers = [`Main-Class: ${launcher}`, 'Start-Class: a.Main', 'Spring-Boot-Lib: BOOT-INF/lib/']
  const bootJar = (files: Record<string, string>) =>
    jarOf({
      ...manifest(...headers, 'Spring-Boot-Classpath-Index: BOOT-INF/classpath.idx'),
      ...mainClasses([launcher], 17),
      'BOOT-INF/classpath.idx': '',
      ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`BOOT-INF/${path}`, text])),
    })
  const first = { 'lib/same.jar': 'same', 'lib/new.jar': '1', 'lib/gone.jar': '', 'classes/a': '', 'classes/b/c': '' }
  const project = await javaProject('layerBootJar.set(true)', { 'app.jar': await bootJar(first) })
  const unpacked = project.path('target/docker/unpacked/BOOT-INF')
  const unpack = () => {
    project.show('Docker/mappings')
    return Object.fromEntries(listFiles(unpacked).map((path) => [path, readText(unpacked, path)]))
  }
  expect(unpack()).toEqual({ ...first, 'classpath.idx': '' })
  const written = statSync(`${unpacked}/lib/same.jar`).ctimeMs

  const second = { 'lib/same.jar': 'same', 'lib/new.jar': '2', 'classes/a/b': '', 'classes/b': '', 'classpath.idx': '' }
  project.write({ 'app.jar': await bootJar(second) })
  expect(unpack()).toEqual(second)
  project.write({ 'target/docker/unpacked/BOOT-INF/lib/new.jar': '3' })
  expect(unpack()).toEqual(second)
  expect(statSync(`${unpacked}/lib/same.jar`).ctimeMs).toBe(written)
})
