// Packages are left to Node's own loader, except that 'lading' is the running copy for them too.

import nodeModule from 'node:module'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { BuildError, codeOf } from '@lading/common'

const FROM = 'lading-import:'

/** Gives the URL that Node would import for a name that is not a path. */
export type PackageResolver = (specifier: string, importer: string) => string

let resolver: Promise<PackageResolver> | undefined

/** On Node 20 this starts a thread, so it waits until a build has a package. */
export function packageResolver(): Promise<PackageResolver> {
  resolver ??= hookResolution()
  return resolver
}

export function missingPackage(error: unknown, at: string): unknown {
  if (error instanceof BuildError || !/^ERR_(MODULE_NOT_FOUND|PACKAGE_|UNSUPPORTED_|INVALID_)/.test(codeOf(error)))
    return error
  const remedy =
    codeOf(error) === 'ERR_MODULE_NOT_FOUND'
      ? 'Install that package in the project, or start the path with ./ if it is a file of your own.'
      : 'Check the path against "exports" or "imports" in that package.json.'
  return Object.assign(new BuildError((error as Error).message, { at, remedy, cause: error }), { code: codeOf(error) })
}

function entryPointUrls(): Record<string, string> {
  return {
    lading: new URL('index.js', import.meta.url).href,
    'lading/plugin': new URL('plugin.js', import.meta.url).href,
  }
}

async function hookResolution(): Promise<PackageResolver> {
  hookRequire()
  const hooks = moduleUrl(`
    const own = new Map(${JSON.stringify(Object.entries(entryPointUrls()))})
    export function resolve(specifier, context, next) {
      const [name, parentURL] = specifier.startsWith('${FROM}') ? JSON.parse(decodeURIComponent(specifier.slice(${FROM.length}))) : []
      const url = own.get(name ?? specifier)
      if (url) return { url, shortCircuit: true }
      return name === undefined ? next(specifier, context) : next(name, { ...context, parentURL })
    }`)
  // Later versions of Node deprecate register() in favour of this.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void }
  if (registerHooks) registerHooks(await importNatively(hooks))
  else nodeModule.register(hooks)

  const native = await importNatively(moduleUrl('export const resolve = (specifier) => import.meta.resolve(specifier)'))
  const resolveFrom = (specifier: string, parent: string): string =>
    (native as ImportMeta).resolve(FROM + encodeURIComponent(JSON.stringify([specifier, parent])))
  return (specifier, importer) => {
    try {
      return resolveFrom(specifier, pathToFileURL(importer).href)
    } catch (error) {
      // A Java project has no node_modules, and still needs zod for the schemas of its own keys.
      if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND' || !/^zod(\/|$)/.test(specifier)) throw error
      return resolveFrom(specifier, import.meta.url)
    }
  }
}

let isRequireHooked = false

/** Node 20's hooks do not see `require`, which is how a plugin compiled to CommonJS asks for 'lading'. */
export function hookRequire(): void {
  if (isRequireHooked) return
  isRequireHooked = true
  const loader = nodeModule as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string }
  const original = loader._resolveFilename
  const own = new Map(Object.entries(entryPointUrls()))
  loader._resolveFilename = (request, ...rest) => {
    const url = own.get(request)
    return url ? fileURLToPath(url) : original.call(loader, request, ...rest)
  }
}

function moduleUrl(source: string): string {
  return `data:text/javascript,${encodeURIComponent(source)}`
}
