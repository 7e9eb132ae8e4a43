import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { type Context, isFile, isWithin } from 'lading/plugin'
import {
  type BuildRequest,
  below,
  conventionalSources,
  type Description,
  jarName,
  type Launch,
  type Module,
  type ModuleJars,
  type Run,
  runTool,
} from '../build-tool/public.ts'
import { GRADLE } from './keys.ts'
import initScript from './lading.init.gradle?raw'
import { wholeBuild } from './survey.ts'

export { survey } from './survey.ts'

// What lading.init.gradle writes.

interface GradleBuild {
  readonly projects: readonly GradleProject[]
  readonly includedBuilds: readonly string[]
}

interface GradleProject {
  readonly path: string
  readonly directory: string
  readonly buildFile: string
  readonly buildDirectory: string
  readonly group: string
  readonly name: string
  readonly applicationName: string
  readonly version: string
  readonly description: string | null
  readonly isApplication: boolean
  readonly needs: readonly string[]
  readonly java: {
    readonly jar: string
    readonly mainClass: string | null
    readonly options: readonly string[]
    readonly kind: 'war' | 'quarkus' | null
    readonly run: GradleRun | null
    readonly namesMainModule: boolean | null
    readonly hasDistribution: boolean
    readonly classes: readonly string[]
    readonly sources: readonly string[]
  } | null
}

interface GradleRun {
  readonly task: string
  readonly options: readonly string[]
  readonly arguments: readonly string[]
  readonly variables: readonly string[]
}

export interface GradleArtifact {
  readonly path: string
  readonly isBuilt: boolean
  /** Null for a plain file. */
  readonly module: { readonly group: string; readonly name: string; readonly version: string } | null
}

interface GradleJars {
  readonly path: string
  readonly jar: string
  readonly classpath: readonly GradleArtifact[]
  readonly fat: { readonly path: string; readonly isShadow: boolean } | null
  readonly distributed: readonly string[]
  readonly involved: readonly string[]
}

/** Lading's tasks look at other projects as they run, which these modes forbid. As properties, old versions ignore them. */
const PLAIN_MODE = [
  'configuration-cache',
  'unsafe.configuration-cache',
  'isolated-projects',
  'unsafe.isolated-projects',
  'configureondemand',
]

export async function describe(launch: Launch, ctx: Context): Promise<Description> {
  const [build] = await ask<GradleBuild>(launch, [':ladingDescribe'], 'read the build', ctx)
  const { projects, includedBuilds } = build as GradleBuild
  const reads = [...projects.map(({ buildFile }) => buildFile), ...includedBuilds.flatMap(wholeBuild)]
  return { modules: projects.map((project) => moduleOf(project, reads)), reads }
}

export async function build({ launch, wanted, follows = false }: BuildRequest, ctx: Context): Promise<ModuleJars[]> {
  const ids = wanted.map(({ id }) => id)
  const tasks = ids.map((id) => `${id === ':' ? '' : id}:ladingJars`)
  const answers = await ask<GradleJars>(
    launch,
    [`-Plading.follows=${follows}`, ...tasks],
    `build ${wanted.map(({ name }) => name).join(' and ')}`,
    ctx,
  )
  return wanted.map(({ id, distribution, output }) => {
    const { jar, classpath, involved, fat, distributed } = answers.find(({ path }) => path === id) as GradleJars
    const jars = classpath.filter((artifact) => isJar(artifact, ctx))
    const paths = jars.map(({ path }) => path)
    const places = [
      jar,
      ...paths,
      distribution,
      ...['scripts', 'libs'].map((name) => output && join(output.directory, name)),
    ]
    return {
      jar,
      involved,
      // What Shadow leaves out or renames, `java -jar` does without too.
      others: fat && isFile(fat.path) ? [{ path: fat.path, merged: fat.isShadow ? paths : [] }] : [],
      unplaced: distributed.filter((file) => !places.some((place) => place && isWithin(file, place))),
      dependencies: jars.map((each) => ({ path: each.path, name: nameOf(each), isBuilt: each.isBuilt })),
    }
  })
}

