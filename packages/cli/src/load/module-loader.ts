import { realpathSync } from 'node:fs'
import { createRequire, isBuiltin, Module } from 'node:module'
import { dirname } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { runInThisContext } from 'node:vm'
import { BuildError, codeOf } from '@lading/common'
import { ModuleRecord } from './linking.ts'
import { bind, entryPoint, isEntryPoint, lateNamespaceOf, type Namespace } from './namespaces.ts'
import { hookRequire, missingPackage, type PackageResolver, packageResolver } from './packages.ts'
import { type Paths, Sources } from './sources.ts'
import { isInstalled, isPath } from './specifiers.ts'
import type { Transpiled } from './transpile.ts'

type Link = (getters: readonly (readonly [string, () => unknown])[]) => Promise<void>

/**
 * Runs a build file and the files that it imports, afresh each time, and notes their text.
 * Node's own loader can do neither, and jiti's keeps JSON and .mjs imports from one load to the next.
 */
export class ModuleLoader {
  readonly root: string
  private readonly files: Sources
  /** By file, with the query of a specifier that has one. */
  private readonly modules = new Map<string, ModuleRecord>()
  private resolvePackage: PackageResolver | undefined

  /** `onRead` hears of each file before it is read, and of each place where a missing one could appear. */
  constructor(root: string, onRead: (file: string) => void = () => {}) {
    this.root = root
    this.files = new Sources(root, onRead)
  }

  get sources(): ReadonlyMap<string, string> {
    return this.files.texts
  }

  /** A build file that is a link still belongs to the project where the link is. */
  async load(file: string): Promise<Namespace> {
    this.files.read(file)
    const module = this.start(file, [file, realpathSync(file)])
    this.modules.set(realpathSync(file), module)
    await module.done
    return module.namespace
  }

  private start(id: string, paths: Paths): ModuleRecord {
    const module = this.register(id, paths)
    module.done = this.evaluate(id, module)
    return module
  }

  private register(id: string, paths: Paths): ModuleRecord {
    const [filename] = paths
    const module = new ModuleRecord(
      paths,
      Object.assign(new Module(filename), { filename, require: this.requireFor(id, filename) }),
    )
    this.modules.set(id, module)
    return module
  }

  private async evaluate(id: string, module: ModuleRecord): Promise<void> {
    if (module.paths[0].endsWith('.json')) return this.readJson(module)
    const program = await this.files.prepare(module.paths)
    if (program.mayResolve) this.resolvePackage = await packageResolver()
    await this.run(id, module, program, async (getters) => {
      module.startLinking(program.hasExports)
      for (const [name, get] of getters) bind(module.namespace, name, get)
      for (const request of program.requests) {
        module.link(request, await this.dependency(request.specifier, module, request.line), this.files)
      }
      module.finishLinking()
    })
  }

  private readJson({ paths: [file], commonJs }: ModuleRecord): void {
    const text = this.files.read(file)
    commonJs.exports = this.files.parsing(file, () => JSON.parse(text))
  }

  /**
   * `with` keeps imported names live without a change to the code that uses them. Exports are handed over before the
   * imports load, so that in a cycle a function can be called early and a constant cannot, as under Node.
   */
  private run(id: string, module: ModuleRecord, program: Transpiled, link?: Link): unknown {
    const [file] = module.paths
    const scope = {
      module: module.commonJs,
      exports: module.commonJs.exports,
      require: this.requireFor(id, file),
      __filename: file,
      __dirname: dirname(file),
      __import: (specifier: unknown) => this.importLate(String(specifier), id),
      __meta: {
        url: pathToFileURL(file).href + id.slice(file.length),
        filename: file,
        dirname: dirname(file),
        resolve: (specifier: unknown) => this.urlOf(String(specifier), id),
      },
      __link: link,
    }
    const strict = program.isStrict ? "'use strict';" : ''
    const getters = program.exports.map(([name, local]) => `[${JSON.stringify(name)}, () => ${local}]`)
    const head = program.isSynchronous
      ? `function () {${strict}`
      : `async function () {${strict}await __link([${getters}]);`
    const imports = program.requests.length > 0 ? 'with (__imports)' : ''
    const wrapped = `(function ({ ${Object.keys(scope)} }, __imports) { ${imports} return ${head}${program.code}\n} })`
    const body = this.files.parsing(file, () => runInThisContext(wrapped, { filename: file }))(scope, module.imports)
    return body.call(program.isStrict && !/\.cts$/.test(file) ? undefined : scope.exports)
  }

