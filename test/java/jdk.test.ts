import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { type Files, listFiles, readText, sha256, tempDirectory } from '#support/files.ts'
import { compileJava, jarOf } from '#support/jars.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { ECHO, javaProject } from './support.ts'

const sourceProject = (files: Files, settings = '') =>
  createProject({
    'build.config.ts': buildFile(`plugins: [JavaApp], settings: [name.set('app'), ${settings}]`),
    ...files,
  })

const contentsOf = (directory: string) => listFiles(directory).map((path) => [path, sha256(join(directory, path))])

describeWith(['javac', 'javadoc', 'jar', 'unzip'], 'sources', () => {
  test('the hello-java example compiles once, to the same bytes anywhere, and runs', () => {
    const project = copyExample('hello-java')
    const stage = project.lading('stage')
    expect(run(join(stage, 'bin/hello'), ['dear world'])).toBe('Good morning, dear world!\n')
    expect(existsSync(project.path('target/compile/api'))).toBe(false)

    const jar = project.path('target/compile/hello-1.0.0.jar')
    const { ctimeMs } = statSync(jar)
    project.lading('all', 'Universal/packageBin', 'Universal/packageZipTarball')
    expect(statSync(jar).ctimeMs).toBe(ctimeMs)
    expect(
      run('jar', ['-t'], { input: readFileSync(jar) })
        .split('\n')
        .slice(0, 2),
    ).toEqual(['META-INF/', 'META-INF/MANIFEST.MF'])
    const elsewhere = copyExample('hello-java').attempt(['Compile/packageBin'], { env: { TZ: 'Asia/Tokyo' } })
    expect(sha256(elsewhere.stdout.trim())).toBe(sha256(jar))

    project.lading('clean')
    expect(existsSync(jar)).toBe(false)
  })

  test('Docs holds Javadoc and Src the sources, beside what the project adds', () => {
    const project = copyExample('hello-java')
    project.write({ 'src/docs/guide.md': '', 'src/universal-src/BUILDING': '' })
    const options = ['--set', 'javadocOptions=["-bottom", "the last word"]']
    const docs = project.lading(...options, 'Docs/stage')
    expect(listFiles(docs)).toEqual(expect.arrayContaining(['guide.md', 'api/index.html']))
    expect(readText(docs, 'api/org/example/Hello.html')).toMatch(/Greets each argument.*the last word/s)
    expect(listFiles(project.lading('Src/stage'))).toEqual([
      'BUILDING',
      'messages.properties',
      'org/example/Hello.java',
    ])
    const elsewhere = copyExample('hello-java').attempt([...options, 'doc'], { env: { TZ: 'Asia/Tokyo' } })
    expect(contentsOf(elsewhere.stdout.trim())).toEqual(contentsOf(join(docs, 'api')))
  })

  test('a jar that was built elsewhere gets no Javadoc', async () => {
    const project = await javaProject('', { 'src/main/java/demo/Echo.java': ECHO, 'src/docs/guide.md': '' })
    expect(project.staged('Docs/stage')).toEqual(['guide.md'])
  })

  test('sources see their dependencies, keep their own manifest, and leave no stale class', async () => {
    const main = 'class Main { public static void main(String[] a) throws Exception { demo.Echo.main(a); } }'
    const project = sourceProject(
      {
        'my lïbs/echo.jar': await jarOf(compileJava({ 'Echo.java': ECHO })),
        'src/main/java/Main.java': main,
        'src/main/java/Old.java': main.replace('Main', 'Old'),
        'src/main/resources/META-INF/MANIFEST.MF': '\uFEFFMain-Class: Main\r\n\r\nName: a/\r\nSealed: true',
      },
      `dependencyJars.append('my lïbs/*.jar')`,
    )
    const stage = project.attempt(['stage'], { env: { LC_ALL: 'C' } }).stdout.trim()
    expect(run(join(stage, 'bin/old'), ['x'])).toContain('argument x')
    rmSync(project.path('src/main/java/Old.java'))
    const jar = project.lading('Compile/packageBin')
    expect(run('unzip', ['-Z1', jar])).toBe('META-INF/\nMETA-INF/MANIFEST.MF\nMain.class\n')
    expect(run('unzip', ['-p', jar, 'META-INF/MANIFEST.MF'])).toMatch(
      /Title: app\r\n.*Main-Class: Main\r\n\r\nName: a\/\r\nSealed: true\r\n/s,
    )
    expect(listFiles(project.lading('doc'))).toContain('Main.html')
  })

  test('Compile has jars and mappings of its own', async () => {
    const project = sourceProject(
      {
        'tool.jar': await jarOf(compileJava({ 'Tool.java': 'interface Tool { int ANSWER = 42; }' })),
        'src/main/java/Main.java': 'class Main { public static void main(String[] a) { System.exit(Tool.ANSWER); } }',
      },
      `dependencyJars.in(Compile).append('tool.jar'), mappings.in(Compile).append(text('terms', 'META-INF/LICENSE'))`,
    )
    const lib = join(project.lading('stage'), 'lib')
    expect(listFiles(lib)).toEqual(['app-0.1.0-SNAPSHOT.jar'])
    expect(run('unzip', ['-p', join(lib, 'app-0.1.0-SNAPSHOT.jar'), 'META-INF/LICENSE'])).toBe('terms')
  })

  test("a compile error shows javac's words, and a missing JDK its remedy", () => {
    const project = sourceProject({ 'src/main/java/Main.java': 'class Main { int x = "text"; }' })
    expect(project.attempt(['stage'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/Main.java:1: error: incompatible types/),
    })
    expect(listFiles(project.path('target/compile'))).toEqual([])
    expect(project.attempt(['stage'], { env: { JAVA_HOME: tempDirectory() } }).stderr).toMatch(
      /no bin\/javac.*Install a JDK/s,
    )
  })
})

