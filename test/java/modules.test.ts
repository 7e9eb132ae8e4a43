import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { type Files, listFiles, tempDirectory } from '#support/files.ts'
import { compileJava, jarOf, mainClasses, manifest } from '#support/jars.ts'
import { buildFile, createProject } from '#support/project.ts'
import { attempt, describeWith, run } from '#support/tools.ts'
import { javaProject } from './support.ts'

const NO_JAVA = { env: { PATH: '', JAVA_HOME: undefined } }

/** Compiles modules that are given as `<module>/<path>`, and gives the class files of each. */
function compileModules(sources: Files, modulePath = '.'): (name: string) => Files {
  const [source, output] = [tempDirectory(sources), tempDirectory()]
  run('javac', ['-p', modulePath, '--module-source-path', '.', '-d', output, ...Object.keys(sources)], { cwd: source })
  return (name) =>
    Object.fromEntries(listFiles(join(output, name)).map((path) => [path, readFileSync(join(output, name, path))]))
}

function projectOf(files: Files) {
  const project = createProject(files)
  const configure = (plugins: string, settings = '', edition = 'edition: 2,') =>
    project.write({
      'build.config.ts': buildFile(`${edition} plugins: [${plugins}], settings: [name.set('app'), appJar.set('app.jar'),
        dependencyJars.append('libs/*.jar'), ${settings}]`),
    })
  const stage = () => {
    const { status, stdout, stderr } = project.attempt(['stage'])
    expect(status, stderr).toBe(0)
    return { home: stdout.trim(), stderr }
  }
  return { ...project, configure, stage }
}

describeWith(['javac', 'java', 'jlink', 'jpackage', 'objcopy'], 'a modular app', () => {
  const STARTED = 'app plain.words [provided] null\n'
  let project: ReturnType<typeof projectOf>

  beforeAll(async () => {
    const plain = await jarOf(compileJava({ 'plain/Words.java': 'package plain; public class Words {}' }))
    const classesOf = compileModules(
      {
        'app/module-info.java':
          'module app { requires plain.words; requires java.prefs; exports app.api; uses app.api.Plugin; }',
        'app/app/api/Plugin.java': 'package app.api; public interface Plugin {}',
        'app/app/Tool.java':
          'package app; public class Tool { public static void main(String[] a) { System.out.println(Tool.class.getModule()); } }',
        'app/app/Main.java': `package app; public class Main { public static void main(String[] a) throws Exception {
          var found = java.util.ServiceLoader.load(app.api.Plugin.class).stream().map(p -> p.get().toString()).toList();
          System.out.println(String.join(" ", Main.class.getModule().getName(), plain.Words.class.getModule().getName(),
            found.toString(), Class.forName("loose.Loose").getModule().getName())); } }`,
        'extra/module-info.java': 'module extra { requires app; provides app.api.Plugin with extra.Impl; }',
        'extra/extra/Impl.java':
          'package extra; public class Impl implements app.api.Plugin { public String toString() { return "provided"; } }',
      },
      tempDirectory({ 'plain-words-1.0.jar': plain }),
    )
    project = projectOf({
      'app.jar': await jarOf({ ...manifest('Main-Class: app.Main'), ...classesOf('app') }),
      'libs/extra.jar': await jarOf(classesOf('extra')),
      'libs/loose.jar': await jarOf(compileJava({ 'loose/Loose.java': 'package loose; public class Loose {}' })),
      'libs/plain-words-1.0.jar': plain,
    })
  })

  test('starts from the module path with its services, by each script and as an image does', () => {
    project.configure('JavaApp')
    const { home } = project.stage()
    expect(listFiles(join(home, 'lib'))).toEqual([
      'loose.jar',
      'modules/app.jar',
      'modules/extra.jar',
      'modules/plain.words.jar',
    ])
    expect(run(join(home, 'bin/app'), [])).toBe(STARTED)
    expect(run(join(home, 'bin/tool'), [])).toBe('module app\n')
    const [java, ...args] = JSON.parse(project.lading('show', 'Docker/dockerEntrypoint', '--json'))
    expect(
      run(
        java,
        args.map((word: string) => word.replaceAll('${{app_home}}', home)),
      ),
    ).toBe(STARTED)
  })

  test("starts on a linked runtime, which has what the descriptor alone requires, and from jpackage's launcher", () => {
    project.configure('JlinkPlugin, JDKPackagerPlugin', "jdkPackagerType.set('image')")
    expect(run(join(project.stage().home, 'bin/app'), [], NO_JAVA)).toBe(STARTED)
    expect(run(join(project.lading('JDKPackager/packageBin'), 'bin/app'), [], NO_JAVA)).toBe(STARTED)
  })

  test('keeps its services in a fat jar', () => {
    project.configure('JavaApp, AssemblyPlugin', 'shipAssembly.set(true)')
    expect(run(join(project.stage().home, 'bin/app'), [])).toBe('null null [provided] null\n')
  })

  test('stays on the classpath with no edition, and, with a warning, where Java would refuse its modules', () => {
    project.configure('JavaApp', '', '')
    expect(run(join(project.stage().home, 'bin/app'), [])).toBe('null null [] null\n')
    project.configure('JavaApp', "dependencyJars.remove('libs/plain-words-1.0.jar')")
    const { home, stderr } = project.stage()
    expect(stderr).toContain('app requires the module plain.words, which no packaged jar is')
    expect(listFiles(join(home, 'lib'))).toContain('app.jar')
  })
})

