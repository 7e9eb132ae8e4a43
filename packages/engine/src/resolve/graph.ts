import { Graph } from '@dagrejs/graphlib'
import type { Recipe } from '../declare/recipe.ts'
import type { Definition, Request } from './definitions.ts'

/** Where a recipe is being resolved: in which definition, found by which request. */
export interface Site {
  readonly request: Request
  /** All that the request found; the definition is at `index`, and what it builds on comes after. */
  readonly candidates: readonly Definition[]
  readonly index: number
  readonly definition: Definition
  readonly args: readonly string[]
}

/** A recipe with its dependencies resolved: the unit that runs at most once. */
export interface GraphNode {
  readonly id: string
  readonly recipe: Recipe
  readonly deps: ReadonlyMap<string, GraphNode>
  /** The first site that needed it. Others may share it. */
  readonly site: Site
  /** True for a computation nested in a definition, false for the definition itself. */
  readonly nested: boolean
}

export function isSettingNode(node: GraphNode): boolean {
  return node.site.definition.key.kind === 'setting'
}

/** Whether it calls a function that it was given, rather than only gathering values. */
export function runsCode({ recipe, site, nested }: GraphNode): boolean {
  const isListEdit = !nested && ['append', 'remove'].includes(site.definition.operation)
  return !isListEdit && 'fn' in (recipe.kind === 'cached' ? recipe.inner : recipe)
}

/** The nodes, with an edge from each to those it depends on. Every walk is iterative: chains can be very long. */
export class TaskGraph {
  private readonly graph = new Graph<unknown, GraphNode, unknown>()
  private readonly byIdentity = new Map<string, GraphNode>()
  private readonly chosenEdges: [string, string][] = []

  /** The third scope rule: one identity, one node. */
  intern(identity: string, parts: Omit<GraphNode, 'id'>): GraphNode {
    const known = this.byIdentity.get(identity)
    if (known) return known
    const node = { ...parts, id: `n${this.byIdentity.size}` }
    this.byIdentity.set(identity, node)
    this.graph.setNode(node.id, node)
    for (const dep of node.deps.values()) this.graph.setEdge(node.id, dep.id)
    return node
  }

  /** Records the branch that a dynamic node chose. */
  addChoice(node: GraphNode, branch: GraphNode): void {
    if (this.graph.hasEdge(node.id, branch.id)) return
    this.graph.setEdge(node.id, branch.id)
    this.chosenEdges.push([node.id, branch.id])
  }

  /** The next invocation may choose differently. */
  forgetChoices(): void {
    for (const [from, to] of this.chosenEdges.splice(0)) this.graph.removeEdge(from, to)
  }

  dependenciesOf(node: GraphNode): GraphNode[] {
    return (this.graph.successors(node.id) ?? []).map((id) => this.graph.node(id))
  }

  dependentsOf(node: GraphNode): GraphNode[] {
    return (this.graph.predecessors(node.id) ?? []).map((id) => this.graph.node(id))
  }

  /** The starts and all that `next` leads to, the nearest first. */
  reach(
    starts: Iterable<GraphNode>,
    next = (node: GraphNode): Iterable<GraphNode> => this.dependenciesOf(node),
  ): Set<GraphNode> {
    const found = new Set(starts)
    for (const node of found) for (const neighbour of next(node)) found.add(neighbour)
    return found
  }

  /** The shortest chain of dependencies from `start` to `end`, both included. */
  pathBetween(start: GraphNode, end: GraphNode): GraphNode[] | undefined {
    const cameFrom = new Map<GraphNode, GraphNode | undefined>([[start, undefined]])
    for (const node of cameFrom.keys()) {
      for (const dep of this.dependenciesOf(node)) if (!cameFrom.has(dep)) cameFrom.set(dep, node)
    }
    if (!cameFrom.has(end)) return undefined
    const path: GraphNode[] = []
    for (let node: GraphNode | undefined = end; node; node = cameFrom.get(node)) path.push(node)
    return path.reverse()
  }
}
