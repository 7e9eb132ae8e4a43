import { BuildError } from '@lading/common'
import type { Build } from '../build.ts'
import { isBuiltInKey, isLadingsOwn } from '../declare/identity.ts'
import type { KeyInfo } from '../declare/key.ts'
import { choiceIn, mayUsePrevious, referencesOf } from '../declare/recipe.ts'
import { type Config, lineage } from '../declare/scope.ts'
import { type Definition, type Request, writtenPath } from '../resolve/definitions.ts'
import { type Found, Resolver } from '../resolve/resolver.ts'

/** A warning for each line, of the build or of a plugin, that no task can ever read. */
export function unreadSettings(build: Build): string[] {
  const [own, ofPlugins] = [suspectLines(build), suspectPluginLines(build)]
  if (own.length + ofPlugins.length === 0) return []

  const resolver = new Resolver(build.definitions, build.projects)
  const suspects = [...own, ...ofPlugins]
  // The search ends once every suspect is cleared, so it starts where that is likeliest.
  const [keys, configs] = [
    new Set(suspects.map(({ key }) => key.id)),
    new Set(suspects.map(({ scope }) => scope.config)),
  ]
  const promise = ({ key, config }: Request): number => (configs.has(config) ? 2 : 0) + (keys.has(key.id) ? 1 : 0)
  for (const request of [...entryPoints(build)].sort((a, b) => promise(b) - promise(a))) {
    tolerating(() => resolver.isDefined(request) && resolver.resolve(request))
    if (suspects.every((suspect) => resolver.used.has(suspect))) return []
  }
  followBranches(resolver)
  const unread = [...unreadOwnLines(own, resolver), ...unreadPluginLines(ofPlugins, resolver)]
  return unread.map(
    ({ line, lookups }) =>
      `${build.definitions.placeOf(line)}: nothing reads ${writtenPath(line)}. ${advice(line, lookups, build)}`,
  )
}

/** A line, with the lookups of its key. */
interface Unread {
  readonly line: Definition
  readonly lookups: readonly Found[]
}

function suspectLines({ definitions, resolver }: Build): Definition[] {
  const pluginKeys = new Set(
    definitions.all
      .filter(({ source }) => source === 'plugin')
      .flatMap(({ key, appliesTo }) => [key.id, key.id + appliesTo]),
  )
  // With no scope, a key that a plugin or the user declared can at least be shown.
  const isPlain = ({ key, scope, appliesTo }: Definition): boolean =>
    !scope.config && !scope.task && (pluginKeys.has(key.id + (appliesTo ?? '')) || isUsersKey(key))
  return definitions.all.filter((line) => line.source !== 'plugin' && !resolver.used.has(line) && !isPlain(line))
}

function suspectPluginLines({ definitions, resolver }: Build): Definition[] {
  return [...definitions.slots].flat().filter((line) => {
    const { origin, scope, owner, appliesTo } = line
    // The search takes time. A test shows that Lading's plugins, copied out, give it nothing to find.
    if (!origin?.plugin || isLadingsOwn(origin.plugin) || resolver.used.has(line)) return false
    if (scope.task === undefined && !scope.config) return false
    // A format says all that holds for it, such as its source folder, whichever of that its tasks read.
    if (scope.task === undefined && isInOwnConfig(line)) return false
    // A line for a configuration that the project lacks is how a plugin prepares for another that may not be there.
    return !scope.config || appliesTo === null || owner.configs.some(({ name }) => name === scope.config?.name)
  })
}

function unreadOwnLines(suspects: readonly Definition[], resolver: Resolver): Unread[] {
  // A line that only the user's other lines override is doing what it was written for.
  return unusedAmong(suspects, resolver).filter(
    ({ line, lookups }) =>
      !lookups.some((found) => found.candidates.includes(line) && !pluginDefaultAbove(line, found)),
  )
}

function unreadPluginLines(suspects: readonly Definition[], resolver: Resolver): Unread[] {
  if (suspects.length === 0) return []
  const inEffect = new Set([...resolver.used].map(({ recipe }) => recipe))
  // What only an overridden line would read is no fault of the plugin that sets it.
  for (const found of resolver.lookups.values()) {
    for (const line of found.wasRead ? found.candidates : []) {
      tolerating(() => resolver.resolveCandidate(found, line))
      // The deb is no override of the zip: below a format's own line, nothing was meant for that format.
      if (isInOwnConfig(line) && !mayUsePrevious(line.recipe)) break
    }
  }
  followBranches(resolver)

  const isReached = (line: Definition, found: Found): boolean => {
    const index = found.candidates.findIndex(({ recipe }) => recipe === line.recipe)
    const winner = found.candidates.slice(0, Math.max(index, 0)).findLast(({ recipe }) => !mayUsePrevious(recipe))
    // Any other winner overrides it on purpose, or is one that hiddenPluginLines reports.
    const isBelowFormat = winner && isInOwnConfig(winner) && writtenPath(winner) !== writtenPath(line)
    return index >= 0 && !isBelowFormat
  }
  // A key that is read nowhere awaits a plugin that is not loaded, or is there to be shown.
  return withLookups(suspects, resolver).filter(
    ({ line, lookups }) =>
      !inEffect.has(line.recipe) && lookups.length > 0 && !lookups.some((found) => isReached(line, found)),
  )
}

