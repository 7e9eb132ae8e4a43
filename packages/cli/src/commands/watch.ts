import { createHash } from 'node:crypto'
import { createReadStream, existsSync, statSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import { codeOf, isFile, isWithin } from '@lading/common'
import {
  changedPaths,
  describeChange,
  exclusionsOf,
  type FileSet,
  Interrupted,
  type Invocation,
  isGlob,
  type Snapshot,
  STATE_DIRECTORY,
  snapshotInputs,
  touchedBy,
  UsageError,
} from '@lading/engine'
import { watch as watchPaths } from 'chokidar'
import picomatch from 'picomatch'
import type { CommandLine } from '../command-line.ts'
import { BUILD_FILE, findRoot, HIDDEN_BUILD_FILE, loadBuild } from '../load/load-build.ts'
import { ModuleLoader } from '../load/module-loader.ts'
import { reportError } from '../terminal/errors.ts'
import { execute } from './execute.ts'

/** An editor's save and a compiler's output are bursts of events. */
const QUIET_MS = 60

interface Read extends FileSet {
  readonly snapshot: Snapshot
}

/** What one run looked at, and what it wrote. */
interface Footprint {
  readonly reads: Read[]
  readonly outputs: readonly string[]
}

/** Runs the command line, and again whenever something that it read has changed. It ends only when interrupted. */
export async function watch(line: CommandLine, signal: AbortSignal): Promise<never> {
  const root = findRoot(line.build.directory)
  const outputs = new Set<string>()
  let contentAfterLastRun: string | undefined
  for (let isFirst = true; ; isFirst = false) {
    const run = await runOnce(line, root, signal, isFirst)
    for (const output of run.outputs) outputs.add(output)
    const footprint = { reads: run.reads, outputs: [...outputs] }

    let change = await findChange(footprint)
    // The same content appearing during two runs in a row is the build's own doing, such as a file edited and put back.
    const content = change && (await changedContent(footprint))
    if (content !== undefined && content === contentAfterLastRun) {
      for (const [index, read] of footprint.reads.entries()) footprint.reads[index] = await observe(read)
      change = undefined
    }
    contentAfterLastRun = change && content
    change ??= await nextChange(footprint, signal)
    process.stderr.write(`\n${change.replaceAll(root + sep, '')}; running again.\n`)
  }
}

/** The build is loaded anew each time, since its settings may have read files too. */
async function runOnce(line: CommandLine, root: string, signal: AbortSignal, isFirst: boolean): Promise<Footprint> {
  const buildFiles = new Map<string, Promise<Read>>()
  const onRead = (file: string): void => {
    if (!buildFiles.has(file)) buildFiles.set(file, observe({ base: root, patterns: [file] }))
  }
  // It may be away just now, as when an editor saves it or git changes branch.
  for (const name of [BUILD_FILE, HIDDEN_BUILD_FILE]) onRead(join(root, name))
  const loader = new ModuleLoader(root, onRead)
  const invocations: Invocation[] = []
  try {
    const build = await loadBuild(line.build, loader)
    await execute(line, build, { signal, watcher: (invocation) => invocations.push(invocation) })
  } catch (error) {
    if (error instanceof Interrupted || (isFirst && error instanceof UsageError)) throw error
    reportError(error, line.debug)
  }
  const runs = invocations.flatMap((invocation) => invocation.history)
  const taskReads = runs
    .flatMap(({ reads }) => reads)
    .map(async (read) => ({ ...read, snapshot: (await read.snapshot?.catch(() => undefined)) ?? new Map() }))
  return {
    reads: await Promise.all([...buildFiles.values(), ...taskReads]),
    outputs: runs.flatMap(({ outputs }) => outputs),
  }
}

async function observe(files: FileSet): Promise<Read> {
  return { ...files, snapshot: await snapshotInputs(files) }
}

async function findChange(footprint: Footprint): Promise<string | undefined> {
  for (const read of footprint.reads) {
    const change = describeChange(read.snapshot, await snapshotInputs(read), touchedBy(footprint.outputs))
    if (change) return change
  }
  return undefined
}

/** A digest of the files that are no longer as the run read them. */
async function changedContent(footprint: Footprint): Promise<string> {
  const hash = createHash('sha256')
  for (const read of footprint.reads) {
    for (const path of changedPaths(read.snapshot, await snapshotInputs(read), touchedBy(footprint.outputs))) {
      hash.update(path)
      try {
        if (isFile(path)) for await (const chunk of createReadStream(path)) hash.update(chunk)
      } catch (error) {
        if (codeOf(error) !== 'ENOENT') throw error
      }
    }
  }
  return hash.digest('hex')
}

/** Events only say when to look. Whether anything changed is decided by comparing with what the run saw. */
async function nextChange(footprint: Footprint, signal: AbortSignal): Promise<string> {
  const areas = await Promise.all(
    footprint.reads.map(async (read) => ({ roots: rootsOf(read), isExcluded: await exclusionsOf(read) })),
  )
  const matters = (path: string): boolean =>
    !path.split(sep).includes(STATE_DIRECTORY) &&
    !footprint.outputs.some((output) => isWithin(path, output)) &&
    areas.some(({ roots, isExcluded }) =>
      roots.some((root) => isWithin(root, path) || (isWithin(path, root) && (isExcluded(root) || !isExcluded(path)))),
    )
  const watcher = watchPaths([...new Set(areas.flatMap(({ roots }) => roots.map(nearestExistingParent)))], {
    ignoreInitial: true,
    ignored: (path) => !matters(resolve(path)),
  })
  let timer: NodeJS.Timeout | undefined
  let onAbort = (): void => {}
  try {
    return await new Promise<string>((found, fail) => {
      const look = (): void => {
        clearTimeout(timer)
        timer = setTimeout(() => findChange(footprint).then((change) => change && found(change), look), QUIET_MS)
      }
      onAbort = () => fail(new Interrupted())
      if (signal.aborted) onAbort()
      signal.addEventListener('abort', onAbort)
      watcher.on('raw', look).on('all', look)
      watcher.on('error', (error) => process.stderr.write(`warning: not everything can be watched: ${error}\n`))
      watcher.on('ready', () => {
        process.stderr.write('Watching for changes. Ctrl-C stops.\n')
        look()
      })
    })
  } finally {
    await watcher.close()
    clearTimeout(timer)
    signal.removeEventListener('abort', onAbort)
  }
}

function rootsOf({ base, patterns }: FileSet): string[] {
  return patterns
    .filter((pattern) => !pattern.startsWith('!'))
    .map((pattern) =>
      resolve(base, isGlob(pattern, base) ? picomatch.scan(pattern.replaceAll(sep, '/')).base : pattern),
    )
}

/** Watching from above sees a path appear, and sees an editor replace it by renaming. */
function nearestExistingParent(path: string): string {
  const parent = dirname(path)
  return parent === path || (existsSync(parent) && statSync(parent).isDirectory())
    ? parent
    : nearestExistingParent(parent)
}
