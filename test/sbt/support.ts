import { chmodSync } from 'node:fs'
import { join } from 'node:path'
import { type Files, tempDirectory } from '#support/files.ts'
import { mavenJar } from '#support/maven.ts'
import { createProject } from '#support/project.ts'
import { run } from '#support/tools.ts'

export const SBT_TOOLS = ['java', 'javac', 'mvn']
export const PACKAGER = 'addSbtPlugin("com.github.sbt" % "sbt-native-packager" % "1.11.7")\n'
const VERSION = '1.10.7'

/** A folder with an `sbt` that runs the real launcher, reaches Maven Central alone, and notes each of its runs. */
export function sbtFolder() {
  const folder = tempDirectory({ repositories: '[repositories]\nlocal\nmaven-central\n', runs: '' })
  const options = `-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -Dsbt.ci=true -Dsbt.override.build.repos=true -Dsbt.repository.config=${folder}/repositories`
  const launcher = mavenJar(`org.scala-sbt:sbt-launch:${VERSION}`)
  const script = `#!/bin/sh\nset -u\necho run >>${folder}/runs\nexec java ${options} \${SBT_OPTS:-} -jar ${launcher} "$@"\n`
  const bin = tempDirectory({ sbt: script })
  chmodSync(join(bin, 'sbt'), 0o755)
  return { bin, runs: () => Number(run('grep', ['-c', '^', join(folder, 'runs')])) }
}

export function sbtBuild(files: Files) {
  const { bin, runs } = sbtFolder()
  const project = createProject({ 'project/build.properties': `sbt.version=${VERSION}\n`, ...files })
  const env = { PATH: `${bin}:${process.env.PATH}` }
  const attempt = (args: string[]) => project.attempt(args, { env, timeout: 900_000 })
  const succeed = (...args: string[]) => {
    const result = attempt(args)
    if (result.status !== 0) throw new Error(`lading ${args.join(' ')} failed:\n${result.stderr}`)
    return result
  }
  return {
    ...project,
    runs,
    attempt,
    succeed,
    lading: (...args: string[]) => succeed(...args).stdout.trim(),
    sbt: (...commands: string[]) => run(join(bin, 'sbt'), commands, { cwd: project.dir, timeout: 900_000 }),
  }
}
