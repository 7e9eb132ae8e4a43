import { changedPaths, snapshotInputs, touchedBy } from '../cache/file-set.ts'
import { type GraphNode, isSettingNode, type TaskGraph } from '../resolve/graph.ts'
import type { NodeRun } from './node-run.ts'

/** What an invocation's nodes gave. A result is dropped only when a later step pulls its files from under it. */
export class Results {
  private readonly promises = new Map<GraphNode, Promise<unknown>>()
  private readonly finished = new Map<GraphNode, NodeRun>()
  private readonly readers: NodeRun[] = []
  private readonly graph: TaskGraph

  constructor(graph: TaskGraph) {
    this.graph = graph
  }

  once(node: GraphNode, evaluate: () => Promise<unknown>): Promise<unknown> {
    const result = this.promises.get(node) ?? evaluate()
    this.promises.set(node, result)
    return result
  }

  markFinished(run: NodeRun): void {
    if (isSettingNode(run.node)) return
    this.finished.set(run.node, run)
    if (run.reads.length > 0) this.readers.push(run)
  }

  /** These tasks, and all that used them, run again if a later step asks. */
  forgetWhere(isOutdated: (run: NodeRun) => boolean): void {
    const outdated = [...this.finished.values()].filter(isOutdated).map(({ node }) => node)
    // The sequential or dynamic node that is taking the step is still at work, and must not be started twice.
    const isTakingSteps = (node: GraphNode): boolean => ordersSteps(node) && !this.finished.has(node)
    const users = (node: GraphNode): GraphNode[] =>
      this.graph.dependentsOf(node).filter((user) => this.promises.has(user) && !isTakingSteps(user))
    for (const node of this.graph.reach(outdated, users)) {
      this.finished.delete(node)
      this.promises.delete(node)
    }
  }

  async forgetChangedReads(): Promise<void> {
    const outdated = new Set<NodeRun>()
    for (const run of this.readers) {
      if (this.finished.get(run.node) !== run) continue
      const isOwn = touchedBy(run.outputs)
      for (const read of run.reads) {
        if (read.snapshot && changedPaths(await read.snapshot, await snapshotInputs(read), isOwn).length > 0)
          outdated.add(run)
      }
    }
    if (outdated.size > 0) this.forgetWhere((run) => outdated.has(run))
  }
}

export function ordersSteps({ recipe }: GraphNode): boolean {
  const { kind } = recipe.kind === 'cached' ? recipe.inner : recipe
  return kind === 'sequential' || kind === 'dynamic'
}
