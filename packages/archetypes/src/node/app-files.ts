import { realpathSync } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { type Context, isFile, isGlob, isWithin, type Mapping } from 'lading/plugin'
import type { WrittenFiles } from './build.ts'
import { frameworkOf } from './frameworks.ts'
import { type GitRules, gitRulesFor } from './git-rules.ts'
import { importsOf } from './imports.ts'
import { readInstallGraph } from './install-graph.ts'
import { layOut } from './layout.ts'
import { commandsOf, exportedPaths, type Manifest, packagePath, readManifest } from './manifest.ts'
import { relativePath } from './paths.ts'
import type { SourceTree } from './project-files.ts'
import { projectMappings } from './project-mappings.ts'
import { strayCodeIn } from './source-folders.ts'
import { joinedOptions, resolveScript, type Start } from './start-command.ts'
import { watchPatterns } from './watch-patterns.ts'

/** The app after its build, and what the build file says of its files. */
export interface BuiltApp {
  readonly directory: string
  /** Where Lading writes. */
  readonly outputs: readonly string[]
  readonly rules: 'npm' | 'git'
  readonly written: WrittenFiles
  /** Absolute, like the next two. */
  readonly buildOutputs: readonly string[]
  /** The files that `secretFiles` says to ship. */
  readonly keptSecrets: readonly string[]
  /** Lading's `sourceDirectory`. */
  readonly sources: string
  readonly start: Start | null
  readonly hasOwnScripts: boolean
  readonly isServer: boolean
  /** Its self-contained output is all that ships. */
  readonly isAlone: boolean
}

/** The folders of `sourceDirectory` that formats read. */
const PACKAGING_FOLDERS = ['universal', 'linux', 'docker', 'debian', 'rpm', 'arch', 'windows']

export async function appFiles(app: BuiltApp, ctx: Context): Promise<Mapping[]> {
  const { directory, outputs, start } = app
  if (app.rules === 'npm') return (await import('./published-files.ts')).publishedFiles(directory, outputs, ctx)
  await ctx.reads(...watchPatterns(directory, outputs))
  let placements: ReturnType<typeof layOut> | undefined
  return projectMappings({
    ...appTree(app, gitRulesFor(directory, realpathSync.native(ctx.baseDirectory)), ctx.log.warn),
    bundle: start?.bundle,
    isAlone: app.isAlone,
    place: () => ctx.definedAt,
    placeOfInstalled(path) {
      if (app.isAlone || (isWithin(path, directory) && !path.includes(`${sep}node_modules${sep}`))) return undefined
      placements ??= layOut(readInstallGraph(directory, configDependencies(app))).slice(1)
      const holders = placements.filter(({ source }) => isWithin(path, source.directory))
      const [holder] = holders.sort((a, b) => b.source.directory.length - a.source.directory.length)
      const inside = holder ? path.slice(holder.source.directory.length).replaceAll(sep, '/') : ''
      return holder && !inside.includes('/node_modules/') ? holder.path + inside : undefined
    },
  })
}

export function appTree(app: BuiltApp, rules: GitRules, warn: (message: string) => void): SourceTree {
  const { directory, start } = app
  const manifest = readManifest(directory)
  const inApp = (paths: readonly string[]): string[] =>
    paths.map((path) => relativePath(directory, path)).filter((path) => !/^(\.\.|$)/.test(path))
  const started = start ? [start.script, ...start.needs, ...(start.config ? [start.config] : [])] : []
  // A file that the command names, such as that of --env-file, is meant to ship unless git ignores it.
  const mentioned = (start ? [...joinedOptions(start.options), ...start.args] : [])
    .map((word) => packagePath(word.replace(/^-[\w-]+=/, '')))
    .filter((path) => isFile(join(directory, path)) && !rules.isIgnored(join(directory, path), false))
  const output = app.isServer ? frameworkOf(manifest)?.output : undefined
  const packaging = PACKAGING_FOLDERS.map((folder) => join(app.sources, folder)).filter((path) => !strayCodeIn(path))
  return {
    directory,
    manifest,
    rules,
    outputs: app.outputs,
    entries: [...entriesOf(directory, manifest), ...started.filter((path) => !path.startsWith('node_modules/'))],
    named: [
      ...mentioned,
      ...inApp([...app.keptSecrets.filter((path) => !isGlob(path, directory)), ...app.buildOutputs]),
    ],
    built: [...(output ? [output] : []), ...inApp(app.buildOutputs)],
    written: app.written[directory],
    spared: [...inApp(packaging), ...(start?.config && !start.bundle ? ['.next/standalone'] : [])],
    isServer: app.isServer || app.buildOutputs.length > 0,
    keepsSources: app.hasOwnScripts,
    warn,
  }
}

/** The files of a package of the workspace that the app depends on. */
export function workspaceFiles(app: BuiltApp, ctx: Context): (directory: string) => Promise<Mapping[]> {
  let shared: GitRules | undefined
  return async (directory) => {
    const { outputs } = app
    if (app.rules === 'npm') return (await import('./published-files.ts')).publishedFiles(directory, outputs, ctx)
    await ctx.reads(...watchPatterns(directory, outputs))
    shared ??= gitRulesFor(app.directory, realpathSync.native(ctx.baseDirectory))
    const isShared = isWithin(directory, shared.top) && !shared.isIgnored(directory, true)
    const manifest = readManifest(directory)
    const shown = relative(ctx.baseDirectory, directory)
    return projectMappings({
      directory,
      manifest,
      rules: isShared ? shared : gitRulesFor(directory),
      outputs,
      entries: entriesOf(directory, manifest),
      built: app.buildOutputs.filter((path) => isWithin(path, directory)).map((path) => relativePath(directory, path)),
      written: app.written[directory],
      place: () => ctx.definedAt,
      warn: (message) => ctx.log.warn(`In ${shown}, ${message.replace(/(?<=append\(')/, `${shown}/`)}`),
    })
  }
}

export function entriesOf(directory: string, manifest: Manifest): string[] {
  const given = [manifest.main || 'index.js', ...commandsOf(manifest).values(), ...exportedPaths(manifest)]
  return given.map((path) => resolveScript(directory, path) ?? packagePath(path))
}

/** The development dependencies that a framework needs in order to load its configuration at each start. */
export function configDependencies({ directory, start }: BuiltApp): string[] {
  if (!start?.config) return []
  const { packages } = importsOf(directory, [start.config], () => true)
  const manifest = readManifest(directory)
  // Before version 16, Next reads a TypeScript configuration with the project's compiler.
  const needsCompiler = /ts$/.test(start.config) && /^\D*1[0-5]\b/.test(manifest.dependencies?.next ?? '')
  return [...packages, ...(needsCompiler ? ['typescript'] : [])].filter((name) =>
    Object.hasOwn(Object(manifest.devDependencies), name),
  )
}
