import { existsSync, realpathSync, statSync } from 'node:fs'
import { join, posix } from 'node:path'
import { type Context, isWithin, type Mapping, provenanceOf, walk } from 'lading/plugin'
import { satisfies, validRange } from 'semver'
import { type BuiltApp, configDependencies, workspaceFiles } from './app-files.ts'
import { type InstalledPackage, labelOf, readInstallGraph } from './install-graph.ts'
import { APP_FOLDER } from './keys.ts'
import { layOut, type Placement } from './layout.ts'
import { INSTALL_RECORDS } from './manifest.ts'

/** The app's production dependencies, as a node_modules tree that stands on its own. */
export async function dependencyFiles(app: BuiltApp, ctx: Context): Promise<Mapping[]> {
  const { directory } = app
  // Declared first, so that --watch notices the install that follows a failure here.
  await ctx.reads(...INSTALL_RECORDS.map((name) => join(directory, name)))
  const graph = readInstallGraph(directory, configDependencies(app))
  warnOfStaleInstall(graph.app, ctx)
  await ctx.reads(...graph.packages.filter(({ isSource }) => !isSource).map((installed) => installed.directory))

  const filesOf = new Map<InstalledPackage, Mapping[]>()
  const sourceFiles = workspaceFiles(app, ctx)
  const provenance = { place: (): string => ctx.definedAt }
  const mappings: Mapping[] = []
  for (const placement of layOut(graph).slice(1)) {
    const { path, source } = placement
    if (placement.linkTo !== undefined) {
      mappings.push(cycleLink(placement, ctx))
      continue
    }
    const files =
      filesOf.get(source) ??
      (source.isSource ? await sourceFiles(source.directory) : installedFiles(source.directory, ctx))
    filesOf.set(source, files)
    // Workspace packages change as often as the app does.
    const layer = source.isSource ? 'app' : 'dependencies'
    for (const file of files) {
      const mapping: Mapping = Object.assign({}, file, { to: [APP_FOLDER, path, file.to].join('/'), layer } as const)
      // This marks it as settled, which spares tens of thousands of mappings the checks meant for hand-written ones.
      provenanceOf.set(mapping, provenanceOf.get(file) ?? provenance)
      mappings.push(mapping)
    }
  }
  return mappings
}

/** All that a package holds, with what its install script built, but for its own node_modules. Links become copies. */
function installedFiles(root: string, ctx: Context): Mapping[] {
  const files: Mapping[] = []
  walk(root, ({ path, relative: to, dirent, above }) => {
    if (to === 'node_modules') return false
    const from = dirent.isSymbolicLink() ? followLink(path, root, above, ctx) : path
    if (from === null) return false
    if ((from === path ? dirent : statSync(from)).isDirectory()) return from
    files.push({ kind: 'file', from, to })
    return false
  })
  return files
}

function followLink(link: string, root: string, above: readonly string[], ctx: Context): string | null {
  const target = existsSync(link) ? realpathSync.native(link) : null
  if (target !== null && isWithin(target, root) && !above.includes(target)) return target
  // node-gyp leaves a link to Python in every package that it builds.
  if (!link.includes('node_gyp_bins')) {
    ctx.log.warn(`${link} is left out: it is a link that is broken, loops, or leads out of its package.`)
  }
  return null
}

function cycleLink({ path, source, linkTo = '' }: Placement, ctx: Context): Mapping {
  ctx.log.warn(
    `${labelOf(source)} is in a cycle of conflicting versions, which takes a link to lay out. Windows may not unpack it.`,
  )
  const target = posix.relative(posix.dirname(`/${path}`), `/${linkTo}`)
  return { kind: 'symlink', to: `${APP_FOLDER}/${path}`, target, layer: 'dependencies' }
}

function warnOfStaleInstall(app: InstalledPackage, ctx: Context): void {
  for (const [name, range] of Object.entries<string>(Object(app.manifest.dependencies))) {
    const installed = app.dependencies.get(name)
    const version = installed?.isSource ? undefined : installed?.manifest.version
    if (typeof version !== 'string' || !validRange(range)) continue
    if (!satisfies(version, range, { includePrerelease: true })) {
      ctx.log.warn(`package.json asks for ${name} ${range}, but ${version} is installed. Install again to update it.`)
    }
  }
}
