import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it } from 'vitest'
import { listFiles, readText } from '#support/files.ts'
import { buildFile, copyExample, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { memoryFile, writeZip } from '../../packages/formats/src/index.ts'
import { addWrapper, type Project, QUICK_JVM, show, unzip } from './support.ts'

function addGradleWrapper(project: Project) {
  return addWrapper(project, 'gradlew', `GRADLE_OPTS="$GRADLE_OPTS ${QUICK_JVM}" exec gradle --no-daemon "$@"`)
}

describeWith(['gradle', 'java', 'unzip'], 'a Gradle build of two projects', () => {
  let project: Project
  let runs: () => string[]
  let zip: string

  beforeAll(() => {
    project = copyExample('gradle')
    runs = addGradleWrapper(project)
    zip = project.lading('dist')
  })

  it('is packaged in two runs of its wrapper, without test and compile-only dependencies, and starts', () => {
    expect(runs()).toHaveLength(2)
    const home = join(unzip(zip), 'app-2.0.1')
    const classpath = [
      'org.example.app-2.0.1.jar',
      'org.example.core-2.0.1.jar',
      'org.apache.commons.commons-text-1.3.jar',
      'org.apache.commons.commons-lang3-3.7.jar',
    ]
    expect(show(project, 'scriptClasspath')).toEqual(classpath)
    expect(listFiles(join(home, 'lib'))).toEqual(classpath.toSorted())
    expect(run(join(home, 'bin/app'), ['dear reader'])).toBe('Hello, Dear Reader\n')
    expect(show(project, 'packageDescription')).toBe('Greets whoever is named.')
  })

  it('has Gradle write jars without the time of the build', () => {
    expect(run('unzip', ['-l', show(project, 'appJar')])).toMatch(/1980-02-01 00:00 +org\/example\/app\/Main\.class/)
  })

  it('does not start Gradle again for nothing, and names the projects when asked for another', () => {
    project.write({ 'README.md': 'Hello', 'app/src/test/java/T.java': 'class T {}' })
    project.lading('dist')
    expect(project.lading('--set', 'gradleProject=:core', 'show', 'name')).toBe('core')
    expect(project.attempt(['--set', 'gradleProject=ap', 'dist']).stderr).toContain('These make a jar: app, core.')
    expect(runs()).toEqual([])
  })

  it("builds again after a change in the other project, and shows the compiler's own error", () => {
    const file = 'core/src/main/java/org/example/core/Greeting.java'
    project.write({ [file]: readText(project.dir, file).replace('capitalize', 'shout') })
    const { status, stderr } = project.attempt(['dist'])
    expect(status).toBe(1)
    expect(stderr).toContain('Greeting.java:7: error: cannot find symbol')
    expect(runs()).toEqual([expect.stringContaining(':app:ladingJars')])
  })

  it("cleans without starting Gradle, and leaves Gradle's files", () => {
    project.lading('clean')
    expect(runs()).toEqual([])
    expect(existsSync(project.path('app/build/libs/app-2.0.1.jar'))).toBe(true)
  })
})

describeWith(['gradle', 'java'], 'a single Gradle project', () => {
  const main = (name: string) =>
    `public class ${name} { public static void main(String[] a) { System.out.println("${name}"); } }`
  let project: Project
  let runs: () => string[]

  beforeAll(async () => {
    project = createProject({
      'build.config.ts': buildFile(
        `plugins: [GradlePlugin, JavaApp], settings: [gradleArguments.append('-Pstart=Second'), gradleInputs.append('data')]`,
      ),
      'settings.gradle': `rootProject.name = 'solo'; include 'web'; includeBuild 'apart'`,
      'apart/settings.gradle': '',
      'apart/build.gradle': `apply plugin: 'java'; group = 'org.example'; version = '2'`,
      'build.gradle': `apply plugin: 'application'
        if (project.hasProperty('application')) application.mainClass = start else mainClassName = start
        version = file('VERSION').text.trim()
        (project.hasProperty('application') ? application : project).applicationDefaultJvmArgs = ["-Dstart=$start now"]
        dependencies { implementation files('libs/local.jar'), 'org.example:apart:2' }
        processResources.dependsOn ':web:bundle'`,
      'web/build.gradle': 'task bundle',
      VERSION: '4.5\n',
      'libs/.keep': '',
      'src/main/java/First.java': main('First'),
      'src/main/java/Second.java': main('Second'),
    })
    await writeZip([memoryFile('a', 'a')], project.path('libs/local.jar'), { mtime: 0, compression: 'none' })
    runs = addGradleWrapper(project)
  })

  it("starts the build's main class with its options, and packages a plain file and an included build", () => {
    const stage = project.lading('stage')
    expect(listFiles(join(stage, 'lib'))).toEqual(['local.jar', 'org.example.apart-2.jar', 'solo-4.5.jar'])
    expect(run(join(stage, 'bin/solo'), [])).toBe('Second\n')
    expect(show(project, 'javaOptions')).toEqual(['-Dstart=Second now'])
    expect(runs()).toHaveLength(2)
  })

  it('counts the sources of a project that only a task needs', () => {
    project.write({ 'web/src/index.js': '' })
    project.lading('stage')
    expect(runs()).toEqual([expect.stringContaining(':ladingJars')])
  })

  it('asks again after a change to gradleInputs, and can run another command', () => {
    project.write({ 'data/schema': '' })
    const { stderr } = project.attempt(['show', 'version'], { env: { PATH: '' } })
    expect(stderr).toContain('Gradle could not read the build: gradlew exited with code 127.')
    expect(project.attempt(['--set', 'gradleCommand=false', 'show', 'version']).stderr).toContain('false exited')
    expect(runs()).toHaveLength(1)
  })
})

describeWith(['gradle', 'java'], "Gradle's own way of starting and distributing an app", () => {
  it("is followed: its fat jar, the run task's arguments and options, and src/dist", () => {
    const project = createProject({
      'build.config.ts': buildFile('edition: 2, plugins: [JavaApp, GradlePlugin]'),
      'settings.gradle': "rootProject.name = 'app'",
      'build.gradle': `apply plugin: 'application'
        def application = project.hasProperty('application') ? application : project
        if (application == project) mainClassName = 'Main' else application.mainClass = 'Main'
        application.applicationDefaultJvmArgs = ['-Dhome=MY_APP_HOME']
        run { args 'serve', 'src/dist/conf/app.conf'; systemProperties System.properties; systemProperty 'mode', 'on' }
        distributions.main.contents { from 'NOTES.txt' }
        task fatJar(type: Jar) {
          if (hasProperty('archiveClassifier')) archiveClassifier = 'all' else classifier = 'all'
          manifest.attributes('Main-Class': 'Main', 'Implementation-Vendor': 'fat')
          with jar
        }`,
      'NOTES.txt': '',
      'src/dist/conf/app.conf': 'a=1',
      'src/main/java/Main.java': `public class Main { public static void main(String[] a) { System.out.println(String.join(" ", a[0], a[1],
        System.getProperty("home"), System.getProperty("mode"))); } }`,
    })
    const runs = addGradleWrapper(project)
    const { stdout, stderr } = project.attempt(['stage'])
    const stage = stdout.trim()
    expect(stderr).toContain("The build's own distribution holds NOTES.txt,")
    expect(run(join(stage, 'bin/app'), [])).toBe(`serve ${stage}/conf/app.conf ${stage} on\n`)
    expect(readText(stage, 'conf/app.conf')).toBe('a=1')
    expect(show(project, 'appJarFacts').manifestMainClass).toBe('Main')
    expect(show(project, 'javaOptions')).toHaveLength(2)
    expect(runs()[0]).toContain('-Dorg.gradle.isolated-projects=false')
  })
})
