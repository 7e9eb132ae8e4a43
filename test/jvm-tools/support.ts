import { chmodSync, existsSync } from 'node:fs'
import { join } from 'node:path'
import { readText, tempDirectory } from '#support/files.ts'
import type { createProject } from '#support/project.ts'
import { run } from '#support/tools.ts'

export type Project = ReturnType<typeof createProject>

/** These runs are too short to gain from the optimising compiler. */
export const QUICK_JVM = '-XX:TieredStopAtLevel=1 -XX:+UseSerialGC'

/** Gives the project a wrapper that runs `body`. The result tells the command lines since it was last asked. */
export function addWrapper(project: Project, name: string, body: string) {
  const log = join(tempDirectory(), 'runs')
  project.write({ [name]: `#!/bin/sh\necho "$*" >> '${log}'\n${body}\n` })
  chmodSync(project.path(name), 0o755)
  let seen = 0
  return () => {
    const lines = existsSync(log) ? readText(log).trimEnd().split('\n') : []
    const news = lines.slice(seen)
    seen = lines.length
    return news
  }
}

export function addMavenWrapper(project: Project) {
  return addWrapper(project, 'mvnw', 'exec mvn "$@"')
}

export function unzip(archive: string) {
  const directory = tempDirectory()
  run('unzip', ['-q', archive, '-d', directory])
  return directory
}

export function show(project: Project, key: string) {
  return JSON.parse(project.lading('show', key, '--json'))
}

/** Answers from files, so that many changes can be tried in the time that Maven needs for one. */
export const STAND_IN = `for word; do
  case $word in
    -Doutput=*) cp "$CANNED/effective.xml" "\${word#*=}" ;;
    -DoutputFile=*)
      mkdir -p app/target && cp "$CANNED/any.jar" app/target/app.jar
      echo "   org.example:lib:jar:1-SNAPSHOT:compile:$CANNED/lib-1-SNAPSHOT.jar" > "app/\${word#*=}" ;;
  esac
done`
