import * as nodeModule from 'node:module'
import { pathToFileURL } from 'node:url'
import { BuildError, codeOf } from '@lading/common'

const FROM = 'lading-import:'
let hooked = false

/** Imports a package as Node would from `importer`, except that its own imports of `lading` get the running copy. */
export async function importPackage(specifier: string, importer: string): Promise<object> {
  if (nodeModule.isBuiltin(specifier)) return importNatively(specifier)
  await hookResolution()
  try {
    return await importNatively(FROM + encodeURIComponent(JSON.stringify([specifier, pathToFileURL(importer).href])))
  } catch (error) {
    if (codeOf(error) !== 'ERR_MODULE_NOT_FOUND') throw error
    // A Java project has no node_modules, and still needs zod for the schemas of its own keys.
    if (/^zod(\/|$)/.test(specifier)) return importNatively(specifier)
    throw new BuildError((error as Error).message, {
      remedy: 'Install that package in the project, or start the path with ./ if it is a file of your own.',
      cause: error,
    })
  }
}

async function hookResolution(): Promise<void> {
  if (hooked) return
  hooked = true
  const hooks = `data:text/javascript,${encodeURIComponent(`
    export function resolve(specifier, context, next) {
      if (specifier === 'lading') return { url: ${JSON.stringify(new URL('index.js', import.meta.url))}, shortCircuit: true }
      if (specifier === 'lading/plugin') return { url: ${JSON.stringify(new URL('plugin.js', import.meta.url))}, shortCircuit: true }
      if (!specifier.startsWith('${FROM}')) return next(specifier, context)
      const [name, parentURL] = JSON.parse(decodeURIComponent(specifier.slice(${FROM.length})))
      return next(name, { ...context, parentURL })
    }`)}`
  // Later versions of Node deprecate register() in favour of this.
  const { registerHooks } = nodeModule as { registerHooks?: (hooks: object) => void }
  if (registerHooks) registerHooks(await importNatively(hooks))
  else nodeModule.register(hooks)
}
