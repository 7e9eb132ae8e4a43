import { BuildError } from '@lading/common'
import type { MergeCandidate } from './types.ts'

/** For each category, the plugins by key. Each plugin is kept as the bytes of its whole record. */
type PluginCache = Map<string, Map<string, Uint8Array>>

/**
 * Log4j2Plugins.dat is Java's DataOutput: a count of categories, each a name and a count of plugins,
 * each a key, a class, a name and two flags. Like Log4j, this lets the first plugin with a key win.
 */
export function log4jPlugins(candidates: readonly MergeCandidate[]): Uint8Array {
  const cache: PluginCache = new Map()
  for (const candidate of candidates) readInto(cache, candidate, (name) => name)
  return bytesOf(cache)
}

/** `move` gives the new name of a plugin's class, as Latin-1. */
export function relocateLog4jPlugins(candidate: MergeCandidate, move: (name: string) => string): Uint8Array {
  const cache: PluginCache = new Map()
  readInto(cache, candidate, move)
  return bytesOf(cache)
}

function bytesOf(cache: PluginCache): Uint8Array {
  const categories = [...cache].flatMap(([name, plugins]) => [
    number(name.length, 2),
    Buffer.from(name, 'latin1'),
    number(plugins.size, 4),
    ...plugins.values(),
  ])
  return Buffer.concat([number(cache.size, 4), ...categories])
}

function readInto(cache: PluginCache, { jar, content }: MergeCandidate, move: (name: string) => string): void {
  const bytes = Buffer.from(content)
  let at = 0
  const take = (length: number): Buffer => {
    at += length
    if (at <= bytes.length) return bytes.subarray(at - length, at)
    throw new BuildError(`Log4j's plugin cache in ${jar} is cut short.`, { remedy: 'Fetch or build that jar again.' })
  }
  const takeText = (): string => take(take(2).readUInt16BE()).toString('latin1')

  for (let categories = take(4).readUInt32BE(); categories > 0; categories--) {
    const category = takeText().replace(/[A-Z]/g, (letter) => letter.toLowerCase())
    const plugins = cache.get(category) ?? new Map()
    cache.set(category, plugins)
    for (let count = take(4).readUInt32BE(); count > 0; count--) {
      const [key, type, name, flags] = [takeText(), takeText(), takeText(), take(2)] as const
      const texts = [key, move(type), name].flatMap((text) => [number(text.length, 2), Buffer.from(text, 'latin1')])
      if (!plugins.has(key)) plugins.set(key, Buffer.concat([...texts, flags]))
    }
  }
}

function number(value: number, size: number): Buffer {
  const bytes = Buffer.alloc(size)
  bytes.writeUIntBE(value, 0, size)
  return bytes
}
