// What an import gives: the namespace of a module, of a CommonJS or JSON value, or of Lading itself.

import { BuildError, didYouMean, type Problem } from '@lading/common'
import { adviceOnPackagerName } from '@lading/importers/cli'
import * as lading from '../index.ts'
import * as ladingPlugin from '../plugin.ts'

export type Namespace = Record<string | symbol, unknown>

/** `__esModule` tells compiled CommonJS that `default` is the default export. */
export function emptyNamespace(): Namespace {
  return Object.create(null, { __esModule: { value: true }, [Symbol.toStringTag]: { value: 'Module' } })
}

/** A binding is live: it is read at each use. */
export function bind(target: Namespace, name: string, get: () => unknown): void {
  Object.defineProperty(target, name, { get, enumerable: true, configurable: true })
}

/** The value is the default export and, more generously than under Node, each of its properties is a named one. */
export function namespaceOf(value: unknown): Namespace {
  const properties: Namespace = Object(value) === value ? (value as Namespace) : {}
  const namespace = emptyNamespace()
  for (const name of Object.keys(properties)) if (name !== '__esModule') bind(namespace, name, () => properties[name])
  if (!properties.__esModule || !('default' in properties)) bind(namespace, 'default', () => value)
  return namespace
}

/** What `import()` gives for a CommonJS or JSON value: `default` as under Node, on something that can stand for the value. */
export function lateNamespaceOf(value: unknown): object {
  const call = (...args: unknown[]): unknown => (value as (...given: unknown[]) => unknown)(...args)
  const base = typeof value === 'function' ? call : Array.isArray(value) ? [] : {}
  const copy = Object.assign(base, Object(value) === value ? value : {})
  return Object.defineProperty(copy, 'default', { value: namespaceOf(value).default })
}

const ENTRY_POINTS: ReadonlyMap<string, object> = new Map<string, object>([
  ['lading', lading],
  ['lading/plugin', ladingPlugin],
])

export function isEntryPoint(specifier: string): boolean {
  return ENTRY_POINTS.has(specifier)
}

const checked = new Map<string, Namespace>()

/** Nothing type-checks a build as it runs, so `lading.verison` would otherwise be a silent undefined. */
export function entryPoint(specifier: string): Namespace {
  const namespace =
    checked.get(specifier) ??
    new Proxy(Object.assign(emptyNamespace(), ENTRY_POINTS.get(specifier)), {
      get(exported, name) {
        if (typeof name === 'symbol' || name === 'then' || name in exported) return exported[name]
        throw new BuildError([missingExport(specifier, name, exported)])
      },
    })
  checked.set(specifier, namespace)
  return namespace
}

export function missingExport(specifier: string, name: string, namespace: object, source?: string): Problem {
  const names = Object.keys(namespace).filter((known) => known !== 'default')
  if (name === 'default') {
    const example = isEntryPoint(specifier) ? 'defineBuild' : (names[0] ?? '')
    return {
      message: `'${specifier}' has no default export.`,
      remedy: `Name what you need, as in import { ${example} } from '${specifier}', or write import * as.`,
    }
  }
  const [elsewhere] = [...ENTRY_POINTS].find(([, exported]) => isEntryPoint(specifier) && name in exported) ?? []
  const remedy = elsewhere
    ? `Import it from '${elsewhere}'.`
    : ((isEntryPoint(specifier) ? adviceOnPackagerName(name) : undefined) ??
      remedyForNamespace(name, source) ??
      didYouMean(name, names) + whereExportsAre(specifier, namespace, names))
  return { message: `'${specifier}' has no export named ${name}.`, remedy }
}

function whereExportsAre(specifier: string, namespace: object, names: readonly string[]): string {
  if (isEntryPoint(specifier)) return 'The key reference lists every key.'
  const whole = Object((namespace as Namespace).default)
  if (names.length === 0 && Object.keys(whole).length > 0) return 'Import its default export, and read the property.'
  return `It exports ${names.slice(0, 20).join(', ') || 'no names'}${names.length > 20 ? ' and more' : ''}.`
}

/** The transpiler drops a namespace with the types, and Node refuses one. */
export function remedyForNamespace(name: string, source = ''): string | undefined {
  const declared = [...source.matchAll(/(?<!declare\s+)\b(?:namespace|module)\s+([\w$]+)[\w$.]*\s*{/g)]
  if (!declared.some(([, found]) => found === name)) return undefined
  return `A TypeScript namespace holds only types here. Write const ${name} = { ... }, or move its values to a file.`
}
