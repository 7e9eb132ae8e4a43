import { existsSync, realpathSync } from 'node:fs'
import { basename, join } from 'node:path'
import { APP_HOME, type Context, isFile } from 'lading/plugin'
import {
  type BuildRequest,
  below,
  conventionalSources,
  type Description,
  jarName,
  type Launch,
  type Module,
  type ModuleJars,
} from '../build-tool/public.ts'
import { ask, type SbtProject } from './ask.ts'

export { survey } from './survey.ts'

export interface SbtModule extends Module {
  readonly ref: string
  /** Null unless it is a Play app. */
  readonly play: {
    /** The folders whose files are on the classpath from `conf`, rather than in the jar. */
    readonly configuration: readonly string[]
    /** Those of their files that stay in the jar. */
    readonly keptInJar: readonly string[]
  } | null
}

/** An item of a classpath. An unmanaged jar has no module. */
export interface SbtJar {
  readonly path: string
  readonly module: { readonly group: string; readonly name: string; readonly version: string } | null
  readonly artifact: { readonly name: string; readonly classifier: string | null } | null
}

const SOURCE_FOLDERS = [
  'compile/unmanagedSourceDirectories',
  'compile/unmanagedResourceDirectories',
  'compile/unmanagedBase',
  'web-assets/unmanagedSourceDirectories',
  'web-assets/unmanagedResourceDirectories',
]
const METADATA = ['name', 'moduleName', 'organization', 'version', 'description', 'homepage', 'licenses', 'target']
const PLAY_KEYS = ['playExternalizeResources', 'externalizeResourcesExcludes']
const PLAY_SERVER = 'play.core.server.ProdServerStart'

export async function describe(launch: Launch, ctx: Context): Promise<Description> {
  const questions = [
    ...[...[...METADATA, ...PLAY_KEYS].map((label) => `*/${label}`), ...SOURCE_FOLDERS].map((key) => ({ key })),
    { key: 'compile/mainClass', ifSet: 'mainClass' },
  ]
  const projects = await ask(launch, { questions, purpose: 'read the build' }, ctx)
  const modules = projects.map((project) => moduleOf(project, projects))
  return { modules, reads: modules.map(({ directory }) => below(directory, '*.sbt')) }
}

export function hasPlugin({ plugins }: SbtProject, name: string): boolean {
  return plugins.some((plugin) => plugin.endsWith(`.${name}`))
}

function moduleOf(project: SbtProject, all: readonly SbtProject[]): SbtModule {
  const { values, ref, id } = project
  const text = (key: string): string | null => (values[key] as string | null | undefined)?.trim() || null
  const list = (key: string): string[] => (values[key] as string[] | undefined) ?? []
  const directory = existsSync(project.directory) ? realpathSync(project.directory) : project.directory
  const name = text('*/name') ?? id
  const isPlay = hasPlugin(project, 'PlayService')
  const licences = (values['*/licenses'] as [name: string][] | undefined) ?? []
  const mainClass = text('compile/mainClass') ?? (isPlay ? PLAY_SERVER : null)
  return {
    ref,
    id,
    aliases: [id, name],
    directory,
    group: text('*/organization'),
    artifact: text('*/moduleName') ?? id,
    name,
    version: text('*/version'),
    description: text('*/description') === name ? null : text('*/description'),
    homepage: text('*/homepage'),
    license: licences.map(([licence]) => licence).join(' OR ') || null,
    mainClass,
    // Play would write RUNNING_PID into a folder of root's, and refuse to start again after a crash.
    javaOptions: isPlay ? [`-Duser.dir=${APP_HOME}`, '-Dpidfile.path=/dev/null'] : [],
    // Only a run tells its name.
    jar: text('*/target'),
    isApplication: mainClass !== null || hasPlugin(project, 'JavaAppPackaging'),
    needs: all.filter((other) => project.needs.includes(other.ref)).map((other) => other.id),
    sources: [...conventionalSources(directory), ...SOURCE_FOLDERS.flatMap(list), below(directory, '*.{scala,java}')],
    distribution: isPlay ? join(directory, 'dist') : undefined,
    play: isPlay
      ? {
          configuration: values['*/playExternalizeResources'] ? list('compile/unmanagedResourceDirectories') : [],
          keptInJar: list('*/externalizeResourcesExcludes'),
        }
      : null,
  }
}

export async function build({ launch, modules, wanted, timestamp }: BuildRequest, ctx: Context): Promise<ModuleJars[]> {
  const ownJar = ({ play }: SbtModule): string =>
    play?.configuration.length ? 'compile/playJarSansExternalized' : 'compile/packageBin'
  const questions = (wanted as SbtModule[]).flatMap((module) =>
    [ownJar(module), 'runtime/dependencyClasspathAsJars', ...(module.play ? ['*/playPackageAssets'] : [])].map(
      (key) => ({
        project: module.ref,
        key,
      }),
    ),
  )
  const purpose = `build ${wanted.map(({ id }) => id).join(' and ')}`
  const projects = await ask(launch, { questions, purpose, timestamp }, ctx)
  return (wanted as SbtModule[]).map((module) => {
    const { values } = projects.find(({ ref }) => ref === module.ref) as SbtProject
    const assets = values['*/playPackageAssets'] as string | undefined
    const dependencies = (values['runtime/dependencyClasspathAsJars'] as SbtJar[])
      // The runtime classpath starts with the project's whole jar, of which Play packages a part.
      .filter((item) => !isOf(module, item) && isPackageable(item, ctx))
      .map((item) => ({
        path: item.path,
        name: nameOf(item),
        isBuilt: modules.some((other) => isOf(other, item)),
      }))
    if (assets) dependencies.push({ path: assets, name: jarName({ ...module, classifier: 'assets' }), isBuilt: true })
    return {
      jar: values[ownJar(module)] as string,
      classifier: module.play?.configuration.length ? 'sans-externalized' : undefined,
      dependencies,
    }
  })
}

function isOf({ group, artifact }: Module, { module }: SbtJar): boolean {
  return group === module?.group && artifact === module.name
}

function isPackageable({ path }: SbtJar, ctx: Context): boolean {
  if (!isFile(path) && existsSync(path)) {
    ctx.log.warn(`The directory ${path} is on sbt's runtime classpath, and is not packaged. Add it to mappings.`)
  }
  return isFile(path)
}

/** As sbt-native-packager names it: what an artifact's name has beyond its module's comes before the version. */
export function nameOf({ path, module, artifact }: SbtJar): string {
  if (module === null || artifact === null) return basename(path)
  const name = [module.name, artifact.name.replaceAll(module.name, '')].filter(Boolean).join('-')
  return jarName({ ...module, artifact: name, classifier: artifact.classifier ?? undefined })
}
