import { didYouMean } from '@lading/common'
import type { KeyInfo } from '../declare/key.ts'
import { userFrameOf } from '../declare/position.ts'
import type { Config } from '../declare/scope.ts'
import { UsageError } from '../errors.ts'
import type { Definitions } from './definitions.ts'
import type { LoadedProject, Projects } from './projects.ts'

export interface KeyPath {
  readonly key: KeyInfo
  readonly project: LoadedProject | undefined
  readonly config: Config | null
  readonly task: KeyInfo | null
}

const SHAPE = 'A key is written [project/][Config/][task/]key, as in Universal/packageBin.'

/** Reads `[project/][Config/][task/]key`, and sbt's older `project/config:task::key` with dashed names. */
export function parseKeyPath(text: string, projects: Projects, definitions: Definitions): KeyPath {
  const segments = text.split(/::|[:/]/).map((segment) => segment.trim())
  const name = segments.pop()
  if (!name || segments.length > 3 || segments.includes('')) {
    throw new UsageError(`"${text}" is not a key.`, { remedy: SHAPE })
  }
  const take = <T>(find: (segment: string) => T | undefined): T | undefined => {
    const found = segments[0] === undefined ? undefined : find(segments[0])
    if (found !== undefined) segments.shift()
    return found
  }
  const configs = projects.all.flatMap((project) => project.configs)
  const startsWithConfig = /^[^/:]+:(?!:)/.test(text)
  const project = startsWithConfig ? undefined : take((segment) => projects.find(segment))
  const config = take((segment) =>
    configs.find((known) => [known.name, ...known.aliases].some((spelling) => fold(spelling) === fold(segment))),
  )
  const task = take((segment) => findKey(segment, definitions))

  const [unknown] = segments
  if (unknown !== undefined) {
    const configNames = [...new Set(configs.map((known) => known.name))]
    const projectIds = projects.all.map(({ id }) => id)
    throw new UsageError(`"${unknown}" in ${text} is not a project, configuration or task that can stand there.`, {
      remedy:
        `${didYouMean(unknown, [...configNames, ...projectIds])}${SHAPE} Projects: ${projectIds.join(', ')}. ` +
        `Configurations, from this build's plugins and "configs": ${configNames.join(', ') || 'none'}.`,
    })
  }
  const key = findKey(name, definitions)
  if (!key) {
    const names = definitions.listedKeys.map((known) => known.name)
    throw new UsageError(`There is no key named ${name} in this build.`, {
      remedy: `${didYouMean(name, names)}"lading tasks" and "lading settings" list the keys that its plugins define.`,
    })
  }
  return { key, project, config: config ?? null, task: task ?? null }
}

function findKey(name: string, definitions: Definitions): KeyInfo | undefined {
  const keys = [...definitions.keys.values()]
  const exact = keys.filter((key) => key.name === name)
  const matches = exact.length > 0 ? exact : keys.filter((key) => fold(key.name) === fold(name))
  // A user's key keeps its name when Lading later adds one like it.
  return matches.length > 1 ? (matches.findLast((key) => userFrameOf(key.position)) ?? matches[0]) : matches[0]
}

function fold(name: string): string {
  return name.replaceAll('-', '').toLowerCase()
}
