import type { OutputLedger } from '../cache/output-ledger.ts'
import { requireRecipe } from '../declare/computation.ts'
import { type Cached, type Choice, ONLY, PREVIOUS, type Values } from '../declare/recipe.ts'
import type { GraphNode } from '../resolve/graph.ts'
import type { LoadedProject } from '../resolve/projects.ts'
import { cycleError } from '../resolve/resolution-errors.ts'
import { valueOfDefinition } from './accept.ts'
import type { Writers } from './cached-run.ts'
import type { Subject } from './fingerprint.ts'
import type { NodeRun } from './node-run.ts'

/** How a node gets at the others. Each runs once, whoever asks. */
export interface Scheduler extends Subject {
  readonly history: readonly NodeRun[]
  readonly writers: Writers
  valuesOf(nodes: readonly GraphNode[], neededBy: NodeRun): Promise<unknown[]>
  /** For `sequential` and `dynamic`: the node's value, given the files as the steps before have left them. */
  nextStep(node: GraphNode, neededBy: NodeRun): Promise<unknown>
  ledgerOf(project: LoadedProject): Promise<OutputLedger>
}

/** Evaluates one node: its dependencies, its recipe, and for a definition the key's schema. */
export async function evaluateNode(run: NodeRun, scheduler: Scheduler): Promise<unknown> {
  const { node } = run
  const { recipe } = node
  const startsItsOwnParts = recipe.kind === 'sequential' || (recipe.kind === 'cached' && !('fn' in recipe.inner))
  const values = startsItsOwnParts ? {} : await namedValues(node.deps, run, scheduler)
  run.ctx.signal.throwIfAborted()

  if (run.isReported) {
    const asker = run.neededBy ? `${run.neededBy} needs it` : 'it was asked for'
    run.start(`${asker}, and it is not cached`)
  }
  try {
    const computed = await compute(run, values, scheduler)
    return node.nested ? computed : await valueOfDefinition(node.site.definition, computed, values[PREVIOUS], run.ctx)
  } finally {
    await run.cleanUp()
  }
}

async function namedValues(deps: ReadonlyMap<string, GraphNode>, run: NodeRun, scheduler: Scheduler): Promise<Values> {
  const values = await scheduler.valuesOf([...deps.values()], run)
  return Object.fromEntries([...deps.keys()].map((name, index) => [name, values[index]]))
}

function compute(run: NodeRun, values: Values, scheduler: Scheduler): unknown {
  const { recipe, site } = run.node
  switch (recipe.kind) {
    case 'value':
      return recipe.value
    case 'key':
    case 'previous':
      return values[ONLY]
    case 'configuration':
      return site.request.config?.name ?? null
    case 'dependencies':
      return [...run.node.deps.keys()].map((project) => values[project])
    case 'from':
      return run.complete(recipe.fn(values, run.ctx))
    case 'dynamic':
      return runChosenBranch(recipe, values, run, scheduler)
    case 'sequential':
      return runInOrder(run, scheduler)
    case 'cached':
      return runCached(recipe, values, run, scheduler)
  }
}

async function runInOrder(run: NodeRun, scheduler: Scheduler): Promise<unknown> {
  let last: unknown
  for (const step of run.node.deps.values()) last = await scheduler.nextStep(step, run)
  return last
}

async function runChosenBranch(choice: Choice, values: Values, run: NodeRun, scheduler: Scheduler): Promise<unknown> {
  const { resolver, definitions } = scheduler.build
  const chosen = await run.complete(choice.fn(values, run.ctx))
  const branch = resolver.resolveBranch(requireRecipe(chosen, 'What dynamic() returns'), run.node.site)
  // Without this check, a branch that leads back here would wait for itself for ever.
  const wayBack = resolver.graph.pathBetween(branch, run.node)
  if (wayBack)
    throw cycleError(
      [run.node, ...wayBack.slice(0, -1)].map(({ site }) => site),
      definitions,
    )
  resolver.graph.addChoice(run.node, branch)
  return scheduler.nextStep(branch, run)
}

async function runCached(recipe: Cached, values: Values, run: NodeRun, scheduler: Scheduler): Promise<unknown> {
  const { runUnlessUpToDate } = await import('./cached-run.ts')
  const { build, seenFunctions, writers } = scheduler
  const { inner } = recipe
  const ledger = await scheduler.ledgerOf(run.node.site.definition.owner)
  const job = { run, recipe, values, build, seenFunctions, ledger }
  if (inner.kind === 'from') {
    return runUnlessUpToDate({ ...job, work: () => run.complete(inner.fn(values, run.ctx)) }, writers)
  }

  const { SkippedTasks } = await import('./skipped-tasks.ts')
  const inside = new SkippedTasks(run, scheduler)
  const isDynamic = inner.kind === 'dynamic'
  const parts = isDynamic
    ? (inner.branches ?? []).map((branch) => build.resolver.resolveBranch(branch, run.node.site))
    : [...run.node.deps.values()]
  const work = async (): Promise<unknown> => {
    const value = await (isDynamic ? runChosenBranch(inner, values, run, scheduler) : runInOrder(run, scheduler))
    await inside.adoptReads()
    return value
  }
  const described = { ...values, ...(await inside.describe(parts)) }
  return runUnlessUpToDate({ ...job, values: described, work, choices: inside }, writers)
}