describeWith(['java', 'javac'], 'with a real JVM', () => {
  let echo: Uint8Array
  beforeAll(async () => {
    echo = await jarOf(compileJava({ 'Echo.java': ECHO }))
  })

  test('the last setting of a property wins, the exit code comes back, and a signal reaches Java itself', async () => {
    const project = await javaProject(`javaOptions.append('-Dp=built in')`, { 'app.jar': echo })
    const script = join(project.lading('stage'), 'bin/app')
    const env = { JAVA_OPTS: '-Dp=environment -Dexit=3' }
    expect(attempt(script, ['-Dp=a b', 'c d'], { env })).toMatchObject({
      status: 3,
      stdout: 'property a b\nargument c d\n',
    })

    const child = spawn(script, ['-Dwait=true'])
    await once(child.stdout, 'data')
    child.kill('SIGTERM')
    // A shell would die of the signal; the JVM runs its shutdown hooks and exits with 128 + 15.
    expect(await once(child, 'exit')).toEqual([143, null])
  })

  test.each(['ClasspathJarPlugin', 'LauncherJarPlugin'])('%s keeps the order of 500 jars', async (plugin) => {
    const [filler, first, second] = await Promise.all(
      [{ x: '' }, { 'which.txt': 'first' }, { 'which.txt': 'second' }].map(jarOf),
    )
    const fillers = Object.fromEntries(Array.from({ length: 498 }, (_, n) => [`libs/${n}.jar`, filler]))
    const project = await javaProject(
      `dependencyJars.append('libs/*.jar', 'z 100% #1+.jar', 'a.jar'), scriptClasspath.update((all) => ['../conf', ...all])`,
      { 'app.jar': echo, ...fillers, 'z 100% #1+.jar': first, 'a.jar': second },
      plugin,
    )
    const script = join(project.lading('stage'), 'bin/app')
    expect(run(script, [])).toContain('resource first')
    expect(readText(script)).not.toContain('a.jar')
    project.write({ 'src/universal/conf/which.txt': 'directory' })
    project.lading('stage')
    expect(run(script, [])).toContain('resource directory')
  })
})

describeWith(['javac', 'sh', 'unzip'], 'the JDK that compiles', () => {
  const MAIN = 'public class M { public static void main(String[] a) {} }'

  test('is the one behind a shim, which is asked at each build', () => {
    const real = run('sh', ['-c', 'command -v javac']).trim()
    // One JDK stands in for two, by reporting another version.
    const shims = tempDirectory({
      javac: `#!/bin/sh
        case $1 in -J-XshowSettings*) echo "    java.runtime.version = $(cat .java-version)" >&2; exit ;; esac
        exec ${real} --release "$(cat .java-version)" "$@"`,
    })
    chmodSync(join(shims, 'javac'), 0o755)
    const project = sourceProject({ 'src/main/java/M.java': MAIN })
    const env = { JAVA_HOME: '', PATH: `${shims}:${process.env.PATH}` }
    const builds = ['17', '17', '11'].map((version) => {
      project.write({ '.java-version': version })
      const { stdout, stderr } = project.attempt(['Compile/packageBin'], { env })
      const major = execFileSync('unzip', ['-p', stdout.trim(), 'M.class']).readUInt16BE(6)
      return [major - 44, stderr.includes('up to date')]
    })
    expect(builds).toEqual([
      [17, false],
      [17, true],
      [11, false],
    ])
  })

  test('reads paths outside ASCII when LANG names a locale that is not installed, and is not led around links', () => {
    const project = sourceProject({ 'src/main/java/josé/M.java': MAIN })
    symlinkSync('..', project.path('src/main/java/josé/up'))
    const env = { LC_ALL: '', LC_CTYPE: '', LANG: 'xx_XX.UTF-8' }
    const { stdout } = project.attempt(['Compile/packageBin'], { env })
    expect(run('unzip', ['-Z1', stdout.trim()])).toContain('M.class')
  })
})
