import { lstatSync, readFileSync, realpathSync, type Stats } from 'node:fs'
import { join, relative, sep } from 'node:path'
import { BuildError, type Context, isWithin } from 'lading/plugin'
import { digestOf, readBuildRecord, writeBuildRecord } from './build-record.ts'
import { type GitRules, gitRulesFor } from './git-rules.ts'
import { findInstalled, INSTALL_RECORDS, type Manifest, peekManifest } from './manifest.ts'
import { buildCommandOf } from './package-scripts.ts'
import { directoriesUpFrom } from './paths.ts'
import { ALWAYS_OUTPUT, foldersAbove, walkProject } from './project-tree.ts'
import { watchPatterns } from './watch-patterns.ts'

interface BuildJob {
  readonly directory: string
  /** Where Lading writes. */
  readonly outputs: readonly string[]
  readonly command: readonly string[]
  readonly buildsWorkspace: boolean
  readonly skipsUnchanged: boolean
  /** Whether anything asks what the build wrote. */
  readonly isObserved: boolean
}

/** The files that builds have written in each package, by the package's real path. */
export type WrittenFiles = Readonly<Record<string, readonly string[]>>

interface SourcePackage {
  readonly directory: string
  readonly command: readonly string[]
  /** The packages of the workspace that it needs, directly or not. */
  readonly needs: ReadonlySet<SourcePackage>
}

/** A stamp for each file, by its path from the folder that was searched. */
type Stamps = ReadonlyMap<string, string>

/** They differ from one terminal or launcher to the next, and no build's output should depend on them. */
const INCIDENTAL_VARIABLE =
  /^(_|PWD|OLDPWD|INIT_CWD|SHLVL|COLUMNS|LINES|WINDOWID|(COLOR)?TERM.*|TMUX.*|SSH_.*|XDG_SESSION.*|VSCODE_.*|LADING_CACHE_DIR|npm_(?!config).*)$/
const LARGEST_COMPARED = 1024 * 1024

/** Two apps of one Lading build may need the same package, so they take turns. */
const turns = new Map<string, Promise<unknown>>()

/** Builds the app's packages in the workspace, then the app, each unless nothing has changed for it. */
export async function build(job: BuildJob, ctx: Context): Promise<WrittenFiles> {
  if (!job.isObserved && !job.skipsUnchanged && !job.buildsWorkspace) {
    await runCommand(job, job, ctx)
    return {}
  }
  let known: GitRules | undefined
  const rules = (): GitRules => (known ??= gitRulesFor(job.directory, realpathSync.native(ctx.baseDirectory)))
  const packages = packagesInOrder(job, rules)
  if (packages.every(({ command }) => command.length === 0)) return {}
  const work = (): Promise<WrittenFiles> => buildInOrder(packages, job, rules(), ctx)
  const turn = (turns.get(rules().top) ?? Promise.resolve()).then(work, work)
  turns.set(rules().top, turn)
  try {
    return await turn
  } finally {
    if (turns.get(rules().top) === turn) turns.delete(rules().top)
    await ctx.reads(...packages.slice(0, -1).flatMap(({ directory }) => watchPatterns(directory, job.outputs)))
  }
}

/** Each after those that it needs, development dependencies included. The app is the last. */
function packagesInOrder(job: BuildJob, rules: () => GitRules): SourcePackage[] {
  const seen = new Map<string, SourcePackage | undefined>()
  const ordered: SourcePackage[] = []
  const visit = (directory: string): SourcePackage | undefined => {
    // One that is still being visited closes a cycle, which has no right order.
    if (seen.has(directory)) return seen.get(directory)
    seen.set(directory, undefined)
    const manifest = peekManifest(directory)
    const direct = linkedPackages(directory, manifest)
      .filter((other) => isWithin(other, rules().top))
      .flatMap((other) => visit(other) ?? [])
    const own =
      directory === job.directory ? job.command : job.buildsWorkspace ? buildCommandOf(directory, manifest) : []
    const found = { directory, command: own, needs: new Set(direct.flatMap((other) => [other, ...other.needs])) }
    seen.set(directory, found)
    ordered.push(found)
    return found
  }
  visit(job.directory)
  return ordered
}

function linkedPackages(directory: string, manifest: Manifest): string[] {
  const fields = ['dependencies', 'optionalDependencies', 'peerDependencies', 'devDependencies']
  return fields
    .flatMap((field) => Object.keys(Object(manifest[field])))
    .sort()
    .flatMap((name) => findInstalled(name, directory) ?? [])
    .filter((other) => !relative(directory, other).split(sep).includes('node_modules'))
}

