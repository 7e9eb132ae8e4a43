import { didYouMean } from '@lading/common'
import { isBuiltInKey, isNewcomer } from '../declare/identity.ts'
import type { KeyInfo } from '../declare/key.ts'
import { answersTo, type Config, fold } from '../declare/scope.ts'
import { UsageError } from '../errors.ts'
import type { Definitions } from './definitions.ts'
import type { LoadedProject, Projects } from './projects.ts'

interface KeyPath {
  readonly key: KeyInfo
  readonly project: LoadedProject | undefined
  readonly config: Config | null
  readonly task: KeyInfo | null
}

const SHAPE = 'A key is written [project/][Config/][task/]key, as in Universal/packageBin.'

/**
 * Reads `[project/][Config/][task/]key`, and sbt's older `project/config:task::key` with dashed names.
 * `otherWords` could have stood in its place, and so may be what a slip meant.
 */
export function parseKeyPath(
  text: string,
  projects: Projects,
  definitions: Definitions,
  otherWords: readonly string[] = [],
): KeyPath {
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
  const config = take((segment) => {
    const found = configs.find((known) => answersTo(known, segment))
    const mayBeTask = found && isNewcomer(found) && segments.length === 1
    return mayBeTask && isOwnTaskAxis(segment, name, definitions) ? undefined : found
  })
  const task = take((segment) => findKey(segment, definitions))

  const [unknown] = segments
  if (unknown !== undefined) {
    const plugin = definitions.catalogue.bringing(unknown, projects.all)
    if (plugin) {
      throw new UsageError(`This build has no configuration ${unknown}.`, { remedy: `Add ${plugin} to its "plugins".` })
    }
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
    const plugin = definitions.catalogue.defining({ name }, projects.all)
    const hint = suggestion(name, names, text === name ? otherWords : [])
    throw new UsageError(`There is no key named ${name} in this build.`, {
      remedy: plugin
        ? `Add ${plugin} to its "plugins".`
        : (definitions.catalogue.adviceOnName(name) ??
          `${hint}"lading tasks" and "lading settings" list the keys that its plugins define.`),
    })
  }
  return { key, project, config: config ?? null, task: task ?? null }
}

/** Commands are short, and so near to any short word. They come up only when one is nearer than every key. */
function suggestion(name: string, keys: readonly string[], otherWords: readonly string[]): string {
  const ofAll = didYouMean(name, [...keys, ...otherWords])
  const nearest = /^Did you mean ([^\s?]+)/.exec(ofAll)?.[1] ?? ''
  return keys.includes(nearest) ? didYouMean(name, keys) : ofAll
}

/** A build's key keeps its name, in every spelling, when Lading later adds one like it. */
function findKey(name: string, definitions: Definitions): KeyInfo | undefined {
  const alike = [...definitions.keys.values()].filter((key) => fold(key.name) === fold(name))
  const keys = alike.every(isNewcomer) ? alike : alike.filter((key) => !isNewcomer(key))
  const exact = keys.filter((key) => key.name === name)
  const matches = exact.length > 0 ? exact : keys
  return matches.findLast((key) => !isBuiltInKey(key)) ?? matches[0]
}

/** In a build with its own key `arch`, `arch/version` is scoped to that key. `Arch/version` is only if a line has that scope. */
function isOwnTaskAxis(segment: string, name: string, definitions: Definitions): boolean {
  const task = findKey(segment, definitions)
  if (!task || isBuiltInKey(task)) return false
  const key = findKey(name, definitions)
  return (
    task.name === segment ||
    definitions.all.some(
      (line) => line.key.id === key?.id && line.scope.task !== 'asked' && line.scope.task?.id === task.id,
    )
  )
}
