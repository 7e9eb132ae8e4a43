import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { buildFile, createProject } from '#support/project.ts'
import { describeWith, run } from '#support/tools.ts'
import { PACKAGER, SBT_TOOLS, sbtBuild } from './support.ts'

const PLAIN = buildFile('edition: 2, plugins: [JavaApp, SbtPlugin]')
const SLOW = 1_800_000
const jarsIn = (stage: string) => readdirSync(join(stage, 'lib')).sort()

describeWith(SBT_TOOLS, 'an sbt build of a Scala 3 app and a Scala 2 library', () => {
  const definition = `
ThisBuild / organization := "org.example"
ThisBuild / version := "1.4"
lazy val words = project.settings(scalaVersion := "2.13.16", libraryDependencies += "org.slf4j" % "slf4j-api" % "2.0.16")
lazy val app = project.dependsOn(words).settings(name := "Greeter", description := "Says hello.", scalaVersion := "3.3.6")
`
  let build: ReturnType<typeof sbtBuild>
  let stage: string

  beforeAll(() => {
    build = sbtBuild({
      'build.sbt': definition,
      'words/src/main/scala/Words.scala': 'package words\nobject Words { val hello = "hello" }\n',
      'app/src/main/scala/Main.scala': '@main def greet() = println(words.Words.hello)\n',
      'build.config.ts': buildFile(
        "edition: 2, plugins: [JavaApp, SbtPlugin], settings: [sbtProject.set('app'), sbtInputs.append('notes')]",
      ),
      notes: '',
    })
    stage = build.lading('stage')
  }, SLOW)

  test('is packaged with no edit, under the names that sbt-native-packager gives', () => {
    expect(run(join(stage, 'bin/greeter'), [])).toBe('hello\n')
    expect(jarsIn(stage)).toEqual([
      'org.example.greeter-1.4.jar',
      'org.example.words-1.4.jar',
      'org.scala-lang.scala-library-2.13.16.jar',
      'org.scala-lang.scala3-library_3-3.3.6.jar',
      'org.slf4j.slf4j-api-2.0.16.jar',
    ])
    expect([build.lading('show', 'version'), build.lading('show', 'packageDescription')]).toEqual([
      '1.4',
      'Says hello.',
    ])
    expect(readFileSync(build.path('build.sbt'), 'utf8')).toBe(definition)
    expect(readdirSync(build.path('project')).filter((name) => /\.(sbt|scala)$/.test(name))).toEqual([])
  })

  test("runs sbt again only after a change, and shows the compiler's words", { timeout: SLOW }, () => {
    const before = build.runs()
    build.lading('dist')
    expect(build.runs()).toBe(before)
    build.write({ notes: 'changed' })
    build.lading('dist')
    expect(build.runs()).toBeGreaterThan(before)
    build.write({ 'words/src/main/scala/Words.scala': 'package words\nobject Words { val hello = helo }\n' })
    const { status, stderr } = build.attempt(['dist'])
    expect(status).toBe(1)
    expect(stderr).toContain('sbt could not build app')
    expect(stderr).toContain('not found: value helo')
  })
})

describeWith(SBT_TOOLS, 'a Play app', () => {
  test('has the jars and conf of its own stage, serves its assets, and writes no pid file', { timeout: SLOW }, () => {
    const build = sbtBuild({
      'build.sbt': `lazy val root = (project in file(".")).enablePlugins(PlayScala).disablePlugins(PlayLogback)
        .settings(name := "shop", version := "1.0", scalaVersion := "2.13.18", libraryDependencies += guice, Compile / doc / sources := Nil)`,
      'project/plugins.sbt': 'addSbtPlugin("org.playframework" % "sbt-plugin" % "3.0.10")\n',
      'conf/application.conf': `play.http.secret.key="${'0123456789abcdef'.repeat(4)}"\nhttp.port=0\n`,
      'conf/routes': 'GET /assets/*file controllers.Assets.versioned(path="/public", file: Asset)\n',
      'public/a.txt': 'hello\n',
      'build.config.ts': buildFile(
        "edition: 2, plugins: [JavaApp, SbtPlugin], settings: [stagingDirectory.set('out')]",
      ),
    })
    build.sbt('stage')
    const [theirs, ours] = [build.path('target/universal/stage'), build.lading('stage')]
    // The one more is for cmd, whose lines are too short for this classpath.
    expect(jarsIn(ours)).toEqual([...jarsIn(theirs), 'shop-classpath.jar'].sort())
    expect(readdirSync(join(ours, 'conf'))).toEqual(readdirSync(join(theirs, 'conf')))
    const port = 20_000 + (process.pid % 10_000)
    const script = `set -u; "$0" -Dhttp.address=127.0.0.1 -Dhttp.port=${port} >/dev/null 2>&1 &
      curl -sf --noproxy '*' --retry 180 --retry-delay 1 --retry-connrefused http://127.0.0.1:${port}/assets/a.txt; kill -9 $!`
    expect(run('sh', ['-c', script, join(ours, 'bin/shop')], { timeout: 300_000 })).toBe('hello\n')
    expect(existsSync(join(ours, 'RUNNING_PID'))).toBe(false)
  })
})

