import { existsSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BuildError, problemsOf } from '@lading/common'
import {
  Build,
  type BuildDefinition,
  formatFrame,
  framesOf,
  type LoadOptions,
  type Plugin,
  UsageError,
} from '@lading/engine'
import { adviceOnPackagerName, LibrariesPlugin } from '@lading/importers/cli'
import { BasePlugin } from '@lading/model'
import { EDITIONS } from '../editions.ts'
import * as lading from '../index.ts'
import { ModuleLoader } from './module-loader.ts'
import { remedyForNamespace } from './namespaces.ts'

export const BUILD_FILE = 'build.config.ts'
/** The name for a project whose tsc would compile the other along with the app. Its wildcards pass over a dot. */
export const HIDDEN_BUILD_FILE = `.${BUILD_FILE}`

/** The paths of those that a directory has. */
export function buildFilesIn(directory: string): string[] {
  return [BUILD_FILE, HIDDEN_BUILD_FILE].map((name) => join(directory, name)).filter((file) => existsSync(file))
}

/** What the command line says about the build to load. */
export interface BuildChoice {
  readonly directory: string
  readonly environment: string | undefined
  readonly properties: Readonly<Record<string, string>>
  readonly overrides: readonly string[]
}

/** The nearest directory at or above `start` that has a build file. */
export function findRoot(start: string): string {
  for (let directory = start; ; directory = dirname(directory)) {
    if (buildFilesIn(directory).length > 0) return realpathSync(directory)
    if (dirname(directory) === directory) break
  }
  throw new BuildError(`There is no ${BUILD_FILE} in ${start} or above it.`, {
    remedy: `Run "lading init" to write one, or name the project's directory with -C.`,
  })
}

/** Pass a `loader` to learn which files were read even when loading fails, and to stay with its root. */
export async function loadBuild(choice: BuildChoice, loader?: ModuleLoader): Promise<Build> {
  const modules = loader ?? new ModuleLoader(findRoot(choice.directory))
  const { root } = modules
  try {
    const [file, other] = buildFilesIn(root)
    if (other !== undefined) {
      throw new BuildError(`${root} has both ${BUILD_FILE} and ${HIDDEN_BUILD_FILE}.`, {
        remedy: 'Remove one of them.',
      })
    }
    if (file === undefined) {
      throw new BuildError(`There is no ${BUILD_FILE} in ${root} any more.`, { remedy: 'Put it back.' })
    }
    // Tasks that use node:fs with a relative path then agree with Lading on where it starts.
    process.chdir(root)
    const exported = (await modules.load(file)).default
    const version = `${LADING.version}+${LADING.build}`
    return await withBuiltIns(requireBuild(exported), {
      ...choice,
      root,
      version,
      sources: modules.sources,
      readsClosures: true,
    })
  } catch (error) {
    throw error instanceof UsageError ? error : placed(error, root, modules.sources)
  }
}

/** Loads a definition with what every build has: the base plugin, the editions, and the plugins that it could add. */
export function withBuiltIns(definition: BuildDefinition, options: LoadOptions): Promise<Build> {
  const availablePlugins = Object.fromEntries(Object.entries<unknown>(lading).filter(isPlugin))
  return Build.load(definition, {
    ...options,
    basePlugins: [BasePlugin],
    companions: [LibrariesPlugin, lading.ReleasePlugin, lading.LinuxReleasePlugin],
    availablePlugins,
    editions: EDITIONS,
    adviceOnName: adviceOnPackagerName,
  })
}

function isPlugin(entry: [string, unknown]): entry is [string, Plugin] {
  return (entry[1] as Plugin).kind === 'plugin'
}

function requireBuild(exported: unknown): BuildDefinition {
  if ((exported as BuildDefinition | undefined)?.kind === 'build') return exported as BuildDefinition
  throw new BuildError(`${BUILD_FILE} does not export a build.`, {
    remedy: 'End it with: export default defineBuild({ edition: 2, plugins: [JavaApp], settings: [] })',
  })
}

function placed(error: unknown, root: string, sources: ReadonlyMap<string, string>): BuildError {
  const frame = (error instanceof Error ? framesOf(error) : []).find(({ file }) => sources.has(file))
  const at = frame && formatFrame(frame, root)
  const [, undefinedName = ''] = /^ReferenceError: (\S+) is not defined/.exec(String(error)) ?? []
  const forNamespace = remedyForNamespace(undefinedName, frame && sources.get(frame.file))
  if (forNamespace)
    return new BuildError(`The namespace ${undefinedName} has no value.`, { at, remedy: forNamespace, cause: error })
  const remedy = remedyForSlip(error)
  const placedError = new BuildError(
    problemsOf(error).map((problem) => ({
      ...problem,
      at: problem.at ?? at,
      remedy: problem.remedy ?? remedy,
    })),
  )
  return Object.assign(placedError, { cause: error })
}

function remedyForSlip(error: unknown): string | undefined {
  const [, name = '', slip] = /(\w+) is not (defined|a function)/.exec(String(error)) ?? []
  const exported: unknown = (lading as Record<string, unknown>)[name]
  if (exported === undefined) return undefined
  if (slip === 'defined') return `Add ${name} to the import from 'lading'.`
  return 'set' in Object(exported) ? `Write ${name}.set(...).` : `Write ${name} with no brackets after it.`
}
