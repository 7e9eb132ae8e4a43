import { mkdirSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { listFiles, readText, tempDirectory } from '#support/files.ts'
import { compileJava, jarOf, manifest } from '#support/jars.ts'
import { H2, mavenJar } from '#support/maven.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { MINGW } from '#support/wine.ts'

/** A PATH with what start scripts use, and no Java. */
function pathWithoutJava() {
  const bin = tempDirectory()
  for (const tool of ['readlink', 'dirname', 'uname', 'sed', 'cat'])
    symlinkSync(run('sh', ['-c', `command -v ${tool}`]).trim(), join(bin, tool))
  return { env: { PATH: bin, JAVA_HOME: undefined } }
}

describeWith(['javac', 'jdeps', 'jlink', 'unzip', 'dpkg', 'rpm', 'objdump', 'sh'], 'the jlink example', () => {
  let project: ReturnType<typeof copyExample>
  let zip: string
  beforeAll(() => {
    project = copyExample('jlink')
    zip = project.lading('dist')
  })

  test('starts from its zip with no Java on PATH, and has only the modules that it needs', () => {
    const directory = tempDirectory()
    run('unzip', ['-q', zip], { cwd: directory })
    const home = join(directory, 'modules-1.0.0')
    const modules = run(join(home, 'bin/modules'), [], pathWithoutJava()).trim().split('\n')
    expect(modules.filter((name) => name !== 'jdk.crypto.ec')).toEqual(['java.base', 'java.logging', 'jdk.zipfs'])
    expect(listFiles(join(home, 'jre')).filter((path) => /^(man|include)\//.test(path))).toEqual([])
  })

  test("gives a deb and an rpm this machine's architecture and no Java dependency, from the same runtime", () => {
    const { stdout, stderr } = project.attempt(['Debian/packageBin', 'Rpm/packageBin'])
    const [deb, rpm] = stdout.trim().split('\n')
    expect(stderr).toMatch(/jlinkBuildImage.*up to date/)
    expect(stderr).not.toMatch(/jlink(BuildImage|Modules).*\d m?s\)/)
    expect(run('dpkg-deb', ['-f', deb, 'Architecture'])).toBe(run('dpkg', ['--print-architecture']))
    expect(run('rpm', ['-qp', '--qf', '%{ARCH}\n', rpm])).toBe(run('rpm', ['--eval', '%_arch']))
    expect(run('dpkg-deb', ['-f', deb, 'Depends']) + run('rpm', ['-qpR', rpm])).not.toMatch(/java|jre/)
  })

  test('declares the system libraries that the runtime is linked against', () => {
    const settings = ['--set', 'jlinkModules=["java.desktop"]']
    const image = project.lading(...settings, 'jlinkBuildImage')
    const declared = (key: string) => JSON.parse(project.lading(...settings, 'show', key, '--json'))
    const own = listFiles(image).filter((path) => path.endsWith('.so') && !path.includes('atk-wrapper'))
    const linked = [...run('objdump', ['-p', ...own], { cwd: image }).matchAll(/NEEDED +(\S+)/g)].map(
      ([, name]) => name,
    )
    const ofSystem = linked.filter(
      (name) => !own.some((path) => path.endsWith(`/${name}`)) && !/^(ld-|lib(c|m|dl|rt|pthread)\.)/.test(name),
    )
    expect(ofSystem).toContain('libX11.so.6')
    expect(declared('Rpm/rpmRequirements')).toEqual(
      expect.arrayContaining(ofSystem.map((name) => expect.stringContaining(name))),
    )
    expect(declared('Debian/debianPackageDependencies')).toEqual(
      expect.arrayContaining([expect.stringMatching(/^libc6 \(>= 2\.\d+\)$/), 'libfontconfig1', 'libx11-6']),
    )
    const bare = ['--set', 'dockerBaseImage=scratch', '--set', 'compression=none', 'Docker/packageBin']
    expect(project.attempt([...settings, ...bare]).stderr).toMatch(/The image has no libc\.so\.6, .*libX11\.so\.6/)
  })

  test('puts the runtime in a layer of its own', () => {
    const mappings = JSON.parse(project.lading('show', 'mappings', '--json')).filter(({ to }) => to.startsWith('jre/'))
    expect([...new Set(mappings.map(({ layer }) => layer))]).toEqual(['runtime'])
  })

  test('keeps a Linux runtime out of an MSI, which can do without one', () => {
    expect(project.attempt(['Windows/wixFile']).stderr).toMatch(
      /runtime is for Linux[\s\S]*jlinkModulePath.in\(Windows\)/,
    )
    expect(readText(project.lading('--set', 'Windows/bundledJvmLocation=null', 'Windows/wixFile'))).not.toContain('jre')
  })

  test.each([
    ['jlinkModules=["java.nope"]', 'Correct its name in jlinkModules'],
    ['jlinkOptions=["--nope"]', 'unknown option: --nope'],
    ['jlinkModulePath=["src"]', 'src holds no modules'],
  ])('explains the failure of %s', (setting, message) => {
    const { status, stderr } = project.attempt(['--set', setting, 'jlinkBuildImage'])
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)])
  })

  test('says that it needs a JDK', () => {
    const { stderr } = project.attempt(['--set', 'jlinkModules=[]', 'jlinkBuildImage'], pathWithoutJava())
    expect(stderr).toMatch(/jlink was not found[\s\S]*Install a JDK/)
  })
})

