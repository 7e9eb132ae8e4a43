import { constants, copyFileSync, cpSync, existsSync, mkdirSync, rmSync } from 'node:fs'
import { basename, dirname, join, relative } from 'node:path'
import type { Jar } from '@lading/archetypes'
import { isQuarkusRunner } from '@lading/archetypes/kit'
import { BuildError, type Context, isFile } from 'lading/plugin'
import { withNeeded } from './choose-module.ts'
import { type LaunchChoices, launchOf } from './launch.ts'
import { findRunnable, type Runnable } from './runnable.ts'
import { givesAnything, type Start, startOf, withoutSecrets } from './runs.ts'
import { shareAnswer, shareRun } from './shared-runs.ts'
import { type BuildTool, jarName, type Launch, type Module, type ModuleJars, type NamedJar } from './tool.ts'

export interface BuiltApp {
  readonly jar: NamedJar
  readonly dependencies: readonly (NamedJar & Pick<Jar, 'layer'>)[]
  /** The libraries that the tool put inside the jar. */
  readonly ingredients: readonly string[]
  readonly ownPackages: Runnable['ownPackages']
  readonly start: Start
}

export interface BuildJob {
  readonly launch: Launch
  readonly modules: readonly Module[]
  readonly module: Module
  readonly timestamp: number
  readonly follows: boolean
  /** Where the jars that the tool builds are copied to. */
  readonly copies: string
}

export async function prepareLaunch(
  tool: BuildTool,
  choices: LaunchChoices & { readonly inputs: readonly string[] },
): Promise<Launch> {
  const driver = await tool.load()
  const survey = driver.survey(choices.baseDirectory, choices.args)
  return launchOf(tool, { ...survey, buildFiles: [...survey.buildFiles, ...choices.inputs] }, choices)
}

export async function describeModules(tool: BuildTool, launch: Launch, ctx: Context): Promise<Module[]> {
  const driver = await tool.load()
  const { modules, reads } = await shareAnswer(launch.root, launch, () => driver.describe(launch, ctx))
  await ctx.reads(...reads)
  return modules.map((module) => ({ ...module, runs: module.runs?.filter(givesAnything).map(withoutSecrets) ?? [] }))
}

export async function buildModule(tool: BuildTool, job: BuildJob, ctx: Context): Promise<BuiltApp> {
  const { launch, modules, timestamp, follows } = job
  if (job.module.obstacle) throw new BuildError([job.module.obstacle])
  const driver = await tool.load()
  const needed = withNeeded(modules, job.module)
  await readSources(needed, ctx)
  const run = async (jobs: readonly BuildJob[]): Promise<{ app: BuiltApp; jars: ModuleJars }[]> => {
    const built = await driver.build(
      { launch, modules, timestamp, follows, wanted: jobs.map(({ module }) => module) },
      ctx,
    )
    return Promise.all(
      built.map(async (jars, index) => ({
        app: await collect(tool, jobs[index] as BuildJob, jars, ctx),
        jars,
      })),
    )
  }
  const { app, jars } = await shareRun(
    { root: launch.root, job: ['build', launch, timestamp, follows], wish: job, isAlone: modules.length === 1 },
    run,
  )
  await readSources(
    modules.filter((module) => jars.involved?.includes(module.id) && !needed.includes(module)),
    ctx,
  )
  // Also those that ended up inside the app's jar.
  await readLibraries(
    jars.dependencies.filter(({ isBuilt }) => !isBuilt),
    ctx,
  )
  for (const warning of [...app.start.warnings, ...distributionWarnings(job, jars)]) ctx.log.warn(warning)
  return app
}

function distributionWarnings({ module, follows }: BuildJob, { unplaced = [] }: ModuleJars): string[] {
  const named = (path: string): string => relative(module.directory, path).replaceAll('\\', '/')
  const more = unplaced.length > 3 ? ` and ${unplaced.length - 3} more` : ''
  const lacks = (what: string, remedy: string): string =>
    `The build's own distribution holds ${what}, which it does not give to the package. ${remedy}`
  return [
    ...(!follows && module.distribution && existsSync(module.distribution)
      ? [lacks(named(module.distribution), 'Add followBuildTool.set(true), as edition 2 does.')]
      : []),
    ...(unplaced.length > 0
      ? [lacks(unplaced.slice(0, 3).map(named).join(', ') + more, 'Add what the app needs to mappings.')]
      : []),
  ]
}

async function readSources(modules: readonly Module[], ctx: Context): Promise<void> {
  // One by one, so that a module's exclusions apply to it alone.
  for (const { sources } of modules) await ctx.reads(...sources)
}

/** A snapshot that is installed anew may bring other dependencies, so its pom counts too. */
export function readLibraries(jars: readonly NamedJar[], ctx: Context): Promise<void> {
  return ctx.reads(...jars.flatMap(({ path }) => [path, path.replace(/-SNAPSHOT(-[^/\\]+)?\.jar$/, '-SNAPSHOT.pom')]))
}

/** The tool rewrites its jars whenever it runs, also for another module or by hand, so Lading packages copies. */
async function collect(tool: BuildTool, job: BuildJob, built: ModuleJars, ctx: Context): Promise<BuiltApp> {
  const { module, copies } = job
  const { jar, dependencies, ownPackages, startClass } = await findRunnable(tool, job, built, ctx)
  rmSync(copies, { recursive: true, force: true })
  mkdirSync(copies, { recursive: true })
  const copy = ({ path, name }: NamedJar): NamedJar => {
    // Two Gradle projects can have the same coordinates.
    let file = join(copies, name)
    for (let number = 2; isFile(file); number++) file = join(copies, `${number}-${name}`)
    copyFileSync(path, file, constants.COPYFILE_FICLONE)
    return { path: file, name }
  }
  const copyQuarkusApp = (): NamedJar => {
    cpSync(dirname(jar), join(copies, 'quarkus-app'), {
      recursive: true,
      dereference: true,
      mode: constants.COPYFILE_FICLONE,
    })
    return { path: join(copies, 'quarkus-app', basename(jar)), name: basename(jar) }
  }
  // A servlet container finds the pages in a war by that ending.
  const name = jarName({ ...module, classifier: built.classifier }).replace(
    /\.jar$/,
    jar.endsWith('.war') ? '.war' : '.jar',
  )
  return {
    jar: isQuarkusRunner(jar) ? copyQuarkusApp() : copy({ path: jar, name }),
    ingredients: built.dependencies
      .filter(({ isShaded }) => isShaded || jar !== built.jar || dependencies.length === 0)
      .map(({ path }) => path)
      .filter((path) => !dependencies.some((kept) => kept.path === path)),
    ownPackages,
    start: startOf(module, startClass ?? module.mainClass, job.follows),
    dependencies: dependencies.map(({ isBuilt, path, name }) =>
      isBuilt ? { ...copy({ path, name }), layer: 'app' } : { path, name, layer: 'dependencies' },
    ),
  }
}