// Java's launcher decides by the module and the two classes that this stand-in has.
describeWith(['javac', 'java'], 'a JavaFX app', () => {
  let project: ReturnType<typeof projectOf>

  beforeAll(async () => {
    const classesOf = compileModules({
      'javafx.graphics/module-info.java':
        'module javafx.graphics { exports javafx.application; exports com.sun.javafx.application; }',
      'javafx.graphics/javafx/application/Application.java': 'package javafx.application; public class Application {}',
      'javafx.graphics/com/sun/javafx/application/LauncherImpl.java': `package com.sun.javafx.application; public class LauncherImpl {
        public static void launchApplication(String name, String mode, String[] args) {
          if (System.getenv("DISPLAY") == null) throw new Error("Unable to open DISPLAY");
          System.out.println("shown " + name); } }`,
      'demo/module-info.java': 'module demo { requires javafx.graphics; }',
      'demo/demo/Window.java': 'package demo; public class Window extends javafx.application.Application {}',
    })
    project = projectOf({
      'app.jar': await jarOf({ 'demo/Window.class': classesOf('demo')['demo/Window.class'] }),
      'libs/javafx-graphics-21-linux.jar': await jarOf({ ...classesOf('javafx.graphics'), 'libglass.so': '' }),
    })
  })

  test('is found without a main method, and starts, with no edition too', () => {
    project.configure('JavaApp', '', '')
    expect(run(join(project.stage().home, 'bin/app'), [], { env: { DISPLAY: ':77' } })).toBe('shown demo.Window\n')
    expect(project.lading('show', 'Debian/debianPackageDependencies')).toContain('libgtk-3-0')
  })

  test('is warned of the libraries that its image lacks', () => {
    const said = (task: string, settings: string) => {
      project.configure('JavaApp', settings)
      const { status, stderr } = project.attempt([task])
      expect(status, stderr).toBe(0)
      return stderr
    }
    const base = "dockerBaseImage.set('scratch'), dockerPackageMappings.append(text('', '/usr/lib/libXtst.so.6'))"
    const waiver = 'packageNeeds.in(Docker).update((needs) => needs.map((need) => ({ ...need, libraries: [] })))'
    expect(said('Docker/packageBin', base)).toContain('The image has no libgtk-3.so.0, so')
    expect(said('Docker/packageBin', `${base}, ${waiver}`)).not.toContain('libgtk')
    expect(said('Docker/stage', '')).toContain('The app may load libXtst.so.6, libgtk-3.so.0')
    expect(said('Docker/stage', base)).not.toContain('libgtk')
  })

  test('gets the display under smokeTest, which says what to do without one', () => {
    project.configure('JavaApp')
    expect(project.attempt(['smokeTest'], { env: { DISPLAY: ':77' } }).status).toBe(0)
    expect(project.attempt(['smokeTest'], { env: { DISPLAY: undefined } }).stderr).toContain(
      'xvfb-run lading smokeTest',
    )
  })

  test('is warned of where it cannot start: on another system, and from a fat jar', () => {
    project.configure('JavaApp')
    expect(project.attempt(['Windows/validatePackage']).stderr).toContain('The JavaFX jars are for Linux')
    project.configure('JavaApp, AssemblyPlugin', 'shipAssembly.set(true)')
    expect(project.stage().stderr).toContain('only on a Java that has JavaFX built in')
  })
})

test("a ready-made fat jar gets scripts for the classes of its Main-Class's domain, and for those that are named", async () => {
  const classes = mainClasses(['org.shop.web.Main', 'org.shop.db.Migrate', 'org.h2.Shell', 'org.h2.Version'])
  const jar = await jarOf({ ...manifest('Main-Class: org.shop.web.Main'), ...classes })
  const scripts = async (settings: string) =>
    (await javaProject(`makeBatScripts.set([]), ${settings}`, { 'app.jar': jar }))
      .staged()
      .filter((path) => path.startsWith('bin/'))
  expect(await scripts('')).toEqual(['bin/app', 'bin/migrate', 'bin/shell', 'bin/version'])
  expect(await scripts("libraryScripts.set(false), executableScriptNames.set({ 'org.h2.Shell': 'sql' })")).toEqual([
    'bin/app',
    'bin/migrate',
    'bin/sql',
  ])
})

describeWith(['javac', 'java'], 'a manifest that only java -jar applies', () => {
  test('is applied to a jar that stands alone, and is warned of beside others', async () => {
    const classes = compileJava({
      'Main.java': `public class Main { public static void main(String[] a) {}
        public static void agentmain(String options) { System.out.println("agent"); } }`,
    })
    const files = {
      'app.jar': await jarOf({ ...manifest('Main-Class: Main', 'Launcher-Agent-Class: Main'), ...classes }),
      'b.jar': await jarOf({ b: '' }),
    }
    expect(attempt(join((await javaProject('', files)).lading('stage'), 'bin/app'), []).stdout).toBe('agent\n')
    const { stderr } = (await javaProject("dependencyJars.append('b.jar')", files)).attempt(['stage'])
    expect(stderr).toContain("The manifest's Launcher-Agent-Class has no effect")
  })
})