describeWith(['jdeps', 'jlink', 'mvn', 'sh'], 'H2 on a trimmed runtime', () => {
  const build = (settings: string) =>
    buildFile(`plugins: [JlinkPlugin], settings: [name.set('h2'), mainClass.set('org.h2.tools.Shell'), ${settings}]`)

  test('has its missing packages told, until they are ignored, and then answers a query', () => {
    const jar = JSON.stringify(mavenJar(H2))
    const project = createProject({
      'build.config.ts': build(
        `appJar.set(${jar}), jlinkIgnoreMissingDependency.append('org.apache.lucene', 'org.osg')`,
      ),
    })
    const { status, stderr } = project.attempt(['stage'])
    expect(status).toBe(1)
    expect(stderr).toMatch(
      /Code in h2-2.3.232.jar refers to[\s\S]*jlinkIgnoreMissingDependency.append\(.*'org.osgi.framework'/,
    )
    expect(stderr).not.toContain('lucene')

    project.write({
      'build.config.ts': build(
        `appJar.set(${jar}), jlinkIgnoreMissingDependency.append((from) => from.startsWith('org.h2'))`,
      ),
    })
    const script = join(project.lading('stage'), 'bin/h2')
    expect(run(script, ['-url', 'jdbc:h2:mem:x', '-sql', 'select 6*7'], pathWithoutJava())).toContain('42')

    project.write({ 'build.config.ts': build(`dependencyJars.append(${jar})`) })
    const asLibrary = project.attempt(['show', 'jlinkModules'])
    expect([asLibrary.status, asLibrary.stdout]).toEqual([0, expect.stringContaining('java.sql')])
    expect(asLibrary.stderr).toContain('warning: Code in h2-2.3.232.jar')
  })
})

describeWith(['javac', 'jdeps', 'jlink', 'sh'], 'what no class of the app shows', () => {
  test('is linked too: a nested jar, an agent that is mapped, and options from the build and from the ini', async () => {
    const classes = compileJava({
      'Main.java':
        'public class Main { public static void main(String[] a) { System.out.println(ModuleLayer.boot().modules()); } }',
      'Agent.java':
        'public class Agent { public static void premain(String o) { System.out.println(new java.sql.Date(0).getTime()); } }',
      'Nested.java': 'public class Nested { javax.script.ScriptEngine engine; }',
    })
    const only = (name: string) => ({ [`${name}.class`]: classes[`${name}.class`] })
    const project = createProject({
      'app.jar': await jarOf({ ...only('Main'), 'inner/nested.jar': await jarOf(only('Nested')) }),
      'tools/probe.jar': await jarOf({ ...manifest('Premain-Class: Agent'), ...only('Agent') }),
      'src/universal/conf/application.ini': '-J-Duser.language=de\n',
      'build.config.ts': buildFile(`plugins: [JlinkPlugin], settings: [name.set('app'), appJar.set('app.jar'),
        mappings.append(file('tools/probe.jar', 'agent/a.jar')),
        javaOptions.append('-javaagent:\${{app_home}}/agent/a.jar=x', '-Dcom.sun.management.jmxremote', '--add-modules=jdk.httpserver')]`),
    })
    const printed = run(join(project.lading('stage'), 'bin/app'), [], pathWithoutJava())
    expect(printed).toMatch(/^0\n/)
    for (const name of ['java.scripting', 'jdk.localedata', 'jdk.httpserver']) expect(printed).toContain(name)
  })
})

describeWith(['java', 'jlink', 'jmod', MINGW], "another platform's jmods", () => {
  /** This JDK's java.base, marked as Windows' and with a Windows library in place of its own. */
  function windowsJdk() {
    const settings = attempt('java', ['-XshowSettings:properties', '-version']).stderr
    const home = process.env.JAVA_HOME ?? /java\.home = (.*)/.exec(settings)?.[1]
    const work = tempDirectory({ 'java.c': 'int answer(void) { return 42; }' })
    run('jmod', ['extract', join(home, 'jmods/java.base.jmod')], { cwd: work })
    for (const folder of ['libs', 'jdk/jmods']) mkdirSync(join(work, folder), { recursive: true })
    run(MINGW, ['-shared', '-o', 'libs/java.dll', 'java.c'], { cwd: work })
    const options = ['--class-path', 'classes', '--libs', 'libs', '--target-platform', 'windows-amd64']
    run('jmod', ['create', ...options, 'jdk/jmods/java.base.jmod'], { cwd: work })
    return join(work, 'jdk')
  }

  test('give a runtime for that platform, which a deb and an image refuse', () => {
    const project = createProject({
      'build.config.ts':
        buildFile(`plugins: [JlinkPlugin], settings: [name.set('app'), maintainer.set('Ops <ops@example.org>'),
        jlinkModules.set(['java.base']), jlinkModulePath.append(${JSON.stringify(windowsJdk())})]`),
      'src/main/java/Main.java': 'public class Main { public static void main(String[] args) {} }',
    })
    expect(readText(project.lading('Windows/wixFile'))).toContain('Source="jre/bin/java.dll"')
    for (const task of ['Debian/packageBin', 'Docker/validatePackage']) {
      expect(project.attempt([task]).stderr).toContain('The bundled runtime is for Windows, and this package for Linux')
    }
  })
})
