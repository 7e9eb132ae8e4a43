// Loads the bundle with V8's code cache, which Node 20 does not do by itself. Compiling is most of a short run.

import { readFileSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { Script } from 'node:vm'
import type * as Bundle from '../main.ts'
import { CompiledCache } from './compiled-cache.ts'

const filename = join(__dirname, 'main.cjs')
const cache = new CompiledCache(filename, `main ${process.version} ${process.arch}`)
const cachedData = cache.read()
// The bundle is all ASCII, which needs no decoding and half the memory.
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData })
const bundle = { exports: {} as typeof Bundle }
script.runInThisContext()(bundle, require, pathToFileURL(filename).href, (specifier: string) => import(specifier))

export const { api, pluginApi } = bundle.exports

/**
 * The start scripts of a Lading with its own Node (see build.config.ts) hold NODE_OPTIONS back, behind an x, since that
 * is meant for the user's Node. The programs that a build starts get it again.
 */
function restoreNodeOptions(): void {
  const held = process.env.LADING_HELD_NODE_OPTIONS
  if (held === undefined) return
  delete process.env.LADING_HELD_NODE_OPTIONS
  if (held === 'x') delete process.env.NODE_OPTIONS
  else process.env.NODE_OPTIONS = held.slice(1)
  process.env.LADING_OWN_NODE = process.execPath
}

export async function runCommandLine(): Promise<void> {
  restoreNodeOptions()
  // An MSI is deflated on Node's thread pool, which has four threads unless it is told otherwise before its first use.
  if (availableParallelism() > 4) process.env.UV_THREADPOOL_SIZE ??= String(Math.min(availableParallelism(), 64))
  process.exitCode = await bundle.exports.main(process.argv.slice(2))
  // Saved after a run that did something, so that the functions which it compiled on the way are in it.
  const wasFullRun =
    process.exitCode === 0 && !process.argv.some((word) => /^(init|-[hV]|--help|--version|--completion.*)$/.test(word))
  if (wasFullRun && (!cachedData || script.cachedDataRejected)) cache.write(script.createCachedData())
}
