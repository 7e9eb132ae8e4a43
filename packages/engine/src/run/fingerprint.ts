import type { Build } from '../build.ts'
import { type ClosureDigest, digestClosures, type SeenFunctions } from '../cache/closures.ts'
import { type Code, digest, digestValue } from '../cache/digest.ts'
import { isLadingsOwn } from '../declare/identity.ts'
import { choiceIn, type Recipe, type Values } from '../declare/recipe.ts'
import { type Definition, labelOf, writtenPath } from '../resolve/definitions.ts'
import type { GraphNode } from '../resolve/graph.ts'

/** A digest for each thing that decides a result, by the words that name it in `--verbose`. */
export type Fingerprint = ReadonlyMap<string, string>

/** The build, and what the invocation has seen of its functions. */
export interface Subject {
  readonly build: Build
  readonly seenFunctions: SeenFunctions
}

export const CLOSURES = 'a value that its code closes over'

/** All that decides a cached node's result, apart from what its files hold. */
export function fingerprintOf(
  node: GraphNode,
  values: Values,
  inputs: readonly string[],
  subject: Subject,
): Fingerprint {
  const { options } = subject.build
  const { definition, args } = node.site
  const code = digestValue([definition.key.name, codeIn(node.recipe)])
  const fingerprint = new Map([
    ["Lading's version", `${options.version} ${process.version}`],
    ["the project's directory", definition.owner.base],
    ["the task's code", code.digest],
    ["the task's arguments", JSON.stringify(args)],
  ])
  const digests = [code]
  for (const [name, value] of Object.entries(values)) {
    const digested = digestValue(value)
    fingerprint.set(`the value of ${node.deps.get(name)?.site.definition.key.name ?? name} (${name})`, digested.digest)
    digests.push(digested)
  }
  fingerprint.set('the list of inputs', digest(JSON.stringify(inputs)))

  const closures = closuresOf(
    digests.flatMap(({ functions }) => functions),
    subject,
  )
  // Lading's version stands for its own code. Any other may call whatever the build imports.
  if (!closures.isLadingsAlone || digests.some(({ holdsInstances }) => holdsInstances)) {
    fingerprint.set("the build's source", digest(JSON.stringify([...(options.sources ?? [])])))
    fingerprint.set('the environment', options.environment ?? '')
  }
  if (node.recipe.kind === 'cached' && node.recipe.inner.kind !== 'from') {
    fingerprint.set('the command line', digest(JSON.stringify([options.overrides, options.properties])))
  }
  return fingerprint.set(CLOSURES, closures.digest)
}

/** The first difference in words, or undefined. */
export function describeDifference(before: Fingerprint, now: Fingerprint): string | undefined {
  const what = [...now.keys(), ...before.keys()].find((name) => before.get(name) !== now.get(name))
  return what && `${what.replace(/of (\S+) \(\1\)$/, 'of $1')} changed`
}

/** One digest of a value and of all that its functions close over. */
export function digestWhole(value: unknown, subject: Subject): string {
  const digested = digestValue(value)
  return digested.digest + closuresOf(digested.functions, subject).digest
}

function closuresOf(functions: readonly Code[], { build: { options }, seenFunctions }: Subject): ClosureDigest {
  if (!options.readsClosures) return { digest: '', isLadingsAlone: false }
  // What Lading declared before it read the build closes over nothing that a build can change.
  const unknown = functions.filter((fn) => !isLadingsOwn(fn))
  if (unknown.length === 0) return { digest: '', isLadingsAlone: true }
  return digestClosures(unknown, options.sources ?? new Map(), seenFunctions)
}

/** What the lines of these tasks say: their plain values, their code, their arguments and what depends on what. */
export function linesOf(tasks: readonly GraphNode[]): unknown[] {
  const numbers = new Map(tasks.map((node, index) => [node, index]))
  return tasks.map(({ recipe, site, deps }) => [
    site.definition.key.name,
    site.definition.operation,
    site.args,
    codeIn(recipe),
    [...deps].map(([name, dep]) => [name, numbers.get(dep)]),
  ])
}

function codeIn(recipe: Recipe): unknown {
  if (recipe.kind === 'cached') return codeIn(recipe.inner)
  if (recipe.kind === 'value') return [recipe.value]
  return 'fn' in recipe ? [recipe.fn, recipe.kind === 'from' && recipe.items] : recipe.kind
}

/**
 * Tells a node from every other in the build, and stays the same from one run to the next: its definition, the way
 * from there to the node, and the scopes that make it differ from others of that definition.
 */
export function identityOf(node: GraphNode, { resolver: { graph }, definitions }: Build): string {
  const { definition, args } = node.site
  const way: string[] = []
  for (let part = node; part.nested; ) {
    const whole = graph.dependentsOf(part).find(({ site }) => site.definition === definition)
    if (!whole) break
    const [name] = [...whole.deps].find(([, dep]) => dep === part) ?? []
    way.push(name ?? (choiceIn(whole.recipe) ? `the branch in ${labelOf(whole.site.request)}` : ''))
    part = whole
  }
  // Not the scope that happened to ask first, which may be any of those that share the node.
  const scopes = [...graph.reach([node], ({ deps }) => deps.values())].map(({ recipe, site }) => {
    const { config, task } = recipe.kind === 'configuration' ? site.request : site.definition.scope
    const taskName = recipe.kind !== 'configuration' && typeof task === 'object' ? task?.name : ''
    return `${site.definition.owner.id}/${config?.name}/${taskName}`
  })
  const lineOf = (other: Definition): string => `${other.source} ${other.owner.id} ${writtenPath(other)}`
  const line = lineOf(definition)
  const rank = definitions.all
    .filter((other) => other.key.id === definition.key.id && lineOf(other) === line)
    .indexOf(definition)
  return digest(JSON.stringify([definition.key.id, line, rank, way, [...new Set(scopes)].sort(), args]))
}
