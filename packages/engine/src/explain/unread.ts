import { BuildError } from '@lading/common'
import type { Build } from '../build.ts'
import type { KeyInfo } from '../declare/key.ts'
import { userFrameOf } from '../declare/position.ts'
import { choiceIn, referencesOf } from '../declare/recipe.ts'
import { type Config, lineage } from '../declare/scope.ts'
import { type Definition, type Request, writtenPath } from '../resolve/definitions.ts'
import { Resolver } from '../resolve/resolver.ts'

interface Lookup {
  readonly request: Request
  readonly candidates: readonly Definition[]
}

/** A warning for each line of the user's that no task can ever read. Nothing is evaluated. */
export function unreadSettings(build: Build): string[] {
  const { definitions } = build
  const pluginKeys = new Set(
    definitions.all
      .filter(({ source }) => source === 'plugin')
      .flatMap(({ key, appliesTo }) => [key.id, key.id + appliesTo]),
  )
  // With no scope, a key that a plugin or the user declared can at least be shown.
  const isPlain = ({ key, scope, appliesTo }: Definition): boolean =>
    !scope.config && !scope.task && (pluginKeys.has(key.id + (appliesTo ?? '')) || isUsersKey(key))
  const suspects = definitions.all.filter(
    (definition) => definition.source !== 'plugin' && !build.resolver.used.has(definition) && !isPlain(definition),
  )
  if (suspects.length === 0) return []

  const resolver = new Resolver(definitions, build.projects)
  for (const request of entryPoints(build)) {
    tolerating(() => resolver.isDefined(request) && resolver.resolve(request))
    if (suspects.every((suspect) => resolver.used.has(suspect))) return []
  }
  let hasHiddenReads = false
  for (const { recipe, site } of resolver.choices) {
    const branches = choiceIn(recipe)?.branches
    hasHiddenReads ||= branches === undefined
    for (const branch of branches ?? []) tolerating(() => resolver.resolveBranch(branch, site))
  }

  const lookups = [...resolver.lookups.values()].filter((lookup) => lookup.wasRead)
  return suspects.flatMap((suspect) => {
    if (resolver.used.has(suspect) || (hasHiddenReads && isUsersKey(suspect.key))) return []
    const ofKey = lookups.filter(({ request }) => request.key.id === suspect.key.id)
    // A line that only the user's other lines override is doing what it was written for.
    if (ofKey.some((lookup) => lookup.candidates.includes(suspect) && !pluginDefaultAbove(suspect, lookup))) return []
    return [`${definitions.placeOf(suspect)}: nothing reads ${writtenPath(suspect)}. ${advice(suspect, ofKey, build)}`]
  })
}

/** What a person might ask for: keys at the top of the graph, and tasks in the configurations that define them. */
function* entryPoints({ definitions, projects, definition: build }: Build): Generator<Request> {
  const referenced = new Set<string>()
  const pluginKeys = new Set<string>()
  const pluginScopes = new Set<string>()
  const usersScopes = new Set<string>()
  for (const { key, scope, recipe, source } of definitions.all) {
    for (const reference of referencesOf(recipe)) if (reference.key.id !== key.id) referenced.add(reference.key.id)
    if (source === 'plugin') pluginKeys.add(key.id)
    if (scope.config) (source === 'plugin' ? pluginScopes : usersScopes).add(key.id + scope.config.name)
  }
  for (const key of definitions.keys.values()) {
    const isTask = key.kind !== 'setting'
    if (!isUsersKey(key) && !(isTask && pluginKeys.has(key.id))) continue
    const isTop = !referenced.has(key.id)
    const isEntry = (config: Config): boolean => {
      const isUsersScope = usersScopes.has(key.id + config.name)
      if (isUsersKey(key)) return isTop || (isTask && isUsersScope)
      // Debian inherits packageZipTarball, but nobody who writes archiveName.in(Debian) means that.
      const inherits = isUsersScope || build.configs?.includes(config)
      return (inherits ? lineage(config) : [config]).some(({ name }) => pluginScopes.has(key.id + name))
    }
    for (const project of projects.all) {
      if (isTask || isTop) yield { key, project, config: null, task: null }
      for (const config of project.configs.filter(isEntry)) yield { key, project, config, task: null }
    }
  }
}

function advice(suspect: Definition, lookups: readonly Lookup[], { projects }: Build): string {
  const { key, scope, appliesTo } = suspect
  const { config } = scope
  if (config && !projects.all.some(({ configs }) => configs.some(({ name }) => name === config.name))) {
    return `Add the plugin that brings ${config.name}, or list it in the build's "configs".`
  }
  const [shadow] = lookups.flatMap((lookup) => pluginDefaultAbove(suspect, lookup) ?? [])
  if (shadow)
    return `A default in a narrower scope comes first. Write ${spelling(shadow.key, [shadow.scope.config, shadow.scope.task])}.`

  const here = lookups.filter(({ request }) => appliesTo === null || request.project.id === appliesTo)
  const [first] = here.length > 0 ? here : lookups
  if (!first) return 'No plugin in this build uses that key. Add the one that does, or remove the line.'
  if (here.length === 0) {
    return `It is read in project ${first.request.project.id}. Move it there, or write ${spelling(key, [{ name: 'ThisBuild' }])}.`
  }
  const order = (other: Config): number => first.request.project.configs.indexOf(other)
  const readIn = here.map(({ request }) => request.config)
  if (config && readIn.flatMap(lineage).some(({ name }) => name === config.name))
    return `Write ${spelling(key, [config])}.`
  // The one with the fewest ancestors reaches the most.
  const [scoped] = readIn
    .filter((other) => other !== null)
    .sort((a, b) => lineage(a).length - lineage(b).length || order(a) - order(b))
  return scoped ? `Write ${spelling(key, [scoped])}, or ${key.name} with no scope.` : `Write ${key.name} with no scope.`
}

function pluginDefaultAbove(definition: Definition, { candidates }: Lookup): Definition | undefined {
  const above = candidates.slice(0, Math.max(0, candidates.indexOf(definition)))
  const winner = above.find(({ operation }) => operation === 'set')
  return winner?.source === 'plugin' ? winner : undefined
}

function spelling(key: KeyInfo, axes: readonly ({ name: string } | 'asked' | null | undefined)[]): string {
  return `${key.name}.in(${axes.flatMap((axis) => (axis && axis !== 'asked' ? [axis.name] : [])).join(', ')})`
}

function isUsersKey(key: KeyInfo): boolean {
  return userFrameOf(key.position) !== undefined
}

/** A broken corner of the build is reported when it is asked for, not here. */
function tolerating(resolve: () => unknown): void {
  try {
    resolve()
  } catch (error) {
    if (!(error instanceof BuildError)) throw error
  }
}
