import { BuildError, type Problem } from '@lading/common'
import { bind, emptyNamespace, missingExport, type Namespace, namespaceOf } from './namespaces.ts'
import type { Paths, Sources } from './sources.ts'
import type { Binding, Request } from './transpile.ts'

/** One run of one of the build's files. */
export class ModuleRecord {
  readonly paths: Paths
  /** The variables that its `import` statements declare. */
  readonly imports: Namespace = Object.create(null)
  /** What CommonJS calls `module`. A JSON file's value is here too. */
  readonly commonJs: { exports: unknown }
  /** Set for a file that has an `export`. */
  exported: Namespace | undefined
  /** Settles when its code has run. */
  done: Promise<unknown> = Promise.resolve()
  readonly waitsFor = new Set<ModuleRecord>()
  /** Names that it passes on from a file that lacks them. In TypeScript they may be types, so only a use is an error. */
  readonly absent = new Map<string, Problem>()
  /** In a cycle, what others left to do until all of its exports are known. */
  private afterLinking: (() => void)[] | undefined
  private wrapped: { value: unknown; namespace: Namespace } | undefined

  constructor(paths: Paths, commonJs: { exports: unknown }) {
    this.paths = paths
    this.commonJs = commonJs
  }

  get namespace(): Namespace {
    if (this.exported) return this.exported
    const value = this.commonJs.exports
    if (!this.wrapped || this.wrapped.value !== value) this.wrapped = { value, namespace: namespaceOf(value) }
    return this.wrapped.namespace
  }

  /** Whether it is, or is waiting for, the other. The other must then not wait for it. */
  reaches(other: ModuleRecord): boolean {
    const found = new Set<ModuleRecord>([this])
    for (const module of found) for (const next of module.waitsFor) found.add(next)
    return found.has(other)
  }

  startLinking(hasExports: boolean): void {
    this.afterLinking = []
    if (hasExports) this.exported = emptyNamespace()
  }

  finishLinking(): void {
    const steps = this.afterLinking ?? []
    this.afterLinking = undefined
    for (const step of steps) step()
  }

  /** Gives this file the names that it asks of a dependency, and refuses one that is not there. */
  link(request: Request, dependency: ModuleRecord | Namespace, sources: Sources): void {
    const from = dependency instanceof ModuleRecord ? dependency : undefined
    const namespace = (): Namespace => from?.namespace ?? (dependency as Namespace)
    // A CommonJS value may also inherit a name, or gain it later.
    const holder = (name: string): Namespace =>
      from && !from.exported && !(name in namespace()) ? Object(from.commonJs.exports) : namespace()
    for (const { imported, local, exportedAs } of request.bindings) {
      const get = imported === null ? namespace : (): unknown => holder(imported)[imported]
      if (local) bind(this.imports, local, get)
      for (const name of exportedAs) bind(this.namespace, name, get)
    }
    const complete = (): void => {
      for (const binding of request.bindings) {
        if (binding.imported === null || binding.imported in holder(binding.imported)) continue
        const source = from && sources.texts.get(from.paths[0])
        const problem = from?.absent.get(binding.imported) ?? {
          ...missingExport(request.specifier, binding.imported, namespace(), source),
          at: [...new Set([request.line, binding.usedAt ?? request.line])]
            .map((line) => sources.placeOf(this.paths[0], line))
            .join(', '),
        }
        this.refuse(binding, problem)
      }
      for (const name of request.exportsAll ? Object.keys(namespace()) : []) {
        if (name !== 'default' && !(name in this.namespace)) bind(this.namespace, name, () => namespace()[name])
      }
    }
    if (from?.afterLinking) from.afterLinking.push(complete)
    else complete()
  }

  private refuse({ usedAt, exportedAs }: Binding, problem: Problem): void {
    if (usedAt !== undefined || !/\.[cm]?ts$/.test(this.paths[0])) throw new BuildError([problem])
    for (const name of exportedAs) {
      delete this.namespace[name]
      this.absent.set(name, problem)
    }
  }
}
