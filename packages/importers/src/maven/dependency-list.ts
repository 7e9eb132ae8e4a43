import { readFileSync } from 'node:fs'
import { BuildError, type Context } from 'lading/plugin'
import { type Coordinates, jarName, type NamedJar } from '../build-tool/public.ts'

interface ListedJar extends NamedJar {
  /** `group:artifact` */
  readonly id: string
}

/** Pinned, because each version of Maven defaults to another, and the old ones list less. */
const LIST_GOAL = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:list'
const LINE = /^\s+(\S+?):(compile|runtime|provided|test|system):(.+?)(?: \(optional\))?(?: -- module .*)?$/

/**
 * The goal and options with which Maven writes a module's dependencies, in classpath order, to a file.
 * It lists every scope, because `-DincludeScope` would also reach the build's own uses of that plugin.
 */
export function listArguments(file: string): string[] {
  return [LIST_GOAL, '-DoutputAbsoluteArtifactFilename=true', '-DoutputEncoding=UTF-8', `-DoutputFile=${file}`]
}

export function readDependencyList(file: string, ctx: Context): ListedJar[] {
  return parseDependencyList(readFileSync(file, 'utf8'), ctx.log.warn)
}

/** Each line is `group:artifact:type[:classifier]:version:scope:path`. Poms, zips and the like are on no classpath. */
export function parseDependencyList(text: string, warn: (message: string) => void): ListedJar[] {
  const lines = text.split(/\r?\n/).filter((line) => /^\s+\S+:/.test(line))
  return lines.flatMap((line) => {
    const [, artifact, scope, path] = LINE.exec(line) ?? []
    if (artifact === undefined || path === undefined) {
      throw new BuildError(`Maven listed a dependency in a form that Lading cannot read: ${line.trim()}`, {
        remedy: 'If the pom configures maven-dependency-plugin as a whole, move that into the execution that needs it.',
      })
    }
    if (scope === 'system') {
      warn(`${artifact} has the scope system, so it is not packaged. If the app needs it, add it to dependencyJars.`)
    }
    if (scope !== 'compile' && scope !== 'runtime') return []
    const [group = '', name = '', type = '', ...rest] = artifact.split(':')
    const coordinates: Coordinates = { group, artifact: name, version: rest.at(-1) ?? null, classifier: rest.at(-2) }
    const isJar = type === 'jar' || path.endsWith('.jar')
    return isJar ? [{ id: `${group}:${name}`, path, name: jarName(coordinates) }] : []
  })
}
