import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { deserialize, serialize } from 'node:v8'
import { BuildError, codeOf, isWithin } from '@lading/common'
import { userFrameOf } from '../declare/position.ts'
import type { Cached, Values } from '../declare/recipe.ts'
import type { Invocation } from '../run/invocation.ts'
import type { NodeRun } from '../run/node-run.ts'
import { digest, digestValue } from './digest.ts'
import { describeChange, snapshotInputs, snapshotOutputs, touchedBy } from './file-set.ts'
import { withLock } from './lock.ts'
import { LOCKS, RECORDS, recordOutput } from './output-ledger.ts'
import { readRecord, type TaskRecord, writeRecord } from './record.ts'

/** Decides whether a cached computation must run, and keeps the record that lets the next one be skipped. */
export class CachedRun {
  private readonly recipe: Cached
  private readonly run: NodeRun
  private readonly invocation: Invocation
  private readonly isUsers: boolean

  constructor(recipe: Cached, run: NodeRun, invocation: Invocation) {
    this.recipe = recipe
    this.run = run
    this.invocation = invocation
    this.isUsers = userFrameOf(recipe.position) !== undefined
  }

  async unlessUpToDate(values: Values, work: () => unknown): Promise<unknown> {
    const { run } = this
    const { ctx } = run
    const state = await this.invocation.stateDirectoryOf(run.node.site.definition.owner)
    run.outputs = this.recipe.outputs(values).map((output) => ctx.resolve(output))
    const inputs = this.recipe.inputs(values)
    const fingerprint = this.fingerprintOf(values, inputs)
    this.invocation.claimOutputs(run, JSON.stringify([...fingerprint.values()]))
    const slot = this.slot()
    const recordFile = join(state, RECORDS, slot)
    const onWait = (): void => ctx.log.info(`${run.label} is waiting for another run that writes the same files.`)

    return withLock(join(state, LOCKS), slot, { signal: ctx.signal, onWait }, async () => {
      const record = readRecord(recordFile)
      const reason = record ? await this.staleness(record, fingerprint) : 'no earlier run is on record'
      if (record && reason === undefined) return this.reuse(record)

      // The record goes before the work and returns after it, so that a kill never leaves a claim of success.
      rmSync(recordFile, { force: true, recursive: true })
      run.start(reason as string)
      this.prepareOutputs(state)
      await ctx.reads(...inputs)
      const value = await work()
      ctx.signal.throwIfAborted()
      this.requireOutputs()
      await this.remember(recordFile, fingerprint, value)
      return value
    })
  }

  /** Names the record and the lock. Tasks that write the same files share both. */
  private slot(): string {
    const { outputs, node } = this.run
    if (outputs.length > 0) return digest(JSON.stringify(outputs))
    // Not the scope that happened to ask first, but those that make this node differ from others of its definition.
    const scopes = [...this.invocation.build.resolver.graph.reach([node])].map(({ recipe, site }) => {
      const config = recipe.kind === 'configuration' ? site.request.config : site.definition.scope.config
      return `${site.definition.owner.id}/${config?.name}`
    })
    const { key, owner } = node.site.definition
    return digest(JSON.stringify([key.id, owner.id, [...new Set(scopes)].sort(), this.code(), node.site.args]))
  }

  private code(): string {
    const { inner } = this.recipe
    return 'fn' in inner ? inner.fn.toString() : `${inner.kind} ${this.run.ctx.definedAt}`
  }

  private fingerprintOf(values: Values, inputs: readonly string[]): Map<string, string> {
    const { options } = this.invocation.build
    const { ctx, node } = this.run
    const fingerprint = new Map([
      ["Lading's version", `${options.version} ${process.version}`],
      ["the project's directory", ctx.baseDirectory],
      ["the task's code", digest(node.site.definition.key.name + this.code())],
      ["the task's arguments", JSON.stringify(ctx.args)],
    ])
    let dependsOnBuildFiles = this.isUsers
    for (const [name, value] of Object.entries(values)) {
      const digested = digestValue(value)
      fingerprint.set(
        `the value of ${node.deps.get(name)?.site.definition.key.name ?? name} (${name})`,
        digested.digest,
      )
      dependsOnBuildFiles ||= digested.holdsCode
    }
    fingerprint.set('the list of inputs', digest(JSON.stringify(inputs)))
    if (dependsOnBuildFiles) {
      fingerprint.set("the build's source", digest(JSON.stringify([...(options.sources ?? [])])))
      fingerprint.set('the environment', options.environment ?? '')
      if (this.recipe.inner.kind !== 'from')
        fingerprint.set('the command line', JSON.stringify([options.overrides, options.properties]))
    }
    return fingerprint
  }

  private async staleness(record: TaskRecord, fingerprint: ReadonlyMap<string, string>): Promise<string | undefined> {
    for (const [what, now] of fingerprint) {
      if (record.fingerprint.get(what) !== now) return `${what.replace(/of (\S+) \(\1\)$/, 'of $1')} changed`
    }
    const outputChange = describeChange(record.outputs, snapshotOutputs(this.run.outputs))
    if (outputChange) return `its output ${outputChange}`
    for (const { files, snapshot } of record.reads) {
      const change = describeChange(snapshot, await snapshotInputs(files), touchedBy(this.run.outputs))
      if (change) return change
    }
    return undefined
  }

  private reuse(record: TaskRecord): unknown {
    for (const { files, snapshot } of record.reads)
      this.run.reads.push({ ...files, snapshot: Promise.resolve(snapshot) })
    for (const warning of record.warnings) this.run.ctx.log.warn(warning)
    this.run.finish('up-to-date')
    return record.value
  }

  private prepareOutputs(state: string): void {
    for (const output of this.run.outputs) {
      // A user's output may be another tool's if it is there already, or a source file if it is outside `target`.
      const isDisposable = !this.isUsers || (isWithin(dirname(output), dirname(state)) && !existsSync(output))
      if (isDisposable) recordOutput(state, output)
      mkdirSync(dirname(output), { recursive: true })
    }
  }

  private requireOutputs(): void {
    const missing = this.run.outputs.find((output) => !existsSync(output))
    if (missing === undefined) return
    throw new BuildError(`The task did not write its declared output ${missing}.`, {
      remedy: 'Write it, or correct the outputs of cached(). They are files and directories, not globs.',
    })
  }

  private async remember(file: string, fingerprint: ReadonlyMap<string, string>, value: unknown): Promise<void> {
    const { run } = this
    const reads = await Promise.all(
      run.reads.map(async ({ snapshot, ...files }) => ({ files, snapshot: await (snapshot ?? snapshotInputs(files)) })),
    )
    try {
      // Serializing would quietly drop a class's methods.
      if (this.isUsers && !isDeepStrictEqual(deserialize(serialize(value)), value)) throw new TypeError()
      writeRecord(file, { fingerprint, reads, outputs: snapshotOutputs(run.outputs), warnings: run.warnings, value })
    } catch (error) {
      const why = codeOf(error).startsWith('E') ? String(error) : 'its result is not plain data'
      run.ctx.log.warn(`${run.label} will run again next time, since it could not be recorded: ${why}.`)
    }
  }
}
