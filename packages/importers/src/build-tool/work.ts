import { constants, copyFileSync, mkdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import type { Jar } from '@lading/archetypes'
import { isSpringBootJar } from '@lading/archetypes/kit'
import { BuildError, type Context, isFile } from 'lading/plugin'
import { withNeeded } from './choose-module.ts'
import { type LaunchChoices, launchOf } from './launch.ts'
import { shareRun } from './shared-runs.ts'
import { type BuildTool, jarName, type Launch, type Module, type ModuleJars, type NamedJar } from './tool.ts'

export interface BuiltApp {
  readonly jar: NamedJar
  readonly dependencies: readonly (NamedJar & Pick<Jar, 'layer'>)[]
}

export interface BuildJob {
  readonly launch: Launch
  readonly modules: readonly Module[]
  readonly module: Module
  readonly timestamp: number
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
  const { modules, reads } = await shareRun(
    { root: launch.root, job: ['describe', launch], wish: null },
    async (wishes) => {
      const description = await driver.describe(launch, ctx)
      return wishes.map(() => description)
    },
  )
  await ctx.reads(...reads)
  return modules
}

export async function buildModule(tool: BuildTool, job: BuildJob, ctx: Context): Promise<BuiltApp> {
  const { launch, modules, timestamp } = job
  if (job.module.obstacle) throw new BuildError([job.module.obstacle])
  const driver = await tool.load()
  const needed = withNeeded(modules, job.module)
  await readSources(needed, ctx)
  const run = async (jobs: readonly BuildJob[]): Promise<{ app: BuiltApp; jars: ModuleJars }[]> => {
    const built = await driver.build({ launch, modules, timestamp, wanted: jobs.map(({ module }) => module) }, ctx)
    return Promise.all(
      built.map(async (jars, index) => ({
        app: await collect(tool, jobs[index] as BuildJob, jars),
        jars,
      })),
    )
  }
  const { app, jars } = await shareRun({ root: launch.root, job: ['build', launch, timestamp], wish: job }, run)
  await readSources(
    modules.filter((module) => jars.involved?.includes(module.id) && !needed.includes(module)),
    ctx,
  )
  // Also those that ended up inside the app's jar.
  await readLibraries(
    jars.dependencies.filter(({ isBuilt }) => !isBuilt),
    ctx,
  )
  return app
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
async function collect(tool: BuildTool, { module, copies }: BuildJob, built: ModuleJars): Promise<BuiltApp> {
  if (!isFile(built.jar)) {
    throw new BuildError(`${tool.name} finished, but ${module.id} has no jar at ${built.jar}.`, {
      remedy: `Check that nothing skips the jar, in the build or in ${tool.args.name}.`,
    })
  }
  rmSync(copies, { recursive: true, force: true })
  mkdirSync(copies, { recursive: true })
  const copy = ({ path, name }: NamedJar): NamedJar => {
    // Two Gradle projects can have the same coordinates.
    let file = join(copies, name)
    for (let number = 2; isFile(file); number++) file = join(copies, `${number}-${name}`)
    copyFileSync(path, file, constants.COPYFILE_FICLONE)
    return { path: file, name }
  }
  const dependencies = (await isSpringBootJar(built.jar)) ? [] : built.dependencies.filter(({ isShaded }) => !isShaded)
  return {
    jar: copy({ path: built.jar, name: jarName(module) }),
    dependencies: dependencies.map(({ isBuilt, path, name }) =>
      isBuilt ? { ...copy({ path, name }), layer: 'app' } : { path, name, layer: 'dependencies' },
    ),
  }
}
