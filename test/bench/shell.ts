import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, renameSync, rmSync } from 'node:fs'
import { homedir } from 'node:os'
import { delimiter, join } from 'node:path'

/** Payloads and peers stay here between runs, outside the checkout. */
export const benchHome = process.env.LADING_BENCH_DIR ?? join(homedir(), '.cache', 'lading-bench')

export function log(message: string) {
  process.stderr.write(`${message}\n`)
}

export function onPath(tool: string) {
  return (process.env.PATH ?? '').split(delimiter).some((directory) => existsSync(join(directory, tool)))
}

export function run(command: string, args: string[], cwd: string, env: NodeJS.ProcessEnv = {}) {
  const result = spawnSync(command, args, {
    cwd,
    env: { ...process.env, ...env },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  })
  if (result.error) throw result.error
  if (result.status !== 0) throw new Error(`${command} ${args.join(' ')} failed:\n${result.stdout}\n${result.stderr}`)
  return result.stdout
}

export function freshDirectory(directory: string) {
  rmSync(directory, { recursive: true, force: true })
  mkdirSync(directory, { recursive: true })
  return directory
}

/** A directory of the bench's home that `fill` makes once. A run that is cut short leaves nothing under that name. */
export function fetchOnce(name: string, fill: (directory: string) => void) {
  const directory = join(benchHome, name)
  if (!existsSync(directory)) {
    log(`Fetching ${name}`)
    const partial = freshDirectory(`${directory}.partial`)
    fill(partial)
    renameSync(partial, directory)
  }
  return directory
}
