import { existsSync, realpathSync } from 'node:fs'
import { basename, dirname, join, relative, sep } from 'node:path'
import { BuildError, type Problem } from 'lading/plugin'
import { MANIFEST, readJson } from './manifest.ts'

/** A package on disk. However many links lead to it, there is one of these. */
export interface InstalledPackage {
  /** Its real path. */
  readonly directory: string
  readonly manifest: Readonly<Record<string, unknown>>
  /** The app or a workspace package: a source tree, of which only the published files count. */
  readonly isSource: boolean
  /** What `require` finds for each production dependency. Null for an optional one that is not installed. */
  readonly dependencies: Map<string, InstalledPackage | null>
}

export interface InstallGraph {
  readonly app: InstalledPackage
  /** The app and all that it needs in production, the nearest first. */
  readonly packages: readonly InstalledPackage[]
  /** Which of them the app itself would find under this name, declared or not. */
  visibleFromApp(name: string): InstalledPackage | undefined
}

/** Code that a package generates beside itself and requires without declaring it. */
const GENERATED_BY = new Map([['@prisma/client', '.prisma']])
const PACKAGE_NAME = /^(@[^/\\]+\/)?(?!\.\.?$)[^/\\]+$/
const REINSTALL = 'Run "npm install", "pnpm install" or "yarn install" first: Lading downloads nothing.'
const MOST_MISSING_SHOWN = 10

/**
 * Follows production dependencies as Node resolves them, so it needs no lockfile and suits every node_modules layout.
 * `alsoNeeded` names more of the app's.
 */
export function readInstallGraph(appDirectory: string, alsoNeeded: readonly string[] = []): InstallGraph {
  const root = realpathSync.native(appDirectory)
  const finder = new PackageFinder()
  const known = new Map<string, InstalledPackage>()
  const packageAt = (directory: string): InstalledPackage => {
    const found = known.get(directory) ?? readPackage(directory, root)
    known.set(directory, found)
    return found
  }
  const app = packageAt(root)
  const missing: string[] = []
  // The map grows as it is read, which makes this a breadth-first search.
  for (const dependent of known.values()) {
    const added = dependent === app ? alsoNeeded.map((name) => [name, true] as const) : []
    for (const [name, isRequired] of [...declaredDependencies(dependent), ...added]) {
      const directory = finder.find(name, dependent.directory)
      if (directory === null && isRequired) missing.push(`${name} (needed by ${labelOf(dependent)})`)
      dependent.dependencies.set(name, directory === null ? null : packageAt(directory))
    }
  }
  if (missing.length > 0) throw new BuildError([explainMissing(missing, root)])
  for (const dependent of known.values()) {
    for (const name of unlistedPeers(dependent)) {
      dependent.dependencies.set(name, known.get(finder.find(name, dependent.directory) ?? '') ?? null)
    }
  }
  return { app, packages: [...known.values()], visibleFromApp: (name) => known.get(finder.find(name, root) ?? '') }
}

export function labelOf({ manifest: { name, version }, directory }: InstalledPackage): string {
  return `${name ?? basename(directory)}${version ? `@${version}` : ''}`
}

function readPackage(directory: string, root: string): InstalledPackage {
  const file = join(directory, MANIFEST)
  const manifest = isGenerated(basename(directory)) ? {} : fieldsOf(readJson(file, `It is damaged. ${REINSTALL}`))
  const isSource = !relative(root, directory).split(sep).includes('node_modules')
  return { directory, manifest, isSource, dependencies: new Map() }
}

/** Each name, in order, with whether the package cannot do without it. */
function declaredDependencies(dependent: InstalledPackage): [string, boolean][] {
  const { manifest } = dependent
  const namesIn = (field: string): string[] => Object.keys(fieldsOf(manifest[field]))
  const bundled = manifest.bundleDependencies ?? manifest.bundledDependencies
  const generated = GENERATED_BY.get(String(manifest.name))
  const optional = namesIn('optionalDependencies')
  const required = new Set(namesIn('dependencies').filter((name) => !optional.includes(name)))
  const names = new Set([
    ...required,
    ...optional,
    ...namesIn('peerDependencies'),
    ...(Array.isArray(bundled) ? bundled.map(String) : []),
    ...(generated ? [generated] : []),
  ])
  const invalid = [...names].find((name) => !PACKAGE_NAME.test(name))
  if (invalid === undefined) return [...names].sort().map((name) => [name, required.has(name)])
  throw new BuildError(`${join(dependent.directory, MANIFEST)} depends on "${invalid}", which is not a package name.`, {
    remedy: 'Correct it. A path belongs on the right: "name": "file:../path".',
  })
}

/**
 * Peers that only `peerDependenciesMeta` names, as debug's does supports-color. npm installs nothing for them, so they
 * count when something else brings them to production, and not when a development tool happens to.
 */
function unlistedPeers({ manifest, dependencies }: InstalledPackage): string[] {
  return Object.keys(fieldsOf(manifest.peerDependenciesMeta))
    .filter((name) => !dependencies.has(name))
    .sort()
}

/** Published manifests have every shape, such as a list where an object belongs. */
function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? { ...value } : {}
}

function isGenerated(name: string): boolean {
  return [...GENERATED_BY.values()].includes(name)
}

/** Node's search through the node_modules of each directory upwards. Siblings share most of it, so it is remembered. */
class PackageFinder {
  private readonly found = new Map<string, string | null>()

  find(name: string, start: string): string | null {
    const candidate = join(start, 'node_modules', name)
    const known = this.found.get(candidate)
    if (known !== undefined) return known
    const isThere = existsSync(isGenerated(name) ? candidate : join(candidate, MANIFEST))
    const above = (): string | null => (dirname(start) === start ? null : this.find(name, dirname(start)))
    const directory = isThere ? realpathSync.native(candidate) : above()
    this.found.set(candidate, directory)
    return directory
  }
}

function explainMissing(missing: readonly string[], root: string): Problem {
  const loader = plugAndPlayLoader(root)
  if (loader !== null) {
    return {
      message: `This project is installed with Plug'n'Play (${loader}), which has no node_modules to package.`,
      remedy: 'Run "yarn config set nodeLinker node-modules", then "yarn install".',
    }
  }
  const more = missing.length > MOST_MISSING_SHOWN ? `, and ${missing.length - MOST_MISSING_SHOWN} more` : ''
  return { message: `Not installed: ${missing.slice(0, MOST_MISSING_SHOWN).join(', ')}${more}.`, remedy: REINSTALL }
}

function plugAndPlayLoader(directory: string): string | null {
  const loader = ['.pnp.cjs', '.pnp.js'].map((name) => join(directory, name)).find(existsSync)
  return loader ?? (dirname(directory) === directory ? null : plugAndPlayLoader(dirname(directory)))
}