async function buildInOrder(
  packages: readonly SourcePackage[],
  job: BuildJob,
  rules: GitRules,
  ctx: Context,
): Promise<WrittenFiles> {
  const stampAll = (): Map<SourcePackage, Stamps> =>
    new Map(packages.map((one) => [one, stampPackage(one.directory, job.outputs, rules)]))
  const records = new Map(packages.map((one) => [one, readBuildRecord(one.directory)]))
  const writtenIn = (one: SourcePackage): string[] => records.get(one)?.written ?? []
  const result = (): WrittenFiles => Object.fromEntries(packages.map((one) => [one.directory, writtenIn(one)]))
  const digestsFor = (stamps: Map<SourcePackage, Stamps>): Map<SourcePackage, string> =>
    job.skipsUnchanged
      ? digestsOf(stamps, stampSurroundings(packages, job.outputs, rules), [rules.commit(), stampOfNode(ctx)])
      : new Map()

  const before = stampAll()
  const digests = digestsFor(before)
  const stale = new Set<SourcePackage>()
  for (const one of packages.filter(({ command }) => command.length > 0)) {
    const isSame = digests.get(one) === records.get(one)?.digest && ![...one.needs].some((other) => stale.has(other))
    if (isSame) ctx.log.info(`${describe(one, job, ctx)}: up to date`)
    else stale.add(one)
  }
  if (stale.size === 0) return result()

  const sources = job.skipsUnchanged ? digestSources(before, writtenIn, rules) : new Map<string, string>()
  const pending = new Set(stale)
  try {
    // The claim of success goes first, so that a kill never leaves one.
    for (const one of stale) writeBuildRecord(one.directory, { digest: null, written: writtenIn(one) })
    for (const one of stale) {
      ctx.log.info(describe(one, job, ctx))
      await runCommand(one, job, ctx)
      pending.delete(one)
    }
  } finally {
    const after = stampAll()
    const latest = digestsFor(after)
    const edited = new Set<SourcePackage>()
    for (const [one, stamps] of after) {
      const changed = [...stamps.keys()].filter((path) => stamps.get(path) !== before.get(one)?.get(path))
      // A source that was edited meanwhile may have been read too early.
      const isEdited = (file: string): boolean => sources.has(file) && sources.get(file) !== digestFile(file)
      if (changed.some((path) => isEdited(join(one.directory, path)))) edited.add(one)
      const isSound = !pending.has(one) && ![one, ...one.needs].some((other) => edited.has(other))
      const isOutput = (path: string): boolean => !sources.has(join(one.directory, path))
      const written = [...new Set([...writtenIn(one).filter((path) => stamps.has(path)), ...changed.filter(isOutput)])]
      const record = { digest: (isSound && latest.get(one)) || null, written }
      records.set(one, record)
      writeBuildRecord(one.directory, record)
    }
  }
  return result()
}

function describe({ directory, command }: SourcePackage, job: BuildJob, ctx: Context): string {
  return `${command.join(' ')}${directory === job.directory ? '' : ` in ${relative(ctx.baseDirectory, directory)}`}`
}

async function runCommand(one: Omit<SourcePackage, 'needs'>, job: BuildJob, ctx: Context): Promise<void> {
  const [program, ...args] = one.command
  if (program === undefined) return
  const needed = /^(node|npm|npx)$/.test(program)
    ? 'Node and npm'
    : /^(pnpm|yarn|bun)$/.test(program)
      ? 'it'
      : undefined
  const whenMissing =
    needed && `The project's build uses it, and Lading brings none. Install ${needed}, or change nodeBuildCommand.`
  try {
    // A `prepare` script often installs git hooks as well, which packaging has no business doing.
    await ctx.exec(program, args, { cwd: one.directory, env: { HUSKY: '0' }, whenMissing })
  } catch (error) {
    // Nothing else will read the sources now, and --watch has to see the fix.
    await ctx.reads(...watchPatterns(job.directory, job.outputs))
    const [problem] = error instanceof BuildError ? error.problems : []
    if (!problem) throw error
    const message = one.directory === job.directory ? problem.message : `In ${one.directory}, ${problem.message}`
    const remedy = /build\.config\.ts|[\\/]stage[\\/]app[\\/]/.test(problem.output ?? '') ? HIDE_FILES : problem.remedy
    throw new BuildError([{ ...problem, message, remedy }])
  }
}

