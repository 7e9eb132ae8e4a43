import { readFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { expect, test } from 'vitest'
import { type Files, listFiles, tempDirectory } from '#support/files.ts'
import { compileJava, jarOf, mainClasses, manifest } from '#support/jars.ts'
import { mavenJar } from '#support/maven.ts'
import { buildFile, createProject } from '#support/project.ts'
import { attempt, describeWith, run } from '#support/tools.ts'

function compileAgainst(classpath: string[], sources: Files): Files {
  const [source, output] = [tempDirectory(sources), tempDirectory()]
  run('javac', ['-proc:none', '-cp', classpath.join(delimiter), '-d', output, ...Object.keys(sources)], { cwd: source })
  return Object.fromEntries(listFiles(output).map((path) => [path, readFileSync(join(output, path))]))
}

function assembling(files: Files, settings: string) {
  const project = createProject({
    ...files,
    'build.config.ts': buildFile(
      `plugins: [JavaApp, AssemblyPlugin], settings: [name.set('x'), appJar.set('app.jar'), ${settings}]`,
    ),
  })
  return project.attempt(['assembly'])
}

describeWith(['mvn', 'javac', 'java'], 'assemblyShadeRules', () => {
  test('lets two incompatible Guavas run in one JVM, with every class of the moved one verified', async () => {
    const [old, recent] = ['20.0', '33.4.0-jre'].map((version) => mavenJar(`com.google.guava:guava:${version}`))
    // Guava 21 removed toStringHelper, and added toImmutableList.
    const legacy = await jarOf(
      compileAgainst([old], {
        'legacy/Legacy.java': `package legacy; public class Legacy { public static String describe() {
          return com.google.common.base.Objects.toStringHelper("old").add("n", com.google.common.collect.ImmutableList.of(1)).toString(); } }`,
      }),
    )
    const app = compileAgainst([recent, join(tempDirectory({ 'legacy.jar': legacy }), 'legacy.jar')], {
      'Main.java': `public class Main { public static void main(String[] a) throws Exception {
        System.out.println(legacy.Legacy.describe() + java.util.stream.Stream.of(2).collect(com.google.common.collect.ImmutableList.toImmutableList()));
        int count = 0;
        for (var entry : java.util.Collections.list(new java.util.jar.JarFile(System.getProperty("java.class.path")).entries())) {
          if (!entry.getName().matches("old/.*class")) continue;
          var type = Class.forName(entry.getName().replace('/', '.').replaceAll(".class$", ""), false, Main.class.getClassLoader());
          for (var method : type.getDeclaredMethods()) if (method.toGenericString().contains("com.google.common")) throw new Error(method.toString());
          count++;
        }
        System.out.println(count); } }`,
    })
    const files = { 'app.jar': await jarOf(app), 'legacy.jar': legacy }
    const jars = `dependencyJars.append('legacy.jar', ${JSON.stringify([old, recent])})`
    expect(assembling(files, jars).stderr).toContain('move one with assemblyShadeRules')
    const { stdout, stderr } = assembling(
      files,
      `${jars}, assemblyShadeRules.append({ from: 'com.google', to: 'old.google', jars: ['guava-20*', 'legacy.jar'] })`,
    )
    expect(stderr).not.toContain('warning')
    const [line, count] = run('java', ['-Xverify:all', '-jar', stdout.trim()]).split('\n')
    expect(line).toBe('old{n=[1]}[2]')
    expect(Number(count)).toBeGreaterThan(1700)
  })

  test('moves annotations, strings, resources, services and versioned classes, but not what is excluded', async () => {
    const which = (text: string) =>
      `package lib; public class Which { public static String is() { return "${text}"; } }`
    const classes = compileJava({
      'lib/Which.java': which('base'),
      'lib/Kept.java': 'package lib; public class Kept {}',
      'lib/Mark.java':
        'package lib; @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) public @interface Mark { Class<?> value(); }',
      'lib/Task.java': 'package lib; public class Task implements Runnable { public void run() {} }',
      'library/Near.java': 'package library; public class Near { public int lib; }',
      'Main.java': `@lib.Mark(lib.Task[].class) public class Main { public static void main(String[] a) throws Exception {
        for (Object each : new Object[] { Main.class.getAnnotation(lib.Mark.class).value().getName(), Class.forName("lib.Task").getName(),
          new String(Main.class.getResourceAsStream("/lib/set.properties").readAllBytes()), lib.Which.is(), lib.Kept.class.getName(),
          java.util.ServiceLoader.load(Runnable.class).findFirst().get().getClass().getName(), library.Near.class.getField("lib") }) System.out.println(each); } }`,
    })
    const jar = await jarOf({
      ...manifest('Multi-Release: true'),
      ...classes,
      'META-INF/versions/11/lib/Which.class': compileJava({ 'lib/Which.java': which('versioned') })['lib/Which.class'],
      'META-INF/services/java.lang.Runnable': 'lib.Task\n',
      'lib/set.properties': 'lib.size=lib.Task',
    })
    const rules = "{ from: 'lib', to: 'my.own', exclude: ['lib.Kept'] }, { from: 'absent', to: 'x' }"
    const { stdout, stderr } = assembling({ 'app.jar': jar }, `assemblyShadeRules.append(${rules})`)
    expect(stderr).toContain('assemblyShadeRules moves nothing from absent')
    expect(run('java', ['-Xverify:all', '-jar', stdout.trim()]).trim().split('\n')).toEqual([
      ...['[Lmy.own.Task;', 'my.own.Task', 'lib.size=my.own.Task', 'versioned', 'lib.Kept', 'my.own.Task'],
      'public int library.Near.lib',
    ])
  })
})

test('a rule is refused for a wildcard, and for the main class of a packaged jar, and native code is warned of', async () => {
  const files = { 'app.jar': await jarOf({ ...mainClasses(['a.Main']), 'liba.so': '' }) }
  const rule = "assemblyShadeRules.append({ from: 'a', to: 'b' })"
  expect(assembling(files, rule.replace("'a'", "'a.**'")).stderr).toContain('with dots and no wildcard')
  expect(assembling(files, `${rule}, shipAssembly.set(true)`).stderr).toContain("Add exclude: ['a.Main']")
  expect(assembling(files, rule)).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('app.jar holds native code'),
  })
})

describeWith(['mvn', 'java'], 'Clojure in a fat jar', () => {
  test("starts from its compiled classes, and knows each library's data readers", async () => {
    const [clojure, ...specs] = ['clojure:1.12.0', 'spec.alpha:0.5.238', 'core.specs.alpha:0.4.74'].map((name) =>
      mavenJar(`org.clojure:${name}`),
    )
    const { stdout } = assembling(
      {
        'app.jar': await jarOf({ 'data_readers.clj': '{a/x clojure.core/inc} ; the first' }),
        'b.jar': await jarOf({ 'data_readers.clj': '{b/y clojure.core/dec,\n a/x clojure.core/inc}' }),
      },
      `mainClass.set('clojure.main'), dependencyJars.append('b.jar', ${JSON.stringify([clojure, ...specs])})`,
    )
    const printed = attempt('java', [
      '-verbose:class',
      '-jar',
      stdout.trim(),
      '-e',
      '(println "read" #a/x 1 #b/y 1)',
    ]).stdout
    expect(printed).toContain('read 2 0')
    expect(printed).toContain('clojure.core__init')
  })
})
