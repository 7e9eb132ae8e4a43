import { realpathSync } from 'node:fs'
import { createRequire } from 'node:module'
import { relative } from 'node:path'
import { fileURLToPath } from 'node:url'
import { BuildError, isFile } from '@lading/common'
import { readUserText } from '@lading/formats'
import { CompiledCache } from '../start/compiled-cache.ts'
import { packageResolver } from './packages.ts'
import { candidatesFor, isInstalled, isPath, manifestsFor } from './specifiers.ts'
import type { Transpiled } from './transpile.ts'

/** A file of the build. Through a link it has two paths, and its imports are looked for beside each in turn. */
export type Paths = readonly [file: string, ...others: string[]]

/** The files of one load: finds, reads and transpiles each once, and keeps its text. */
export class Sources {
  readonly texts = new Map<string, string>()
  private readonly programs = new Map<string, Transpiled>()
  private readonly noted = new Set<string>()
  private readonly root: string
  private readonly onRead: (file: string) => void

  constructor(root: string, onRead: (file: string) => void) {
    this.root = root
    this.onRead = onRead
  }

  /** The file that a path leads to. As under Node, a linked file is the one that the link points at. */
  find(specifier: string, importer: Paths): Paths | undefined {
    const candidates = importer.flatMap((file) => candidatesFor(specifier, file))
    const found = candidates.find(isFile)
    if (found === undefined) {
      for (const candidate of candidates) this.onRead(candidate)
      return undefined
    }
    const real = realpathSync(found)
    if (real === found) return [found]
    this.onRead(found)
    return [real, found]
  }

  read(file: string): string {
    const known = this.texts.get(file)
    if (known !== undefined) return known
    this.onRead(file)
    const text = readUserText(file)
    this.texts.set(file, text)
    // Otherwise a build's own createRequire() would be given the file as it was at an earlier load.
    if (!isInstalled(file)) delete createRequire(file).cache[file]
    return text
  }

  /** Also counts all that the file may import among the sources, since a cached task is judged before it could load one. */
  async prepare(paths: Paths): Promise<Transpiled> {
    const [file] = paths
    const program = this.programs.get(file) ?? (await this.transpile(file))
    this.programs.set(file, program)
    if (this.noted.has(file)) return program
    this.noted.add(file)
    for (const specifier of [...program.requests.map(({ specifier }) => specifier), ...program.lateImports]) {
      const next = await this.standingFor(specifier, paths)
      if (next?.[0].endsWith('.json')) this.read(next[0])
      else if (next && /\.[cm]?[jt]s$/.test(next[0])) await this.prepare(next)
    }
    return program
  }

  /** Transpiling takes a library that is loaded on demand, so `require` has only what was prepared. */
  prepared(file: string): Transpiled | undefined {
    return this.programs.get(file)
  }

  parsing<T>(file: string, parse: () => T): T {
    try {
      return parse()
    } catch (cause) {
      const { message, stack, loc } = cause as Error & { loc?: { line: number } }
      const line = loc?.line ?? Number(/^.*:(\d+)\n/.exec(stack ?? '')?.[1])
      const text = this.texts.get(file)?.split('\n')[line - 1]
      throw new BuildError(`Syntax error: ${message.replace(/ \(\d+:\d+\)$/, '')}`, {
        at: this.placeOf(file, line),
        output: text?.trim() ? `${line} | ${text.slice(0, 200)}` : undefined,
        remedy: 'Correct it there. A missing comma, bracket or quote is often on the line before.',
        cause,
      })
    }
  }

  placeOf(file: string, line?: number): string {
    return relative(this.root, file) + (line ? `:${line}` : '')
  }

  private async standingFor(specifier: string, importer: Paths): Promise<Paths | undefined> {
    if (isPath(specifier)) return this.find(specifier, importer)
    if (!specifier.startsWith('#')) {
      const manifest = importer.flatMap((file) => manifestsFor(specifier, file)).find(isFile)
      return manifest === undefined ? undefined : [manifest]
    }
    const resolve = await packageResolver()
    try {
      const url = resolve(specifier, importer[0])
      return isInstalled(fileURLToPath(url)) ? undefined : this.find(url, importer)
    } catch {
      // It is reported if it is ever imported.
      return undefined
    }
  }

  private async transpile(file: string): Promise<Transpiled> {
    const text = this.read(file)
    const cache = new CompiledCache(import.meta.url, file, text)
    const kept = cache.read()
    if (kept) return JSON.parse(String(kept))
    const { transpile } = await import('./transpile.ts')
    const program = this.parsing(file, () => transpile(text, file))
    cache.write(Buffer.from(JSON.stringify(program)))
    return program
  }
}
