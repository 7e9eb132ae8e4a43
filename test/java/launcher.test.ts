import { cpSync, mkdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { type Files, listFiles, readText, tempDirectory, writeFiles } from '#support/files.ts'
import { jarOf, mainClasses, manifest } from '#support/jars.ts'
import { attempt, describeWith } from '#support/tools.ts'
import { type Host, onEveryHost, shellHost } from './hosts.ts'
import { javaProject } from './support.ts'

const AWKWARD = [
  'plain',
  'two  words',
  ' padded ',
  '',
  'a=b,c;d',
  "it's",
  'say "hi"',
  '*',
  '?.txt',
  '[a-z]',
  '~',
  '#',
  'hello!',
  '!PATH!',
  '$HOME',
  '$(echo run)',
  '`echo run`',
  'a & b',
  'x|y',
  '<in >out',
  'up^',
  '(x86)',
  ')',
  'C:\\dir\\',
  'C:\\my dir\\',
  '\\n',
  '@file',
  '/?',
  'tab\there',
  'é 日本 😀',
  '-h',
  '-v',
  '-d',
  '--help',
  '-',
  '-D',
  '-J',
  '-Xmx1g',
  '-n',
  // Last, because after an odd quote cmd itself takes the rest of a typed line as unquoted.
  '"',
  'a\\"b',
]
/** cmd has no way to take a line break, and Wine's, unlike that of Windows, drops a percent sign from any value. */
const AWKWARD_FOR_SH = ['100%', '%PATH%', '%s', 'two\nlines\n']
const DIRECTORIES = ['with  spaces', "it's (x86) & co", 'wow! ^ $HOME `x` [a]', 'a=b,c #1', 'é 日本']
const DIRECTORIES_FOR_SH = ['say "hi" \\ *', '100%', '-n\nx']

const awkwardOn = (host: Host) => (host.isWindows ? AWKWARD : [...AWKWARD, ...AWKWARD_FOR_SH])

const OPTIONS = ['-Dbaked=a  "b & c" $x `y` !z! ^ \\', '-XX:ErrorFile=hs_%p.log', "-Dq='"]
const BUILDS = {
  plain: '',
  all: `launcherFlags.set('all')`,
  none: `launcherFlags.set('none')`,
  first: `launcherFlagsFirst.set(true), appArguments.set(['run', 'a & "b"', '\${{app_home}}'])`,
  many: `scriptClasspath.set(Array.from({ length: 500 }, (_, n) => 'org.example.library-' + n + '.jar'))`,
  launcherJar: `scriptClasspathStyle.set('launcher-jar')`,
  custom: `javaOptions.append(${JSON.stringify(OPTIONS)}, '-J-Dhome=\${{app_home}}'), bundledJvmLocation.set('my jre'),
    scriptClasspath.set(['../conf', 'a $b.jar', '*']),
    bashScriptConfigLocation.set('\${app_home}/../etc/my args'), batScriptConfigLocation.set('etc/my args'),
    bashScriptEnvConfigLocation.set('etc/environment'),
    bashScriptExtraDefines.append('addJava "-Dlib=$lib_dir"', 'addJava -Dtoo', 'addApp "first one"'),
    batScriptExtraDefines.append('call :add_java "-Dlib=%APP_LIB_DIR%"', 'set _JAVA_OPTS=-Dtoo', 'call :add_app "first one"')`,
}
const staged: Record<string, string> = {}

beforeAll(async () => {
  const jar = await jarOf({ ...manifest('Main-Class: a.Main'), ...mainClasses(['a.Main', 'a.Tool$Inner'], 17) })
  for (const [build, settings] of Object.entries(BUILDS)) {
    staged[build] = (await javaProject(settings, { 'app.jar': jar })).lading('stage')
  }
})

function install(host: Host, build: keyof typeof BUILDS, files: Files = {}, directory = 'app') {
  const root = join(host.directory(), directory)
  cpSync(staged[build], root, { recursive: true })
  writeFiles(root, files)
  const classpath = ['-cp', host.path(root, 'lib/app.jar')]
  return {
    root,
    script: join(root, 'bin/app'),
    forwarder: join(root, 'bin/tool-inner'),
    classpath,
    main: [...classpath, 'a.Main'],
  }
}

onEveryHost((host) => {
  test('arguments arrive untouched, directly and through a forwarder', () => {
    const { script, forwarder, main, classpath } = install(host, 'plain')
    expect(host.start(script, awkwardOn(host))).toMatchObject({ args: [...main, ...awkwardOn(host)], stderr: '' })
    expect(host.start(forwarder, awkwardOn(host)).args).toEqual([...classpath, 'a.Tool$Inner', ...awkwardOn(host)])
  })

  test('so do the values of properties', () => {
    const { script, main } = install(host, 'plain')
    const properties = awkwardOn(host).map((value) => `-Dp=${value}`)
    expect(host.start(script, properties).args).toEqual([...properties, ...main])
  })

  test.each(host.isWindows ? DIRECTORIES : [...DIRECTORIES, ...DIRECTORIES_FOR_SH])('it runs from %j', (directory) => {
    const { root, forwarder, classpath } = install(host, 'plain', { 'conf/application.ini': '-Dfrom=ini' }, directory)
    const java = host.installJava(join(root, 'jdk'))
    const args = ['-Dfrom=ini', ...classpath, 'a.Tool$Inner', 'x']
    expect(host.start(forwarder, ['x'], { JAVA_HOME: host.path(root, 'jdk') })).toMatchObject({
      java,
      args,
      stderr: '',
    })
  })

  test('a path that Java cannot put on a classpath is refused', () => {
    const { script } = install(host, 'plain', {}, host.isWindows ? 'a;b' : 'a:b')
    expect(host.start(script)).toMatchObject({ status: 1, stderr: expect.stringContaining('Move the application') })
  })

  test("the launcher's flags are taken up to --", () => {
    const { script, classpath } = install(host, 'plain')
    const forJvm = ['-Da=b', '-XX:+UseG1GC', '-agentlib:x=y', '-agentpath:/a b', '-javaagent:a.jar=b,c']
    const flags = ['-J-Xmx1g', '-J-Dc=d e', '-jvm-debug', '5005', '-main', 'b.Other', '-no-version-check']
    const debug = '-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=5005'
    expect(host.start(script, ['one', ...forJvm, 'two', ...flags, '--', '-Dx', '--', '-main']).args).toEqual([
      ...[...forJvm, '-Xmx1g', '-Dc=d e', debug],
      ...[...classpath, 'b.Other', 'one', 'two', '-Dx', '--', '-main'],
    ])
  })

  test("under launcherFlagsFirst, the app's first word ends them, though not in the ini", () => {
    const { script, forwarder, main, classpath } = install(host, 'first')
    for (const line of ['delete -- -rf', 'run -Debug', 'export -JSON -main', '--help -Dx']) {
      expect(host.start(script, line.split(' ')).args).toEqual([...main, ...line.split(' ')])
    }
    expect(host.start(script, ['-Da', '-J-Xmx1g', '--', '-Db', '--']).args).toEqual([
      '-Da',
      '-Xmx1g',
      ...main,
      '-Db',
      '--',
    ])
    expect(host.start(forwarder, ['-Da', 'x', '-Db']).args).toEqual(['-Da', ...classpath, 'a.Tool$Inner', 'x', '-Db'])
    const withIni = install(host, 'first', { 'conf/application.ini': 'serve\n-Dini' })
    expect(host.start(withIni.script, ['-Dline']).args).toEqual(['-Dini', '-Dline', ...withIni.main, 'serve'])
  })

  test('appArguments are for the main class, when it gets no others', () => {
    const { root, script, forwarder, main, classpath } = install(host, 'first', {}, 'a & b')
    expect(host.start(script, ['-Da']).args).toEqual(['-Da', ...main, 'run', 'a & "b"', host.path(root)])
    expect(host.start(script, ['']).args).toEqual([...main, ''])
    expect(host.start(forwarder).args).toEqual([...classpath, 'a.Tool$Inner'])
  })

  test('a flag without its value is an error', () => {
    const { script } = install(host, 'plain')
    expect(host.start(script, ['-main'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('-main needs a class name'),
    })
    expect(host.start(script, ['-jvm-debug', '-Dx', '1'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('needs a port'),
    })
  })

  test('each line of the ini is one argument, however the file was saved', () => {
    const values = awkwardOn(host).filter((value) => value === value.trim() && !/^(#|$)/.test(value))
    const lines = [
      '-Dfirst=a b',
      '',
      '  # a comment',
      '\t-J-Xmx1g \t',
      '-main \t b.Other',
      '-jvm-debug',
      '1',
      ...values,
      ';x',
      '--',
      '-Dlast',
    ]
    const debug = '-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=1'
    const { root, script, classpath } = install(host, 'plain', {
      'conf/application.ini': `\uFEFF${lines.join('\r\n')}`,
    })
    const expected = ['-Dfirst=a b', '-Xmx1g', debug, '-Dx', ...classpath, 'b.Other', ...values, ';x', '-Dlast']
    expect(host.start(script, ['-Dx'])).toMatchObject({ args: expected, stderr: '' })
    writeFiles(root, { 'conf/application.ini': '# plain\n-Da=b c\n\nlast\n' })
    expect(host.start(script).args).toEqual(['-Da=b c', ...classpath, 'a.Main', 'last'])
  })

  test('JAVA_OPTS honours quotes, and nothing in it is run or globbed', () => {
    const { script, main } = install(host, 'plain')
    const JAVA_OPTS = ' -Da="b  c"  "-Dd=e & f" -Dg=$(x)`y`|z&w>v * -Dh=C:\\dir -Di=\\"j '
    const words = ['-Da=b  c', '-Dd=e & f', '-Dg=$(x)`y`|z&w>v', '*', '-Dh=C:\\dir', '-Di="j']
    expect(host.start(script, [], { JAVA_OPTS }).args).toEqual([...words, ...main])
  })

  test('options come in order: JAVA_OPTS, javaOptions, extra defines, the ini, the command line', () => {
    const { root, script } = install(
      host,
      'custom',
      { 'etc/my args': '-Dini\nsecond', 'conf/application.ini': '-Dunread' },
      'a & b',
    )
    const lib = host.path(root, 'lib')
    const classpath = host.isWindows
      ? `${lib}\\..\\conf;${lib}\\a $b.jar;${lib}\\*`
      : `${lib}/../conf:${lib}/a $b.jar:${lib}/*`
    expect(host.start(script, ['third', '-Dline'], { JAVA_OPTS: '-Denv' }).args).toEqual([
      ...['-Denv', ...OPTIONS, `-Dhome=${host.path(root)}`, `-Dlib=${lib}`, '-Dtoo', '-Dini', '-Dline'],
      ...['-cp', classpath, 'a.Main', 'first one', 'second', 'third'],
    ])
  })

  test('Java comes from -java-home, the package, JAVA_HOME or PATH, in that order', () => {
    const { root, script } = install(host, 'custom')
    const [given, onPath] = ['a jdk', 'b'].map((name) => host.installJava(join(root, name)))
    expect(host.start(script, [], { JAVA_HOME: undefined, PATH: host.path(root, 'b/bin') }).java).toBe(onPath)
    const bundled = host.installJava(join(root, 'my jre'))
    expect(host.start(script).java).toBe(bundled)
    writeFiles(root, { 'etc/my args': `-java-home ${host.path(root, 'a jdk')}` })
    expect(host.start(script).java).toBe(given)
  })

  test('a missing Java gets a clear message', () => {
    const { root, script } = install(host, 'plain')
    const nowhere = host.path(root, 'R&D')
    const failure = (text: string) => ({ status: 1, stdout: '', stderr: expect.stringContaining(text) })
    expect(host.start(script, [], { JAVA_HOME: undefined, PATH: nowhere })).toMatchObject(
      failure('app: Java was not found'),
    )
    expect(host.start(script, [], { JAVA_HOME: nowhere })).toMatchObject(failure('Set JAVA_HOME to the directory'))
    expect(host.start(script, ['-java-home', nowhere])).toMatchObject(failure(`there is no ${nowhere}`))
  })

  test('a Java that is too old is refused without being started', () => {
    const { root, script, main } = install(host, 'plain')
    host.installJava(join(root, 'old'), '1.8.0_402')
    const env = { JAVA_HOME: host.path(root, 'old') }
    expect(host.start(script, [], env)).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringMatching(/needs Java 17 .* is Java 8\./),
    })
    expect(host.start(script, ['-no-version-check'], env).args).toEqual(main)
    host.installJava(join(root, 'old'), '25-ea')
    expect(host.start(script, [], env).args).toEqual(main)
  })

  test('the exit code passes through', () => {
    const { script, forwarder } = install(host, 'plain')
    for (const each of [script, forwarder]) expect(host.start(each, [], { STAND_IN_EXIT: '42' }).status).toBe(42)
  })

  test("launcherFlags 'all' takes -h, -v and -d", () => {
    const { script, main } = install(host, 'all')
    expect(host.start(script, ['-h'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage.*-J<option>.*a.Tool\$Inner/s),
    })
    expect(host.start(script, ['-verbose', 'x'])).toMatchObject({
      args: [...main, 'x'],
      stderr: expect.stringMatching(/^# Command line.*a.Main/s),
    })
    expect(host.start(script, ['-d', '--', '-h'])).toMatchObject({
      args: [...main, '-h'],
      stderr: expect.stringContaining('application.ini'),
    })
  })

  test("launcherFlags 'none' takes nothing from the command line, and still reads the ini", () => {
    const { forwarder, classpath } = install(host, 'none', { 'conf/application.ini': '-Dini' })
    const args = ['-Da=b', '-main', 'x', '--', ...awkwardOn(host)]
    expect(host.start(forwarder, args).args).toEqual(['-Dini', ...classpath, 'a.Tool$Inner', ...args])
  })

  test('500 jars fit: as a list, or for cmd in a jar', () => {
    const { root, script } = install(host, 'many')
    const jars = Array.from({ length: 500 }, (_, n) => host.path(root, `lib/org.example.library-${n}.jar`))
    expect(host.start(script).args).toEqual([
      '-cp',
      host.isWindows ? host.path(root, 'lib/app-classpath.jar') : jars.join(':'),
      'a.Main',
    ])
  })

  test('a launcher jar is started with -jar, and is the classpath of the other classes', () => {
    const { root, script, forwarder } = install(host, 'launcherJar')
    const jar = host.path(root, 'lib/app-launcher.jar')
    expect(host.start(script, ['x']).args).toEqual(['-jar', jar, 'x'])
    expect(host.start(forwarder).args).toEqual(['-cp', jar, 'a.Tool$Inner'])
  })

  if (host.isWindows) return

  test('home is found through a chain of links, by a relative path, whatever CDPATH is', () => {
    const { root, forwarder, classpath } = install(host, 'plain')
    const links = tempDirectory({ 'trap/bin/x': '' })
    mkdirSync(join(links, 'deep/real'), { recursive: true })
    symlinkSync(dirname(forwarder), join(links, 'deep/bin'))
    symlinkSync('../bin/tool-inner', join(links, 'deep/real/second'))
    symlinkSync('deep/real', join(links, 'linked'))
    symlinkSync('linked/second', join(links, 'first'))
    expect(host.start(join(links, 'first')).args).toEqual([...classpath, 'a.Tool$Inner'])
    const home = dirname(dirname(host.installJava(tempDirectory())))
    const env = { JAVA_HOME: home, CDPATH: join(links, 'trap') }
    expect(attempt('bin/app', [], { cwd: root, env }).stdout).toContain(classpath[1])
  })

  test('JAVA_OPTS also takes single quotes, escaped spaces and line breaks, and refuses an open quote', () => {
    const { script, main } = install(host, 'plain')
    const JAVA_OPTS = `-Da='b "c\\'\n\t-Dd=e\\ f -Dg="it's \\"h\\"" ''`
    expect(host.start(script, [], { JAVA_OPTS }).args).toEqual(['-Da=b "c\\', '-Dd=e f', '-Dg=it\'s "h"', ...main])
    expect(host.start(script, [], { JAVA_OPTS: "-Dname=O'Brien" })).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('never closed'),
    })
  })

  test('the environment file is sourced and exported', () => {
    const { script } = install(host, 'custom', { 'etc/environment': 'JAVA_OPTS="-Dfile -Dtoo"\nSTAND_IN_EXIT=7\n' })
    const { status, args } = host.start(script)
    expect([status, ...args.slice(0, 2)]).toEqual([7, '-Dfile', '-Dtoo'])
  })

  test('an ini that was saved as UTF-16 after installing is refused', () => {
    const { script } = install(host, 'plain', { 'conf/application.ini': Buffer.from('\uFEFF-Da=b\r\n', 'utf16le') })
    expect(host.start(script)).toMatchObject({ status: 1, stderr: expect.stringContaining('Save it as UTF-8') })
  })
})

describeWith(['bash'], 'where there is a cygpath', () => {
  test('it converts the classpath', () => {
    const host = shellHost(['bash'])
    const { script, classpath } = install(host, 'plain')
    const tools = tempDirectory()
    // The stand-in prints its arguments, which is all that this needs of cygpath.
    symlinkSync(host.installJava(tools), join(tools, 'cygpath'))
    expect(host.start(script, [], { PATH: tools }).args[1]).toBe(`${tools}/cygpath-wp${classpath[1]}`)
  })
})

describeWith(['shellcheck'], 'shellcheck', () => {
  test('finds nothing in any script', () => {
    const scripts = Object.values(staged).flatMap((root) =>
      ['bin/app', 'bin/tool-inner'].map((path) => join(root, path)),
    )
    expect(attempt('shellcheck', scripts)).toMatchObject({ status: 0, stdout: '' })
  })
})

// Wine cannot show that a percent sign survives. cmd expands a line once, except in these places.
test('a bat script puts no value where cmd would expand it again', () => {
  const scripts = ['bin/app.bat', 'bin/tool-inner.bat'].map((path) => readText(staged.all, path))
  const text = scripts.join('').replace(/^rem .*/gm, '')
  const calls = [...text.matchAll(/\bcall (.*)/g)].map(([, rest]) => rest)
  const loopBodies = [...text.matchAll(/^for .*\) do (\(\r\n[^)]*|.*)/gm)].map(([, body]) => body)
  expect(calls.length).toBeGreaterThan(10)
  expect(calls.filter((rest) => !/^:\w+$/.test(rest))).toEqual([])
  expect(loopBodies).toHaveLength(text.match(/^for /gm)?.length ?? -1)
  expect(loopBodies.filter((body) => body.replaceAll('%%', '').includes('%'))).toEqual([])
  expect(text.replace(/"[^"\r]*"|\^./g, '')).not.toMatch(/\||EnableDelayedExpansion/i)
})

test('a bat has CRLF and no execute bit, and an sh script has LF and one', () => {
  const bin = join(staged.custom, 'bin')
  expect(listFiles(bin)).toEqual(['app', 'app.bat', 'tool-inner', 'tool-inner.bat'])
  for (const name of ['app', 'tool-inner']) {
    expect(readText(bin, `${name}.bat`)).not.toMatch(/(?<!\r)\n/)
    expect(readFileSync(join(bin, name)).includes('\r')).toBe(false)
    expect([name, `${name}.bat`].map((file) => statSync(join(bin, file)).mode & 0o777)).toEqual([0o755, 0o644])
  }
})
