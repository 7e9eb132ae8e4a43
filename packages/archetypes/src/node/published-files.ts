import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import fastGlob from 'fast-glob'
import { type Context, type Mapping, provenanceOf, STATE_DIRECTORY } from 'lading/plugin'
import { type Tree, Walker, type WalkerOptions } from 'npm-packlist'
import { commandsOf, MANIFEST, type Manifest, packagePath, readJson, readManifest } from './manifest.ts'
import { relativePath } from './paths.ts'
import { manifestMapping } from './project-mappings.ts'
import { watchPatterns } from './watch-patterns.ts'

/** It is of no use to the running app, and may tell of registries and of every environment. */
const BUILD_FILE = /^\.?build\.config\.ts$/

interface PrunedTree extends Tree {
  /** Directories that Lading writes to. */
  readonly outputs: readonly string[]
}

/** npm's own walk, kept out of what Lading wrote. A staged copy of node_modules there would also take it seconds. */
class PruningWalker extends Walker {
  override walker(entry: string, options: WalkerOptions, done: () => void): void {
    const directory = resolve(this.path, entry)
    const isOutput = (this.tree as PrunedTree).outputs.includes(directory)
    if (isOutput || entry === STATE_DIRECTORY || existsSync(join(directory, STATE_DIRECTORY))) done()
    else new PruningWalker(this.tree, this.walkerOpt(entry, options)).on('done', done).start()
  }

  override sort(a: string, b: string): number {
    return a < b ? -1 : 1
  }
}

/** The files that `npm pack` would take from a source tree, each at its path in the package. */
export async function publishedFiles(directory: string, outputs: readonly string[], ctx: Context): Promise<Mapping[]> {
  await ctx.reads(...watchPatterns(directory, outputs))
  const manifest = readManifest(directory)
  // Bundled dependencies are left to the walk of node_modules, which finds them with all the others.
  const fields = { ...manifest, bin: Object.fromEntries(commandsOf(manifest)), bundleDependencies: [] }
  const main = manifest.main && packagePath(manifest.main)
  const tree: PrunedTree = { path: directory, package: { ...fields, main }, isProjectRoot: true, outputs }
  const listed = await new Promise<string[]>((done, fail) => {
    new PruningWalker(tree, { isPackage: true, ...workspaceOptions(directory) })
      .on('done', done)
      .on('error', fail)
      .start()
  })
  const paths = listed
    .map(packagePath)
    .filter((path) => !outputs.includes(join(directory, path)))
    .filter((path) => !BUILD_FILE.test(path) || isListed(path, manifest))
  warnOfSurprises(directory, manifest, paths, ctx)
  const named = new Set([MANIFEST, main || MANIFEST, ...(manifest.files ?? [])].map(packagePath))
  const place = (): string => ctx.definedAt
  return paths.map((to) => {
    const mapping: Mapping =
      to === MANIFEST ? manifestMapping(directory) : { kind: 'file', from: join(directory, to), to }
    provenanceOf.set(mapping, { place, isSwept: !named.has(to) })
    return mapping
  })
}

function isListed(path: string, { files = [] }: Manifest): boolean {
  return files.map(packagePath).includes(path)
}

/** npm applies the ignore files of a workspace's root to its members. */
function workspaceOptions(member: string): WalkerOptions {
  for (let root = dirname(member); root !== dirname(root); root = dirname(root)) {
    if (memberDirectories(root).includes(member)) return { prefix: root, workspaces: [member] }
  }
  return {}
}

function memberDirectories(root: string): string[] {
  const file = join(root, MANIFEST)
  if (!existsSync(file)) return []
  const { workspaces } = Object(readJson(file, 'Correct it: it may be the root of a workspace.'))
  const patterns: unknown = workspaces?.packages ?? workspaces
  if (!Array.isArray(patterns)) return []
  const options = { cwd: root, onlyDirectories: true, ignore: ['**/node_modules/**'] }
  return fastGlob.sync(patterns.map(String), options).map((path) => resolve(root, path))
}

/** Private apps are never published, so their ignore files were not written with npm's rules in mind. */
function warnOfSurprises(directory: string, manifest: Manifest, paths: readonly string[], ctx: Context): void {
  const shown = (path: string): string => relativePath(ctx.baseDirectory, join(directory, path))
  if (manifest.files) return
  const remedy = `List what belongs in the package under "files" in ${shown(MANIFEST)}, or add nodeFileRules.set('git'), as edition 2 does.`
  const published = new Set(paths)
  const scripts = [manifest.main || '', ...commandsOf(manifest).values()].map(packagePath)
  const folders = scripts.filter((script) => script.includes('/')).map((script) => dirname(script))
  for (const folder of new Set([...folders, 'dist'])) {
    const code = fastGlob.sync(`${fastGlob.escapePath(folder)}/**/*.{js,cjs,mjs}`, {
      cwd: directory,
      ignore: ['**/node_modules/**'],
      followSymbolicLinks: false,
    })
    const [ignored] = code.filter((path) => !published.has(path)).sort()
    if (ignored && !existsSync(join(directory, '.npmignore'))) {
      ctx.log.warn(`${shown(ignored)} is not packaged, since npm leaves out what .gitignore names. ${remedy}`)
    }
  }
}