/** Gradle does not tell an artifact's classifier on every version, but its file name does. */
export function nameOf({ path, module }: GradleArtifact): string {
  const file = basename(path)
  if (module === null) return file
  const version = versionOf(module.version)
  const start = `${[module.name, version].filter(Boolean).join('-')}-`
  const classifier = file.startsWith(start) ? file.slice(start.length, -'.jar'.length) : undefined
  return jarName({ group: module.group, artifact: module.name, version, classifier })
}

async function ask<Answer>(launch: Launch, tasks: readonly string[], purpose: string, ctx: Context): Promise<Answer[]> {
  const script = join(ctx.scratchDirectory, 'lading.init.gradle')
  const answers = join(ctx.scratchDirectory, 'answers')
  writeFileSync(script, initScript)
  mkdirSync(answers)
  const modes = PLAIN_MODE.map((mode) => `-Dorg.gradle.${mode}=false`)
  const args = [
    '--quiet',
    '--console=plain',
    '--init-script',
    script,
    `-Plading.answers=${answers}`,
    ...modes,
    // A build that fails on any deprecation must not do so for what a later Gradle thinks of Lading's script.
    '-Dorg.gradle.warning.mode=none',
    ...tasks,
  ]
  await runTool(GRADLE, launch, { args, purpose }, ctx)
  return readdirSync(answers).map((name) => JSON.parse(readFileSync(join(answers, name), 'utf8')))
}

function moduleOf(project: GradleProject, buildFiles: readonly string[]): Module {
  const { directory, buildDirectory, java } = project
  const declared = (java?.sources ?? [])
    .filter((folder) => !isWithin(folder, buildDirectory))
    .map((folder) => (isWithin(buildDirectory, folder) ? below(folder, '**') : folder))
  const generated = [buildDirectory, join(directory, 'target'), join(directory, '.gradle'), join(directory, '.git')]
  return {
    id: project.path,
    aliases: project.path === ':' ? [project.name] : [project.path.slice(1), project.name],
    directory,
    group: project.group || null,
    artifact: project.name,
    name: project.applicationName,
    version: versionOf(project.version),
    description: project.description?.trim() || null,
    homepage: null,
    license: null,
    mainClass: java?.mainClass ?? null,
    javaOptions: java?.options.filter((option) => option.trim() !== '') ?? [],
    jar: java?.jar ?? null,
    isApplication: project.isApplication || Boolean(java?.mainClass),
    kind: java?.kind ?? undefined,
    runs: java?.run ? [runOf(java.run, java.options)] : [],
    distribution: java?.hasDistribution ? join(directory, 'src', 'dist') : undefined,
    ignoresModuleInfo: java?.namesMainModule === false,
    output: { directory: buildDirectory, classes: java?.classes ?? [] },
    needs: project.needs.filter((path) => path !== project.path),
    sources: [
      ...conventionalSources(directory),
      ...declared,
      ...buildFiles,
      // The usual home of jars that a script takes with fileTree().
      below(directory, '{lib,libs}/*.jar'),
      ...generated.map((folder) => `!${below(folder, '**')}`),
    ],
  }
}

/** The task has the application's default options too, which are taken anyway. */
function runOf({ task, options, arguments: words, variables }: GradleRun, defaults: readonly string[]): Run {
  const remedy = "Set them where the app runs, as in a service's settings or dockerEnvVars."
  return {
    source: `the task ${task}`,
    mainClass: null,
    options: options.filter((option) => !defaults.includes(option)),
    arguments: words,
    leftOut: variables.length > 0 ? [{ message: `the environment variables ${variables.join(', ')}`, remedy }] : [],
  }
}

function versionOf(version: string): string | null {
  return version === 'unspecified' || version.trim() === '' ? null : version.trim()
}

function isJar({ path }: GradleArtifact, ctx: Context): boolean {
  if (isFile(path)) return path.endsWith('.jar')
  if (existsSync(path)) {
    ctx.log.warn(`The directory ${path} is on Gradle's runtime classpath, and is not packaged. Add it to mappings.`)
  }
  return false
}
