import { setMaxListeners } from 'node:events'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join, resolve } from 'node:path'
import { faultOfSecret, hasSecrets, secretsIn } from '@lading/common'
import type { Build } from '../build.ts'
import type { SeenFunctions } from '../cache/closures.ts'
import { STATE_DIRECTORY } from '../cache/file-set.ts'
import type { OutputLedger } from '../cache/output-ledger.ts'
import { target } from '../declare/builtin-keys.ts'
import { referenceOf } from '../declare/key.ts'
import { BuildFailed, type Failure, Interrupted } from '../errors.ts'
import { isUsers, labelOf } from '../resolve/definitions.ts'
import { type GraphNode, isSettingNode, runsCode } from '../resolve/graph.ts'
import type { LoadedProject } from '../resolve/projects.ts'
import type { Writers } from './cached-run.ts'
import { evaluateNode, type Scheduler } from './evaluate.ts'
import { explainFailure } from './failures.ts'
import { NodeRun, type Surroundings } from './node-run.ts'
import type { Reporter } from './reporter.ts'
import { ordersSteps, Results } from './results.ts'

interface InvocationOptions {
  readonly reporter: Reporter
  readonly signal?: AbortSignal
  /** Take a snapshot of everything read, to compare later. */
  readonly watching?: boolean
}

/** Rejects the dependents of a node whose own failure is already recorded. */
class DependencyFailed extends Error {}

/** One command line's worth of work. It runs each node at most once, and independent ones side by side. */
export class Invocation implements Scheduler, Surroundings {
  readonly build: Build
  readonly reporter: Reporter
  readonly signal: AbortSignal
  /** Every evaluation so far, in the order in which they began. */
  readonly history: NodeRun[] = []
  readonly seenFunctions: SeenFunctions = new WeakMap()
  readonly writers: Writers = new Map()
  comparesReads: boolean
  private stepsMayEditFiles = false
  private hasUsersCode = false
  private laterSteps: GraphNode[] = []
  private readonly followedOutputs = new Map<string, () => void>()
  private readonly results: Results
  private readonly failures: Failure[] = []
  private readonly warned = new Set<string>()
  private readonly scratchDirectories: string[] = []

  constructor(build: Build, options: InvocationOptions) {
    this.build = build
    this.comparesReads = options.watching ?? false
    this.results = new Results(build.resolver.graph)
    this.reporter = options.reporter
    this.signal = options.signal ?? new AbortController().signal
    // Each running program listens to both, and any number may run at once.
    setMaxListeners(0, this.signal, process)
    process.once('exit', this.close)
  }

  /** Told every step beforehand, so that a task of the user's can change files that an earlier step has read. */
  expect(steps: readonly (readonly GraphNode[])[]): void {
    const tasks = [...this.build.resolver.graph.reach(steps.flat())].filter((node) => !isSettingNode(node))
    this.laterSteps = steps.flat()
    const isWritten = (node: GraphNode): boolean => isUsers(node.site.definition)
    this.hasUsersCode = tasks.filter(runsCode).some(isWritten)
    this.stepsMayEditFiles = tasks.filter(ordersSteps).some(isWritten) || (steps.length > 1 && this.hasUsersCode)
    this.comparesReads ||= this.stepsMayEditFiles
  }

  /** The nodes' values. It rejects only once all that started has stopped. */
  async run(nodes: readonly GraphNode[]): Promise<unknown[]> {
    try {
      if (this.stepsMayEditFiles) await this.results.forgetChangedReads()
      // Settings first, so that every wrong one is reported before any work starts.
      await this.valuesOf(this.settingsUnder(nodes))
      if (hasSecrets()) await this.requireSecrets([...nodes, ...this.laterSteps.splice(0)])
      return await this.valuesOf(nodes)
    } catch (error) {
      if (this.signal.aborted) throw new Interrupted()
      throw error instanceof DependencyFailed ? new BuildFailed(this.failures.splice(0)) : error
    } finally {
      for (const noteAdditions of this.followedOutputs.values()) noteAdditions()
    }
  }

  readonly close = (): void => {
    process.off('exit', this.close)
    this.build.resolver.graph.forgetChoices()
    for (const directory of this.scratchDirectories.splice(0)) {
      rmSync(directory, { recursive: true, force: true, maxRetries: 3 })
    }
  }

  async valuesOf(nodes: readonly GraphNode[], neededBy?: NodeRun): Promise<unknown[]> {
    const settled = await Promise.allSettled(nodes.map((node) => this.valueOf(node, neededBy)))
    return settled.map((result) => {
      if (result.status === 'rejected') throw result.reason
      return result.value
    })
  }

