import type { Build } from '../build.ts'
import type { KeyInfo } from '../declare/key.ts'
import { partsOf } from '../declare/recipe.ts'
import { type Definition, labelOf, type Request, writtenPath } from '../resolve/definitions.ts'
import type { GraphNode } from '../resolve/graph.ts'

interface DefinitionSummary {
  readonly path: string
  readonly operation: string
  /** The layer that it comes from, such as `environment prod`. */
  readonly source: string
  readonly place: string
}

/** Why a key has the value that it has. */
export interface Inspection {
  readonly label: string
  readonly kind: KeyInfo['kind']
  readonly description: string
  /** The winning definition, then those that it builds on. */
  readonly definedBy: readonly DefinitionSummary[]
  readonly shadows: readonly DefinitionSummary[]
  readonly dependencies: readonly string[]
  readonly lookupOrder: readonly string[]
}

/** A key's value as the graph has it: one chain of definitions, and the keys that they read. */
export interface KeyNode {
  readonly node: GraphNode
  readonly label: string
  readonly chain: readonly Definition[]
  /** True when it chooses further dependencies as it runs. */
  readonly isDynamic: boolean
  readonly dependencies: readonly GraphNode[]
}

export function inspectKey(request: Request, build: Build): Inspection {
  const { chain, dependencies, isDynamic } = keyNodeOf(build.resolver.resolve(request))
  const summarize = (definition: Definition): DefinitionSummary => ({
    path: writtenPath(definition),
    operation: definition.operation,
    source: sourceOf(definition, build),
    place: build.definitions.placeOf(definition),
  })
  return {
    label: labelOf(request),
    kind: request.key.kind,
    description: request.key.description,
    definedBy: chain.map(summarize),
    shadows: build.definitions.lookup(request).slice(chain.length).map(summarize),
    dependencies: [...new Set(dependencies.map(nodeLabel)), ...(isDynamic ? ['(more, chosen as it runs)'] : [])],
    lookupOrder: build.definitions.scopesOf(request).map(labelOf),
  }
}

/** Folds nested computations, and the definitions that one builds on, into the key that they belong to. */
export function keyNodeOf(node: GraphNode): KeyNode {
  const own = new Set([node])
  const dependencies = new Set<GraphNode>()
  for (const member of own) {
    for (const [name, dep] of member.deps) (dep.nested || buildsOn(member, name) ? own : dependencies).add(dep)
  }
  return {
    node,
    label: nodeLabel(node),
    chain: [...new Set([...own].map(({ site }) => site.definition))],
    isDynamic: [...own].some(({ recipe }) => recipe.kind === 'dynamic'),
    dependencies: [...dependencies],
  }
}

function buildsOn({ recipe }: GraphNode, dependency: string): boolean {
  return recipe.kind === 'previous' || partsOf(recipe)[dependency]?.kind === 'previous'
}

/** The scope that was asked for, with a task axis only where the definition has one. */
function nodeLabel({ site }: GraphNode): string {
  return labelOf(site.definition.scope.task ? site.request : { ...site.request, task: null })
}

function sourceOf({ source, origin, owner }: Definition, build: Build): string {
  if (source === 'environment') return `environment ${build.options.environment}`
  if (source === 'project') return `project ${owner.id}`
  if (source === 'plugin') return origin?.label ?? 'Lading'
  return source
}
