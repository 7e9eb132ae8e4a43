import { resolve } from 'node:path'
import type { Build } from '../build.ts'
import { type FileSet, matchFiles, type Snapshot, snapshotInputs } from '../cache/file-set.ts'
import type { KeyRequest } from '../cache/record.ts'
import { labelOf } from '../resolve/definitions.ts'
import { type GraphNode, isSettingNode, runsCode } from '../resolve/graph.ts'
import type { LoadedProject } from '../resolve/projects.ts'
import type { Context, ExecOptions, ExecResult } from './context.ts'
import type { Activity, Outcome, Reporter } from './reporter.ts'
import { which } from './which.ts'

interface Read extends FileSet {
  /** The files as they were when they were declared. Taken only when something will compare it. */
  readonly snapshot: Promise<Snapshot> | undefined
}

/** What the runs of one invocation share. */
export interface Surroundings {
  readonly build: Build
  readonly reporter: Reporter
  readonly signal: AbortSignal
  /** Whether a snapshot is taken of all that is read. That costs a second look at each file. */
  readonly comparesReads: boolean
  warnOnce(message: string): void
  createScratchDirectory(): string
  removeOutputs(project: LoadedProject): Promise<void>
}

/** One evaluation of a node: its context, and what it read, wrote and left to clean up. */
export class NodeRun implements Activity {
  readonly label: string
  /** The label of the other key that first needed it, if any did. */
  readonly neededBy: string | undefined
  readonly node: GraphNode
  readonly ctx: Context
  readonly reads: Read[] = []
  readonly warnings: string[] = []
  outputs: readonly string[] = []
  foreignFiles: readonly string[] = []
  /** For a cached node that skips others: the keys that their `dynamic` parts led to. */
  chosenKeys: readonly KeyRequest[] = []
  private readonly runningPrograms = new Set<Promise<unknown>>()
  private readonly cleanUps: (() => unknown)[] = []
  private readonly surroundings: Surroundings
  private startedAt: number | undefined

  constructor(node: GraphNode, surroundings: Surroundings, asker: NodeRun | undefined) {
    this.node = node
    this.surroundings = surroundings
    this.label = labelOf({ ...node.site.request, task: null })
    this.neededBy = asker?.label === this.label ? asker.neededBy : asker?.label
    this.ctx = this.createContext()
  }

  start(reason: string): void {
    this.startedAt = performance.now()
    this.surroundings.reporter.started(this, reason)
  }

  finish(status: Outcome['status']): void {
    if (this.startedAt === undefined && status !== 'up-to-date') return
    const milliseconds = this.startedAt === undefined ? 0 : performance.now() - this.startedAt
    this.startedAt = undefined
    this.surroundings.reporter.finished(this, { status, milliseconds, outputs: this.outputs })
  }

  /** The function's result, once the programs that it started and did not await have succeeded too. */
  async complete<T>(result: T): Promise<Awaited<T>> {
    const value = await result
    await Promise.all(this.runningPrograms)
    return value
  }

  /** Runs every deferred step, the last first, even if one fails. */
  async cleanUp(): Promise<void> {
    const step = this.cleanUps.pop()
    if (!step) return
    try {
      await step()
    } finally {
      await this.cleanUp()
    }
  }

  async read(files: FileSet): Promise<void> {
    const wanted = this.node.recipe.kind === 'cached' || this.surroundings.comparesReads
    const snapshot = wanted ? snapshotInputs(files) : undefined
    this.reads.push({ ...files, snapshot })
    await snapshot
  }

  /** Settings are too many and too quick to report. A cached node reports itself, if it runs. */
  get isReported(): boolean {
    return !isSettingNode(this.node) && this.node.recipe.kind !== 'cached' && runsCode(this.node)
  }

  private async exec(command: string, args: readonly string[], options: ExecOptions): Promise<ExecResult> {
    const { execute } = await import('./exec.ts')
    const resume = options.interactive ? this.surroundings.reporter.suspend?.() : undefined
    return execute(command, args, { ...options, cwd: this.ctx.resolve(options.cwd ?? '.') }, this.ctx).finally(resume)
  }

  private track<T>(program: Promise<T>): Promise<T> {
    const forget = (): boolean => this.runningPrograms.delete(program)
    this.runningPrograms.add(program)
    program.then(forget, forget)
    return program
  }

  private createContext(): Context {
    const { surroundings } = this
    const { definition, args } = this.node.site
    const base = definition.owner.base
    const foreignFiles = (): readonly string[] => this.foreignFiles
    let scratch: string | undefined
    const ctx: Context = {
      log: {
        debug: (message) => surroundings.reporter.log('debug', String(message)),
        info: (message) => surroundings.reporter.log('info', String(message)),
        warn: (message) => {
          this.warnings.push(message)
          surroundings.warnOnce(message)
        },
      },
      signal: surroundings.signal,
      args,
      baseDirectory: base,
      get scratchDirectory() {
        scratch ??= surroundings.createScratchDirectory()
        return scratch
      },
      get definedAt() {
        return surroundings.build.definitions.placeOf(definition)
      },
      definedBy: definition.source,
      resolve: (...segments) => resolve(base, ...segments),
      exec: (command, commandArgs = [], options = {}) => this.track(this.exec(command, commandArgs, options)),
      which,
      reads: (...patterns) => this.read({ base, patterns }),
      glob: async (...patterns) => {
        await this.read({ base, patterns })
        return matchFiles({ base, patterns })
      },
      defer: (cleanUp) => void this.cleanUps.push(cleanUp),
      progress: (done, total) => surroundings.reporter.progressed(this, done, total),
      get foreignFiles() {
        return foreignFiles()
      },
      removeOutputs: () => surroundings.removeOutputs(definition.owner),
    }
    return ctx
  }
}