/** Unless tsconfig.json says otherwise, tsc takes every TypeScript file below it for the app's. */
const HIDE_FILES = `If it took Lading's files for the app's, list only your sources in tsconfig.json's "include". Or hide them behind a dot: name the build file .build.config.ts, add target.set('.target'), and remove target.`

function stampFile(path: string): string {
  const stats: Stats | undefined = lstatSync(path, { throwIfNoEntry: false })
  return stats ? `${stats.mode}:${stats.size}:${stats.mtimeMs}:${stats.ctimeMs}:${stats.ino}` : ''
}

/** The Node that a build's commands find, which need not be the one that runs Lading. */
function stampOfNode(ctx: Context): string {
  const node = ctx.which('node')
  return node === null ? '' : stampFile(realpathSync(node))
}

/** Ignored files count too: they are the build's output, or its input, as .env.local is. */
function stampPackage(directory: string, outputs: readonly string[], { isIgnored }: GitRules): Stamps {
  const stamps = new Map<string, string>()
  walkProject(directory, outputs, ({ path, relative, dirent, above }) => {
    if (dirent.name === 'node_modules') {
      return isIgnored(above.at(-1) ?? '', true) || foldersAbove(relative).some((folder) => ALWAYS_OUTPUT.test(folder))
    }
    const isIncidental = /^\.?build\.config\.ts$|\.log$/.test(relative)
    if (!dirent.isDirectory() && !isIncidental) stamps.set(relative, stampFile(path))
    return dirent.isDirectory()
  })
  return stamps
}

/** A build may read anything in the repository, such as a shared tsconfig.json or ../client. By absolute paths. */
function stampSurroundings(packages: readonly SourcePackage[], outputs: readonly string[], rules: GitRules): Stamps {
  const stamps = new Map<string, string>()
  const { top, isIgnored } = rules
  const isLeaf = (path: string): boolean =>
    packages.some(({ directory }) => directory === path) &&
    !packages.some(({ directory }) => directory !== path && isWithin(directory, path))
  if (!isLeaf(top)) {
    walkProject(top, outputs, ({ path, dirent }) => {
      if (dirent.isDirectory()) return dirent.name !== 'node_modules' && !isLeaf(path) && !isIgnored(path, true)
      const counts =
        dirent.name.startsWith('.env') || !(/build\.config\.ts$|\.log$/.test(path) || isIgnored(path, false))
      if (counts) stamps.set(path, stampFile(path))
      return false
    })
  }
  for (const folder of new Set(packages.flatMap(({ directory }) => directoriesUpFrom(directory)))) {
    for (const name of isWithin(folder, top) ? INSTALL_RECORDS : [])
      stamps.set(join(folder, name), stampFile(join(folder, name)))
  }
  return stamps
}

function digestsOf(
  stamps: ReadonlyMap<SourcePackage, Stamps>,
  surroundings: Stamps,
  circumstances: readonly string[],
): Map<SourcePackage, string> {
  const variables = Object.entries(process.env).filter(([name]) => !INCIDENTAL_VARIABLE.test(name))
  // Many builds write the commit into their output.
  const shared = digestOf(JSON.stringify([process.version, circumstances, variables.sort(), [...surroundings].sort()]))
  const own = new Map([...stamps].map(([one, files]) => [one, digestOf(JSON.stringify([...files]))]))
  const parts = (one: SourcePackage): unknown[] => [shared, one.command, [one, ...one.needs].map((it) => own.get(it))]
  return new Map([...stamps.keys()].map((one) => [one, digestOf(JSON.stringify(parts(one)))]))
}

/** The content of the files that a build is not known to write, so that an edit can be told from a mere rewrite. */
function digestSources(
  stamps: ReadonlyMap<SourcePackage, Stamps>,
  writtenIn: (one: SourcePackage) => readonly string[],
  { isIgnored }: GitRules,
): Map<string, string> {
  const digests = new Map<string, string>()
  for (const [one, files] of stamps) {
    const written = new Set(writtenIn(one))
    for (const path of files.keys()) {
      const file = join(one.directory, path)
      const isOutput = written.has(path) || foldersAbove(path).some((folder) => ALWAYS_OUTPUT.test(folder))
      if (!isOutput && !isIgnored(file, false)) digests.set(file, digestFile(file))
    }
  }
  return digests
}

function digestFile(file: string): string {
  const stats = lstatSync(file, { throwIfNoEntry: false })
  return stats?.isFile() && stats.size <= LARGEST_COMPARED ? digestOf(readFileSync(file)) : stampFile(file)
}
