import { existsSync, mkdirSync, rmSync } from 'node:fs'
import { dirname, relative } from 'node:path'
import { isDeepStrictEqual } from 'node:util'
import { deserialize, serialize } from 'node:v8'
import { BuildError, codeOf, isFile, maskSecrets, secretAmong } from '@lading/common'
import { digest } from '../cache/digest.ts'
import { describeChange, snapshotInputs, snapshotOutputs, touchedBy } from '../cache/file-set.ts'
import { withLock } from '../cache/lock.ts'
import type { OutputLedger } from '../cache/output-ledger.ts'
import { type ChosenKeys, readRecord, type TaskRecord, writeRecord } from '../cache/record.ts'
import type { Cached, Values } from '../declare/recipe.ts'
import {
  CLOSURES,
  describeDifference,
  type Fingerprint,
  fingerprintOf,
  identityOf,
  type Subject,
} from './fingerprint.ts'
import type { NodeRun } from './node-run.ts'

export interface CachedJob extends Subject {
  readonly run: NodeRun
  readonly recipe: Cached
  readonly values: Values
  readonly ledger: OutputLedger
  work(): unknown
  /** For a job that skips other tasks: the keys that `dynamic` led to while it worked, and how they stand. */
  readonly choices?: {
    made(): ChosenKeys['requests']
    digest(requests: ChosenKeys['requests']): Promise<string>
  }
}

/** The job that last meant to write each path in an invocation. */
export type Writers = Map<string, { readonly job: CachedJob; readonly fingerprint: Fingerprint }>

/** Does the job's work unless its record shows that nothing has changed, and then keeps a new record. */
export async function runUnlessUpToDate(job: CachedJob, writers: Writers): Promise<unknown> {
  const { run, recipe, values, build, ledger } = job
  const { ctx } = run
  run.outputs = recipe.outputs(values).map((output) => ctx.resolve(output))
  const inputs = recipe.inputs(values)
  const fingerprint = fingerprintOf(run.node, values, inputs, job)
  refuseRivals(job, fingerprint, writers)

  // Tasks that write the same files share a lock, and a record too, since only the last one's files are there.
  const slot = run.outputs.length > 0 ? digest(JSON.stringify(run.outputs)) : identityOf(run.node, build)
  const recordFile = ledger.recordFile(slot)
  const onWait = (): void => ctx.log.info(`${run.label} is waiting for another run that writes the same files.`)
  await ledger.upgrade(ctx.signal)

  return withLock(ledger.locks, slot, { signal: ctx.signal, onWait }, async () => {
    const record = readRecord(recordFile)
    const reason = record ? await staleness(job, record, fingerprint) : 'no earlier run is on record'
    if (record && reason === undefined) return reuse(run, record)

    // The record goes before the work and returns after it, so that a kill never leaves a claim of success.
    rmSync(recordFile, { force: true, recursive: true })
    run.start(reason as string)
    const value = await writeOutputs(job, inputs)
    for (const file of recipe.outdates(values)) ledger.discard(ctx.resolve(file))
    await remember(job, recordFile, fingerprint, value)
    return value
  })
}

/** Two tasks that put different things at one path would leave whichever came last. */
function refuseRivals(job: CachedJob, fingerprint: Fingerprint, writers: Writers): void {
  const { run } = job
  for (const output of run.ctx.args.length > 0 ? [] : run.outputs) {
    const rival = writers.get(output)
    if (rival && rival.job.run.node !== run.node) {
      // One function that has run in between may have changed its own variables.
      const now = new Map(fingerprint)
      if (rival.job.recipe === job.recipe) now.set(CLOSURES, rival.fingerprint.get(CLOSURES) ?? '')
      if (describeDifference(rival.fingerprint, now) !== undefined) {
        throw new BuildError(`${rival.job.run.label} and ${run.label} would both write ${output}.`, {
          remedy: 'Give one of them another name, or its project another target.',
        })
      }
    }
    writers.set(output, { job, fingerprint })
  }
}

async function staleness(job: CachedJob, record: TaskRecord, fingerprint: Fingerprint): Promise<string | undefined> {
  const { outputs } = job.run
  const difference = describeDifference(record.fingerprint, fingerprint)
  if (difference) return difference
  const outputChange = describeChange(record.outputs, snapshotOutputs(outputs))
  if (outputChange) return `its output ${outputChange}`
  for (const { files, snapshot } of record.reads) {
    const change = describeChange(snapshot, await snapshotInputs(files), touchedBy(outputs))
    if (change) return change
  }
  // Last, because only with all else as it was would the same branches be chosen.
  if (record.chosen && record.chosen.digest !== (await job.choices?.digest(record.chosen.requests))) {
    return 'a line that its chosen branch reads changed'
  }
  return undefined
}

function reuse(run: NodeRun, record: TaskRecord): unknown {
  for (const { files, snapshot } of record.reads) run.reads.push({ ...files, snapshot: Promise.resolve(snapshot) })
  run.chosenKeys = record.chosen?.requests ?? []
  for (const warning of record.warnings) run.ctx.log.warn(warning)
  run.finish('up-to-date')
  return record.value
}

async function writeOutputs({ run, recipe, ledger, work }: CachedJob, inputs: readonly string[]): Promise<unknown> {
  const { ctx, outputs } = run
  const claim = ledger.claim(outputs, recipe.outputKind)
  run.foreignFiles = claim.foreignFiles
  let value: unknown
  try {
    for (const output of outputs) mkdirSync(dirname(output), { recursive: true })
    await ctx.reads(...inputs)
    value = await work()
  } finally {
    claim.settle()
  }
  ctx.signal.throwIfAborted()
  const missing = outputs.find((output) => !existsSync(output))
  if (missing !== undefined) {
    throw new BuildError(`The task did not write its declared output ${missing}.`, {
      remedy: 'Write it, or correct the outputs of cached(). They are files and directories, not globs.',
    })
  }
  const [stray, ...more] = claim.foreignFiles.filter((path) => !outputs.includes(path) && isFile(path))
  if (recipe.outputKind && stray !== undefined) {
    const what = relative(ctx.baseDirectory, stray) + (more.length > 0 ? ` and ${more.length} more` : '')
    ctx.log.warn(`${run.label} left ${what} in place: this build did not write it. Remove it if it does not belong.`)
  }
  return value
}

async function remember(job: CachedJob, file: string, fingerprint: Fingerprint, value: unknown): Promise<void> {
  const { run, choices } = job
  const reads = await Promise.all(
    run.reads.map(async ({ snapshot, ...files }) => ({ files, snapshot: await (snapshot ?? snapshotInputs(files)) })),
  )
  run.chosenKeys = choices?.made() ?? []
  const chosen = choices && { requests: run.chosenKeys, digest: await choices.digest(run.chosenKeys) }
  try {
    // Serializing would quietly drop a class's methods.
    if (!isDeepStrictEqual(deserialize(serialize(value)), value)) throw new TypeError()
    const leaked = secretAmong(serialize(value))
    if (leaked) return run.ctx.log.warn(`${run.label} will run again next time, since its result holds ${leaked}.`)
    const outputs = snapshotOutputs(run.outputs)
    writeRecord(file, { fingerprint, reads, chosen, outputs, warnings: run.warnings.map(maskSecrets), value })
  } catch (error) {
    const why = codeOf(error).startsWith('E') ? String(error) : 'its result is not plain data'
    run.ctx.log.warn(`${run.label} will run again next time, since it could not be recorded: ${why}.`)
  }
}