function unusedAmong(suspects: readonly Definition[], resolver: Resolver): Unread[] {
  return withLookups(
    suspects.filter((line) => !resolver.used.has(line)),
    resolver,
  )
}

/** Leaves out the build's own keys when a dynamic task does not say what it may read. */
function withLookups(lines: readonly Definition[], resolver: Resolver): Unread[] {
  const hasHiddenReads = [...resolver.choices].some(({ recipe }) => choiceIn(recipe)?.branches === undefined)
  const byKey = new Map<string, Found[]>()
  for (const found of resolver.lookups.values()) {
    const { id } = found.request.key
    if (found.wasRead) byKey.set(id, [...(byKey.get(id) ?? []), found])
  }
  return lines
    .filter(({ key }) => !(hasHiddenReads && isUsersKey(key)))
    .map((line) => ({ line, lookups: byKey.get(line.key.id) ?? [] }))
}

function followBranches(resolver: Resolver): void {
  for (const { recipe, site } of resolver.choices) {
    for (const branch of choiceIn(recipe)?.branches ?? []) tolerating(() => resolver.resolveBranch(branch, site))
  }
}

/** What a person might ask for: keys at the top of the graph, and tasks in the configurations that define them. */
function* entryPoints({ definitions, projects }: Build): Generator<Request> {
  const referenced = new Set<string>()
  const pluginKeys = new Set<string>()
  const pluginScopes = new Set<string>()
  const usersScopes = new Set<string>()
  const withWideDefault = new Set<string>()
  const ownScopes = new Set<string>()
  for (const line of definitions.all) {
    const { key, scope, recipe, source } = line
    if (isInOwnConfig(line)) ownScopes.add(key.id + scope.config?.name)
    for (const reference of referencesOf(recipe)) if (reference.key.id !== key.id) referenced.add(reference.key.id)
    if (source === 'plugin') pluginKeys.add(key.id)
    if (source === 'plugin' && scope.config === undefined && !mayUsePrevious(recipe)) withWideDefault.add(key.id)
    if (scope.config) (source === 'plugin' ? pluginScopes : usersScopes).add(key.id + scope.config.name)
  }
  for (const key of definitions.keys.values()) {
    const isTask = key.kind !== 'setting'
    if (!isUsersKey(key) && !(isTask && pluginKeys.has(key.id))) continue
    const isTop = !referenced.has(key.id)
    const isEntry = (config: Config): boolean => {
      const isUsersScope = usersScopes.has(key.id + config.name)
      if (isUsersKey(key)) return isTop || (isTask && (isUsersScope || pluginScopes.has(key.id + config.name)))
      // A task such as mainClass is a value that others read, and not something to run, except where its format says so.
      if (!isTop && withWideDefault.has(key.id)) return ownScopes.has(key.id + config.name)
      // Debian inherits packageZipTarball, but nobody who writes archiveName.in(Debian) means that.
      const inherits = isUsersScope || !isLadingsOwn(config)
      return (inherits ? lineage(config) : [config]).some(({ name }) => pluginScopes.has(key.id + name))
    }
    for (const project of projects.all) {
      if (isTask || isTop) yield { key, project, config: null, task: null }
      for (const config of project.configs.filter(isEntry)) yield { key, project, config, task: null }
    }
  }
}

function advice(suspect: Definition, lookups: readonly Found[], { projects, definitions }: Build): string {
  const { key, scope, appliesTo } = suspect
  const { config } = scope
  if (config && !projects.all.some(({ configs }) => configs.some(({ name }) => name === config.name))) {
    const plugin = definitions.catalogue.bringing(config.name, projects.all)
    if (plugin) return `Add ${plugin} to the build's "plugins".`
    return `Add the plugin that brings ${config.name}, or list it in the build's "configs".`
  }
  const [shadow] = lookups.flatMap((lookup) => pluginDefaultAbove(suspect, lookup) ?? [])
  if (shadow)
    return `A default in a narrower scope comes first. Write ${spelling(shadow.key, [shadow.scope.config, shadow.scope.task])}.`

  const here = lookups.filter(({ request }) => appliesTo === null || request.project.id === appliesTo)
  const [first] = here.length > 0 ? here : lookups
  if (!first) {
    const plugin = definitions.catalogue.defining(key, [suspect.owner]) ?? 'the one that does'
    return `No plugin in this build uses that key. Add ${plugin}, or remove the line.`
  }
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

function pluginDefaultAbove(definition: Definition, { candidates }: Found): Definition | undefined {
  const above = candidates.slice(0, Math.max(0, candidates.indexOf(definition)))
  const winner = above.find(({ operation }) => operation === 'set')
  return winner?.source === 'plugin' ? winner : undefined
}

function spelling(key: KeyInfo, axes: readonly ({ name: string } | 'asked' | null | undefined)[]): string {
  return `${key.name}.in(${axes.flatMap((axis) => (axis && axis !== 'asked' ? [axis.name] : [])).join(', ')})`
}

function isInOwnConfig({ origin, scope }: Definition): boolean {
  return origin?.plugin?.configs?.some((config) => config === scope.config) ?? false
}

function isUsersKey(key: KeyInfo): boolean {
  return !isBuiltInKey(key)
}

/** A broken corner of the build is reported when it is asked for, not here. */
function tolerating(resolve: () => unknown): void {
  try {
    resolve()
  } catch (error) {
    if (!(error instanceof BuildError)) throw error
  }
}