  valueOf(node: GraphNode, neededBy?: NodeRun): Promise<unknown> {
    const { settingValues } = this.build
    if (settingValues.has(node)) return Promise.resolve(settingValues.get(node))
    return this.results.once(node, () => this.evaluate(node, neededBy))
  }

  async nextStep(node: GraphNode, neededBy: NodeRun): Promise<unknown> {
    if (this.stepsMayEditFiles && isUsers(neededBy.node.site.definition)) await this.results.forgetChangedReads()
    return this.valueOf(node, neededBy)
  }

  /** The settings that the nodes are certain to need. A later step of a `sequential` may never be taken. */
  private settingsUnder(nodes: readonly GraphNode[]): GraphNode[] {
    const reached = this.build.resolver.graph.reach(nodes, (node) => {
      const deps = isSettingNode(node) ? [] : [...node.deps.values()]
      return node.recipe.kind === 'sequential' ? deps.slice(0, 1) : deps
    })
    return [...reached].filter(isSettingNode)
  }

  /** A task needs the secrets in the settings that it depends on. Showing such a setting needs none. */
  private async requireSecrets(nodes: readonly GraphNode[]): Promise<void> {
    const { definitions, settingValues, resolver } = this.build
    const reached = [...resolver.graph.reach(nodes, (node) => (isSettingNode(node) ? [] : node.deps.values()))]
    await this.valuesOf(reached.filter(isSettingNode))
    const failures = new Map<string, Failure>()
    for (const task of reached.filter((node) => !isSettingNode(node))) {
      for (const setting of task.deps.values()) {
        for (const { variable } of secretsIn(settingValues.get(setting))) {
          const fault = faultOfSecret(variable)
          if (fault?.isMissing === false) this.warnOnce(`${fault.message} ${fault.remedy}`)
          if (!fault?.isMissing || failures.has(variable)) continue
          const { definition } = setting.site
          const places = isUsers(definition) ? [definitions.placeOf(definition)] : []
          failures.set(variable, {
            ...fault,
            label: labelOf({ ...task.site.request, task: null }),
            places,
            cause: fault,
          })
        }
      }
    }
    if (failures.size > 0) throw new BuildFailed([...failures.values()])
  }

  warnOnce(message: string): void {
    if (!this.warned.has(message)) this.reporter.log('warn', message)
    this.warned.add(message)
  }

  createScratchDirectory(): string {
    const directory = mkdtempSync(join(tmpdir(), 'lading-'))
    this.scratchDirectories.push(directory)
    return directory
  }

  async ledgerOf(project: LoadedProject): Promise<OutputLedger> {
    const { OutputLedger } = await import('../cache/output-ledger.ts')
    const node = this.build.resolver.resolve({ key: referenceOf(target).key, project, config: null, task: null })
    return new OutputLedger(resolve(project.base, String(await this.valueOf(node)), STATE_DIRECTORY), project.base)
  }

  async removeOutputs(project: LoadedProject): Promise<void> {
    await (await this.ledgerOf(project)).clean(this.signal)
    this.writers.clear()
    this.results.forgetWhere(({ node, outputs }) => outputs.length > 0 && node.site.definition.owner === project)
  }

  /** What a later step adds to a staged folder is this build's too, so the next build starts without it. */
  private async followOutputs({ node, outputs }: NodeRun): Promise<void> {
    if (!this.hasUsersCode || node.recipe.kind !== 'cached' || !node.recipe.outputKind) return
    const ledger = await this.ledgerOf(node.site.definition.owner)
    for (const output of outputs) this.followedOutputs.set(output, ledger.follow(output))
  }

  private async evaluate(node: GraphNode, neededBy: NodeRun | undefined): Promise<unknown> {
    // Yielding first keeps a long chain of dependencies off the call stack.
    await undefined
    const run = new NodeRun(node, this, neededBy)
    this.history.push(run)
    try {
      const value = await evaluateNode(run, this)
      if (isSettingNode(node)) this.build.settingValues.set(node, value)
      if (run.outputs.length > 0) await this.followOutputs(run)
      this.results.markFinished(run)
      run.finish('done')
      return value
    } catch (error) {
      run.finish('failed')
      if (error instanceof DependencyFailed) throw error
      this.failures.push(...explainFailure(error, run, this.build))
      throw new DependencyFailed()
    }
  }
}
