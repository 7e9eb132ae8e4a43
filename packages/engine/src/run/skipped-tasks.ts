import type { KeyRequest } from '../cache/record.ts'
import { THIS_BUILD } from '../declare/scope.ts'
import { type GraphNode, isSettingNode } from '../resolve/graph.ts'
import { digestWhole, linesOf, type Subject } from './fingerprint.ts'
import type { NodeRun } from './node-run.ts'

interface Host extends Subject {
  readonly history: readonly NodeRun[]
  valuesOf(nodes: readonly GraphNode[], neededBy: NodeRun): Promise<unknown[]>
}

/**
 * The tasks inside `cached(key)`, `cached(sequential(…))` or `cached(dynamic(…))`. They are what is to be skipped,
 * so their settings, their lines and the files that they read stand in for their values.
 */
export class SkippedTasks {
  private readonly run: NodeRun
  private readonly host: Host

  constructor(run: NodeRun, host: Host) {
    this.run = run
    this.host = host
  }

  /** What can be known of the nodes without running a task. */
  async describe(nodes: readonly GraphNode[]): Promise<Record<string, unknown>> {
    const { graph } = this.host.build.resolver
    const reached = [...graph.reach(nodes, (node) => (isSettingNode(node) ? [] : node.deps.values()))]
    return {
      'its settings': await this.host.valuesOf(reached.filter(isSettingNode), this.run),
      "its tasks' lines": linesOf(reached.filter((node) => !isSettingNode(node))),
    }
  }

  /** After they have run: what they read and wrote counts as read by the cached node. */
  async adoptReads(): Promise<void> {
    const base = this.run.ctx.baseDirectory
    for (const { reads, outputs } of this.runsInside()) {
      for (const files of [...reads, { base, patterns: outputs }]) await this.run.read(files)
    }
  }

  /** The keys that were reached only through the choice of a `dynamic`, which `describe` could not foresee. */
  made(): KeyRequest[] {
    const { node } = this.run
    if (isSettingNode(node)) return []
    const { graph } = this.host.build.resolver
    const foreseen = graph.reach([node], ({ deps }) => deps.values())
    const taken = graph.reach([node], (next) => (isSettingNode(next) ? [] : graph.dependenciesOf(next)))
    const requests = [...taken]
      .filter((next) => !next.nested && !foreseen.has(next))
      .map(({ site: { request, args } }): KeyRequest => {
        const { key, project, config, task } = request
        return { key: key.id, project: project.id, config: config?.name, task: task?.id, args }
      })
    const all = [...requests, ...this.runsInside().flatMap(({ chosenKeys }) => chosenKeys)]
    return [...new Map(all.map((request) => [JSON.stringify(request), request])).values()]
  }

  async digest(requests: readonly KeyRequest[]): Promise<string> {
    const { definitions, projects, resolver } = this.host.build
    const configs = [
      ...projects.all.flatMap(({ configs }) => configs),
      ...definitions.all.flatMap(({ scope }) => scope.config ?? []),
    ]
    const nodes = requests.flatMap(({ args, ...names }) => {
      const key = definitions.keys.get(names.key)
      const project = [...projects.all, projects.get(THIS_BUILD)].find(({ id }) => id === names.project)
      if (!key || !project) return []
      const config = configs.find(({ name }) => name === names.config) ?? null
      const request = { key, project, config, task: definitions.keys.get(names.task ?? '') ?? null }
      return resolver.isDefined(request) ? resolver.resolve(request, args) : []
    })
    return digestWhole(await this.describe(nodes), this.host)
  }

  private runsInside(): NodeRun[] {
    const { graph } = this.host.build.resolver
    const inside = graph.reach(graph.dependenciesOf(this.run.node))
    return this.host.history.filter(({ node }) => inside.has(node))
  }
}
