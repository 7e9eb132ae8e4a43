import { readFileSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import type { Payload } from './payloads.ts'
import { benchHome, freshDirectory, log, run } from './shell.ts'
import { type Artifact, verify } from './verify.ts'

export interface Sample {
  seconds: number
  /** Of the largest process. */
  peakBytes: number
  /** Of the output, from a contender that checks it by itself. */
  size?: number
}

export interface Contender {
  name: string
  payload?: Payload
  /** Makes all that is not timed, in a directory of its own. Throws `Unavailable` when the tool cannot run here. */
  setUp(directory: string): Session | Promise<Session>
}

export interface Session {
  artifacts?: Artifact[]
  sample(): Sample | Promise<Sample>
  stop?(): Promise<void>
}

export class Unavailable extends Error {}

export interface Result {
  samples: Sample[]
  size?: number
  unavailable?: string
}

export interface Limits {
  runs: number
  /** A contender that has taken this long in all is not run again. */
  seconds: number
}

/** Runs a whole process, start-up included. GNU time reports its memory. */
export function timed(command: string[], cwd: string, env: Record<string, string> = {}) {
  const report = join(benchHome, `time-${process.pid}`)
  const start = performance.now()
  // Reading extra certificates would add a fixed time to each start of Node, the bare one included.
  const stdout = run('time', ['-f', '%M', '-o', report, ...command], cwd, { ...env, NODE_EXTRA_CA_CERTS: undefined })
  const seconds = (performance.now() - start) / 1000
  const peakBytes = Number(readFileSync(report, 'utf8')) * 1024
  rmSync(report)
  return { seconds, peakBytes, stdout }
}

export function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b)
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.floor(sorted.length / 2)]) / 2
}

/** The contenders take turns, so that a slow minute of the machine falls on all of them. */
export async function measure(contenders: Contender[], limits: Limits, work: string) {
  const results = new Map<Contender, Result>(contenders.map((contender) => [contender, { samples: [] }]))
  const sessions = new Map<Contender, Session>()
  try {
    for (let round = 0; round < limits.runs; round++) {
      for (const [contender, result] of results) {
        if (round === 0) await open(contender, result, join(work, String(contenders.indexOf(contender))))
        const session = sessions.get(contender)
        if (!session) continue
        await takeSample(contender, session, result, work)
        if (result.samples.reduce((sum, { seconds }) => sum + seconds, 0) < limits.seconds) continue
        sessions.delete(contender)
        await session.stop?.()
      }
    }
  } finally {
    for (const session of sessions.values()) await session.stop?.()
  }
  return results

  async function open(contender: Contender, result: Result, directory: string) {
    try {
      sessions.set(contender, await contender.setUp(freshDirectory(directory)))
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error
      result.unavailable = error.message
    }
  }
}

async function takeSample({ name, payload }: Contender, session: Session, result: Result, work: string) {
  // Otherwise one contender pays for writing back what the one before it left.
  run('sync', [], work)
  // A virtual machine may drop pages that lie idle, and the tool that comes first would pay for that.
  if (payload) run('sh', ['-c', 'find app -type f -exec cat {} + >/dev/null'], payload.directory)
  const sample = await session.sample()
  log(`${payload?.name ?? '-'}  ${name}: ${sample.seconds.toFixed(2)} s`)
  result.size ??= sample.size
  if (result.samples.push(sample) > 1 || !session.artifacts || !payload) return
  result.size = session.artifacts.reduce((sum, { file }) => sum + statSync(file).size, 0)
  for (const artifact of session.artifacts) verify(artifact, payload, join(work, 'unpacked'))
}
