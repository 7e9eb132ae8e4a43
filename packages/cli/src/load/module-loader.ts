import { createRequire } from 'node:module'
import { dirname, relative } from 'node:path'
import { pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'
import { BuildError, didYouMean, isFile } from '@lading/common'
import { readUserText } from '@lading/formats'
import * as lading from '../index.ts'
import * as ladingPlugin from '../plugin.ts'
import { CompiledCache } from '../start/compiled-cache.ts'
import { importPackage } from './packages.ts'
import { candidatesFor, isPath, manifestsFor } from './specifiers.ts'
import type { Transpiled } from './transpile.ts'

type Exports = Record<string | symbol, unknown>

/**
 * Runs a build file and the files that it imports, afresh each time, and notes their text.
 * Node's own loader can do neither, and jiti's keeps JSON and .mjs imports from one load to the next.
 */
export class ModuleLoader {
  readonly sources = new Map<string, string>()
  private readonly modules = new Map<string, { exports: Exports }>()
  private readonly root: string
  private readonly onRead: (file: string) => void

  /** `onRead` hears of each file before it is read, and of each place where a missing one could appear. */
  constructor(root: string, onRead: (file: string) => void = () => {}) {
    this.root = root
    this.onRead = onRead
  }

  async load(file: string): Promise<Exports> {
    const known = this.modules.get(file)
    if (known) return known.exports
    const module = { exports: {} }
    this.modules.set(file, module)
    const source = this.read(file)
    if (file.endsWith('.json')) module.exports = this.parsing(file, () => JSON.parse(source))
    else await this.evaluate(module, file, source)
    return module.exports
  }

  private async evaluate(module: { exports: Exports }, file: string, source: string): Promise<void> {
    const { code, imports, lateImports } = await this.transpiled(file, source)
    for (const specifier of [...imports, ...lateImports]) await this.note(specifier, file)
    const imported = new Map<string, unknown>()
    for (const specifier of imports) imported.set(specifier, await this.import(specifier, file))
    const scope = {
      module,
      exports: module.exports,
      require: (specifier: string): unknown =>
        imported.get(specifier) ?? OWN_MODULES.get(specifier) ?? createRequire(file)(specifier),
      __import: (specifier: string) => this.import(specifier, file),
      __meta: { url: pathToFileURL(file).href, filename: file, dirname: dirname(file) },
      __filename: file,
      __dirname: dirname(file),
    }
    // The inner function lets the file declare a `__dirname` of its own, and use top-level await.
    const wrapped = `(({ ${Object.keys(scope).join()} }) => (async function () {${code}\n})())`
    const run = this.parsing(file, () => runInThisContext(wrapped, { filename: file }))
    await run(scope)
  }

  private read(file: string): string {
    this.onRead(file)
    const source = readUserText(file)
    this.sources.set(file, source)
    return source
  }

  /** Counts an import among the sources before it runs, since a cached task is judged before it could load one. */
  private async note(specifier: string, importer: string): Promise<void> {
    const file = (isPath(specifier) ? candidatesFor(specifier, importer) : manifestsFor(specifier, importer)).find(
      isFile,
    )
    if (file === undefined || this.sources.has(file) || !/\.([cm]?[jt]s|json)$/.test(file)) return
    const source = this.read(file)
    if (file.endsWith('.json')) return
    const { imports, lateImports } = await this.transpiled(file, source)
    for (const next of [...imports, ...lateImports]) await this.note(next, file)
  }

  private async transpiled(file: string, source: string): Promise<Transpiled> {
    const cache = new CompiledCache(file, source)
    const kept = cache.read()
    if (kept) return JSON.parse(String(kept))
    const { transpile } = await import('./transpile.ts')
    const transpiled = this.parsing(file, () => transpile(source, file))
    cache.write(Buffer.from(JSON.stringify(transpiled)))
    return transpiled
  }

  private async import(specifier: string, importer: string): Promise<unknown> {
    if (OWN_MODULES.has(specifier)) return OWN_MODULES.get(specifier)
    if (isPath(specifier)) return this.load(this.findFile(specifier, importer))
    return { __esModule: true, ...(await importPackage(specifier, importer)) }
  }

  private findFile(specifier: string, importer: string): string {
    const candidates = candidatesFor(specifier, importer)
    const found = candidates.find(isFile)
    if (found) return found
    for (const candidate of candidates) this.onRead(candidate)
    throw new BuildError(`The imported file '${specifier}' does not exist.`, {
      at: relative(this.root, importer),
      remedy: 'Correct the path, which is relative to the importing file.',
    })
  }

  private parsing<T>(file: string, parse: () => T): T {
    try {
      return parse()
    } catch (cause) {
      const { message, stack, loc } = cause as Error & { loc?: { line: number } }
      const line = loc?.line ?? Number(/^.*:(\d+)\n/.exec(stack ?? '')?.[1])
      const text = this.sources.get(file)?.split('\n')[line - 1]
      throw new BuildError(`Syntax error: ${message.replace(/ \(\d+:\d+\)$/, '')}`, {
        at: relative(this.root, file) + (line ? `:${line}` : ''),
        output: text?.trim() ? `${line} | ${text.slice(0, 200)}` : undefined,
        remedy: 'Correct it there. A missing comma, bracket or quote is often on the line before.',
        cause,
      })
    }
  }
}

/** Nothing type-checks a build as it runs, so a misspelt import would otherwise be a silent undefined. */
function checkedExports(
  specifier: string,
  exports: object,
  other: readonly [specifier: string, exports: object],
): Exports {
  return new Proxy<Exports>(
    { __esModule: true, ...exports },
    {
      get(exported, name) {
        if (typeof name === 'symbol' || name === 'then' || name in exported) return exported[name]
        throw new BuildError(`'${specifier}' has no export named ${name}.`, {
          remedy:
            name in other[1]
              ? `Import it from '${other[0]}'.`
              : `${didYouMean(name, Object.keys(exports))}The key reference lists every key.`,
        })
      },
    },
  )
}

const OWN_MODULES = new Map([
  ['lading', checkedExports('lading', lading, ['lading/plugin', ladingPlugin])],
  ['lading/plugin', checkedExports('lading/plugin', ladingPlugin, ['lading', lading])],
])