  private async dependency(
    specifier: string,
    importer: ModuleRecord,
    line?: number,
  ): Promise<ModuleRecord | Namespace> {
    if (isEntryPoint(specifier)) return entryPoint(specifier)
    if (isBuiltin(specifier)) return (await importNatively(specifier)) as Namespace
    const at = this.files.placeOf(importer.paths[0], line)
    if (isPath(specifier)) return this.importFile(specifier, importer, at)
    try {
      const url = resolveFromAny(await packageResolver(), specifier, importer.paths)
      if (isForThisLoader(specifier, url)) return await this.importFile(url, importer, at)
      return (await importNatively(url)) as Namespace
    } catch (error) {
      throw missingPackage(error, at)
    }
  }

  private async importFile(specifier: string, importer: ModuleRecord, at: string): Promise<ModuleRecord> {
    const paths = this.files.find(specifier, importer.paths)
    if (!paths) throw missingFile(specifier, at)
    const [query = ''] = /[?#]/.test(paths[0]) ? [] : (/[?#].*/.exec(specifier) ?? [])
    const module = this.modules.get(paths[0] + query) ?? this.start(paths[0] + query, paths)
    if (module.reaches(importer)) return module
    importer.waitsFor.add(module)
    await module.done.finally(() => importer.waitsFor.delete(module))
    return module
  }

  private async importLate(specifier: string, id: string): Promise<object> {
    const found = await this.dependency(specifier, this.moduleOf(id))
    return found instanceof ModuleRecord ? (found.exported ?? lateNamespaceOf(found.commonJs.exports)) : found
  }

  private urlOf(specifier: string, id: string): string {
    const { paths } = this.moduleOf(id)
    if (this.resolvePackage && !isPath(specifier)) return resolveFromAny(this.resolvePackage, specifier, paths)
    return new URL(specifier, pathToFileURL(paths[0])).href
  }

  private requireFor(id: string, file: string): NodeJS.Require {
    return Object.assign((specifier: string) => this.require(specifier, id), createRequire(file))
  }

  /** The build's own files are shared with `import` and read afresh. The rest is Node's business. */
  private require(specifier: string, id: string): unknown {
    if (isEntryPoint(specifier)) return entryPoint(specifier)
    const { paths } = this.moduleOf(id)
    const native = createRequire(paths[0])
    hookRequire()
    const found = isPath(specifier) ? this.files.find(resolvedIfAny(native, specifier), paths) : undefined
    if (!found || isInstalled(found[0])) return native(specifier)
    const module = this.modules.get(found[0]) ?? this.runNow(found)
    return module ? (module.exported ?? module.commonJs.exports) : native(found[0])
  }

  private runNow(paths: Paths): ModuleRecord | undefined {
    const [file] = paths
    const program = this.files.prepared(file)
    if (!file.endsWith('.json') && !program?.isSynchronous) return undefined
    const module = this.register(file, paths)
    try {
      if (program) this.run(file, module, program)
      else this.readJson(module)
      return module
    } catch (error) {
      this.modules.delete(file)
      throw error
    }
  }

  /** The functions that a file is given name it by its id, since a cached task's fingerprint takes in what they hold. */
  private moduleOf(id: string): ModuleRecord {
    return this.modules.get(id) ?? this.register(id, [id])
  }
}

/** Node 20 reads no TypeScript, and a `#name` of package.json's "imports" is mostly a file of the build's own. */
function isForThisLoader(specifier: string, url: string): boolean {
  if (!url.startsWith('file:')) return false
  const file = fileURLToPath(url)
  return file.endsWith('.json') || (!isInstalled(file) && (specifier.startsWith('#') || /\.[cm]?ts$/.test(file)))
}

function missingFile(specifier: string, at: string): BuildError {
  const remedy = 'Correct the path, which is relative to the importing file.'
  const error = new BuildError(`The imported file '${specifier}' does not exist.`, { at, remedy })
  return Object.assign(error, { code: 'ERR_MODULE_NOT_FOUND' })
}

function resolveFromAny(resolve: PackageResolver, specifier: string, [file, other]: Paths): string {
  try {
    return resolve(specifier, file)
  } catch (error) {
    if (other === undefined || other === file || codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error
    return resolve(specifier, other)
  }
}

function resolvedIfAny(native: NodeJS.Require, specifier: string): string {
  try {
    return native.resolve(specifier)
  } catch {
    return specifier
  }
}