describeWith(SBT_TOOLS, 'lading init', () => {
  test('carries what differs from the defaults, and lists the rest by key', { timeout: SLOW }, () => {
    const build = sbtBuild({
      'project/plugins.sbt': PACKAGER,
      'build.sbt': `enablePlugins(JavaServerAppPackaging, SystemdPlugin)
name := "Orders App"
version := "1.0"
autoScalaLibrary := false
maintainer := "Ops <ops@example.org>"
Universal / javaOptions ++= Seq("-J-Xmx128m", "-Dx=1", "-port=80")
Debian / packageName := "orders-server"
Universal / mappings ++= NativePackagerHelper.directory(baseDirectory.value / "extra")
Universal / mappings := (Universal / mappings).value.filterNot(_._2.endsWith(".map"))
linuxPackageMappings += packageMapping(baseDirectory.value / "cron" -> "/etc/cron.d/orders").withPerms("644").withConfig()
Linux / daemonUser := "shop"
debianPackageDependencies += "java17-runtime-headless"
dockerExposedPorts += 8080
dockerUsername := Some("team")
dockerChmodType := com.typesafe.sbt.packager.docker.DockerChmodType.UserGroupWriteExecute
Compile / discoveredMainClasses := Seq("Main")
libraryDependencies += "org.slf4j" % "slf4j-api" % "2.0.16"
Universal / mappings := (Universal / mappings).value.filterNot(_._2.contains("slf4j"))
`,
      'src/main/java/Main.java': 'public class Main { public static void main(String[] args) {} }\n',
      'src/universal/app.map': '',
      'extra/a': '',
      'extra/b': '',
      cron: '',
    })
    const { stderr } = build.succeed('init')
    expect(stderr).toMatch(/dockerChmodType \(build.sbt:15\): In Lading, map files with/)
    expect(stderr).toContain('It leaves out lib/org.slf4j.slf4j-api-2.0.16.jar.')
    expect(stderr).not.toMatch(/is configuration|no link at|A task of sbt/)
    const written = readFileSync(build.path('build.config.ts'), 'utf8')
    for (const line of [
      'plugins: [JavaServer, SbtPlugin]',
      "systemPackageName.in(Debian).set('orders-server')",
      "maintainer.set('Ops <ops@example.org>')",
      "daemonUser.set('shop')",
      "debianPackageDependencies.set(['java17-runtime-headless'])",
      "javaOptions.append('-Xmx128m', '-Dx=1')",
      "appArguments.append('-port=80')",
      "mappings.append(contentOf('extra', 'extra'))",
      "mappings.remove(file('src/universal/app.map', 'app.map'))",
      "file('cron', '/etc/cron.d/orders', { mode: 0o644, config: true })",
      "discoveredMainClasses.set(['Main'])",
      'dockerExposedPorts.set([8080])',
      "dockerRepository.set('team')",
    ]) {
      expect(written).toContain(line)
    }
    expect(written).not.toMatch(/Timeout|Runlevels|InstallLocation|serviceAutostart/)
    const deb = build.lading('Debian/packageBin')
    expect(run('dpkg-deb', ['-f', deb, 'Package'])).toBe('orders-server\n')
    const listing = run('dpkg-deb', ['-c', deb])
    expect(listing).toMatch(/\/usr\/share\/orders-app\/extra\/a\n/)
    expect(listing).toMatch(/shop\/\S+ .* \.\/var\/log\/orders-app\/\n/)
    expect(listing).not.toContain('app.map')
  })
})

describe('without a working sbt', () => {
  const failure = (files: Record<string, string>, ...args: string[]) => {
    const { status, stderr } = createProject({ 'build.sbt': '', 'build.config.ts': PLAIN, ...files }).attempt([
      ...args,
      'dist',
    ])
    expect(status).toBe(1)
    return stderr
  }

  test('says that it is missing', () => {
    expect(failure({}, '--set', 'sbtCommand=no-such-sbt')).toContain('Install sbt')
  })

  test('says that the program is not sbt', () => {
    expect(failure({}, '--set', 'sbtCommand=true')).toContain('did not answer as sbt does')
  })

  test('gives it sbtArguments first, and shows what it printed', () => {
    expect(
      failure({}, '--set', 'sbtCommand=sh', '--set', 'sbtArguments=["-c","echo no such flavour; exit 3"]'),
    ).toMatch(/exited with code 3[\s\S]*no such flavour/)
  })

  test.each(['0.13.18', '1.2.8', '2.0.0'])('refuses sbt %s', (version) => {
    expect(failure({ 'project/build.properties': `sbt.version=${version}\n` })).toContain(
      `This build uses sbt ${version}`,
    )
  })
})
