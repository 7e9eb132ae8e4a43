import { existsSync, mkdirSync, readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs'
import { basename, dirname, join, relative, resolve } from 'node:path'
import { isWithin } from '@lading/common'
import { digest } from './digest.ts'
import { liveTickets } from './lock.ts'

const LEDGER = 'outputs'
export const RECORDS = 'tasks'
export const LOCKS = 'locks'

/**
 * Notes a path as Lading's, before it is written, so that `clean` can tell it from what other tools keep in `target`.
 * A file for each path needs no lock. Its name is its content's digest, so a damaged one can never name a wrong path.
 */
export function recordOutput(state: string, output: string): void {
  const path = relative(state, output)
  mkdirSync(join(state, LEDGER), { recursive: true })
  writeFileSync(join(state, LEDGER, digest(path)), path)
}

export function removeRecordedOutputs(state: string): void {
  const target = dirname(state)
  rmSync(join(state, RECORDS), { recursive: true, force: true })
  for (const output of recordedOutputs(state)) {
    rmSync(output, { recursive: true, force: true })
    removeLeftovers(output)
    removeEmptyDirectories(dirname(output), isWithin(output, target) ? target : dirname(output))
  }
  rmSync(join(state, LEDGER), { recursive: true, force: true })
  if (existsSync(join(state, LOCKS))) liveTickets(join(state, LOCKS))
  if (existsSync(state)) removeEmptyDirectories(join(state, LOCKS), target)
}

function recordedOutputs(state: string): string[] {
  return namesIn(join(state, LEDGER)).flatMap((name) => {
    const path = readFileSync(join(state, LEDGER, name), 'utf8')
    return digest(path) === name ? [resolve(state, path)] : []
  })
}

/** The temporary files of a writer that was killed. */
function removeLeftovers(output: string): void {
  for (const name of namesIn(dirname(output))) {
    if (name.startsWith(`.${basename(output)}.`) && name.endsWith('.tmp')) {
      rmSync(join(dirname(output), name), { recursive: true, force: true })
    }
  }
}

function removeEmptyDirectories(start: string, last: string): void {
  for (let directory = start; isWithin(directory, last); directory = dirname(directory)) {
    try {
      if (existsSync(directory)) rmdirSync(directory)
    } catch {
      // It holds something of someone else's.
      return
    }
  }
}

function namesIn(directory: string): string[] {
  return existsSync(directory) ? readdirSync(directory) : []
}
