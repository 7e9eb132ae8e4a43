import { existsSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { isSpringBootJar, readManifest } from '@lading/archetypes/kit'
import { BuildError, type Context, isFile, openZip, walk } from 'lading/plugin'
import { warError } from './choose-module.ts'
import { textIfPresent } from './inputs.ts'
import type { BuildTool, Module, ModuleJars } from './tool.ts'

type Dependencies = ModuleJars['dependencies']

/** Of all that a run of the tool made, what is packaged. */
export interface Runnable {
  readonly jar: string
  /** Those that are not inside the jar. */
  readonly dependencies: Dependencies
  /** The packages of the module's own classes, if the tool says where those are. */
  readonly ownPackages: readonly string[] | null
  /** The class that the jar's manifest starts in the end. */
  readonly startClass: string | null
}

interface Archive {
  readonly path: string
  readonly files: ReadonlySet<string>
  readonly mainClass: string | null
  /** What Spring Boot's launcher starts, or null for another jar. */
  readonly bootClass: string | null
  readonly classPath: readonly string[]
}

/** They restart the app or start containers, and Spring Boot leaves them out of what it packages too. */
const DEVELOPMENT_TOOLS = /(^|[./])spring-boot-(devtools|docker-compose)-\d/

export async function findRunnable(
  tool: BuildTool,
  { module, follows }: { readonly module: Module; readonly follows: boolean },
  built: ModuleJars,
  ctx: Context,
): Promise<Runnable> {
  const ownClasses = classesIn(module.output?.classes ?? [])
  const ownPackages = module.output
    ? [...new Set(ownClasses.map((path) => path.split('/').slice(0, -1).join('.')))]
    : null
  const packaged = ({ path, bootClass, mainClass }: Archive, dependencies: Dependencies): Runnable => ({
    jar: path,
    dependencies,
    ownPackages,
    startClass: bootClass ?? mainClass,
  })
  if (module.kind === 'quarkus') {
    const runner = await readArchive(quarkusRunner(tool, module))
    return packaged(runner, legacyLibraries(runner))
  }
  if (!isFile(built.jar)) {
    throw new BuildError(`${tool.name} finished, but ${module.id} has no jar at ${built.jar}.`, {
      remedy: `Check that nothing skips the jar, in the build or in ${tool.args.name}.`,
    })
  }
  const boot = (archive: Archive): Runnable => {
    const tools = [...archive.files].find((path) => DEVELOPMENT_TOOLS.test(path))
    if (tools) {
      throw new BuildError(
        `The build puts Spring Boot's development tools, ${basename(tools)}, into ${basename(archive.path)}.`,
        {
          remedy: `Have Spring Boot's plugin leave them out, as it does by default, or choose the build's production profile in ${tool.args.name}.`,
        },
      )
    }
    return packaged(archive, [])
  }
  const usual = await readArchive(built.jar)
  if (usual.bootClass !== null) return follows ? boot(usual) : packaged(usual, [])

  const dependencies = built.dependencies.filter(({ name }) => !DEVELOPMENT_TOOLS.test(name))
  const unshaded = dependencies.filter(({ isShaded }) => !isShaded)
  const others: (Archive & { merged: readonly string[] })[] = []
  for (const { path, merged = [] } of built.others ?? []) others.push({ ...(await readArchive(path)), merged })
  const executable = others.find(({ bootClass }) => bootClass !== null)
  if (executable && (follows || module.kind === 'war')) return boot(executable)
  if (module.kind === 'war' && (built.jar.endsWith('.war') || (follows && module.mainClass === null)))
    throw warError(tool, module)

  // JavaFX refuses to start from a merged jar, and what is merged already needs no other.
  const mayMerge =
    unshaded.length === dependencies.length && !dependencies.some(({ name }) => name.startsWith('org.openjfx.'))
  const fat = others.filter(
    ({ path, files, mainClass }) =>
      mayMerge &&
      mainClass !== null &&
      statSync(path).size > statSync(usual.path).size &&
      (ownClasses.length === 0 || ownClasses.some((own) => files.has(own)) || mainClass === module.mainClass),
  )
  const chosen = executable ?? fat.find(({ mainClass }) => mainClass === module.mainClass) ?? fat[0]
  if (!follows) {
    if (chosen) {
      ctx.log.warn(
        `The build makes ${basename(chosen.path)} to be run, and the package holds the plain jar instead, without what ` +
          'that one merges or says in its manifest. Add followBuildTool.set(true), as edition 2 does.',
      )
    }
    return packaged(usual, unshaded)
  }
  if (!chosen) {
    const classes = [...usual.files].filter((path) => path.endsWith('.class'))
    const holdsOthers = module.output !== undefined && classes.length > ownClasses.length
    return packaged(usual, holdsOthers ? await outside(usual, unshaded) : unshaded)
  }
  const rivals = fat.filter(({ mainClass }) => mainClass !== chosen.mainClass).map(({ path }) => basename(path))
  if (rivals.length > 0) {
    ctx.log.warn(
      `${basename(chosen.path)} is packaged, and not ${rivals.join(' or ')}. To start another class, set mainClass.`,
    )
  }
  return packaged(
    chosen,
    await outside(
      chosen,
      dependencies.filter(({ path }) => !chosen.merged.includes(path)),
    ),
  )
}

/** Quarkus notes what it made, which its own settings can rename, move, or turn into one jar. */
function quarkusRunner(tool: BuildTool, module: Module): string {
  const directory = module.output?.directory ?? module.directory
  const noted = /^path=(.+\.jar)\r?$/m.exec(textIfPresent(join(directory, 'quarkus-artifact.properties')))?.[1]
  const runner = [noted?.replace(/\\(.)/g, '$1'), 'quarkus-app/quarkus-run.jar']
    .flatMap((path) => (path === undefined ? [] : resolve(directory, path)))
    .find(isFile)
  if (runner !== undefined) return runner
  throw new BuildError(
    `${module.id} is a Quarkus app, and ${tool.name} made no quarkus-app or runner jar in ${directory}.`,
    {
      remedy:
        "Bind the goal build of Quarkus's plugin, or give the module the packaging quarkus. A native executable is not packaged.",
    },
  )
}

/** Quarkus's `legacy-jar` names its libraries in the manifest. */
function legacyLibraries({ path, classPath, files }: Archive): Dependencies {
  if (![...files].some((file) => file.endsWith('.class'))) return []
  return classPath.map((entry) => ({ path: join(dirname(path), entry), name: basename(entry), isBuilt: true }))
}

/** The dependencies of which the jar lacks anything. */
async function outside(jar: Archive, dependencies: Dependencies): Promise<Dependencies> {
  const left: Dependencies[number][] = []
  for (const dependency of dependencies) {
    const files = await filesOf(dependency.path)
    const lacks = [...files].some(
      (path) => !/^META-INF\/(?!resources\/)|module-info\.class$/.test(path) && !jar.files.has(path),
    )
    if (lacks) left.push(dependency)
  }
  return left
}

async function readArchive(path: string): Promise<Archive> {
  const header = await readManifest(path)
  return {
    path,
    files: await filesOf(path),
    mainClass: header('Main-Class'),
    bootClass: (await isSpringBootJar(path)) ? header('Start-Class') : null,
    classPath: header('Class-Path')?.split(/ +/) ?? [],
  }
}

async function filesOf(jar: string): Promise<Set<string>> {
  const zip = await openZip(jar)
  zip.close()
  return new Set(zip.members.filter(({ isDirectory }) => !isDirectory).map(({ name }) => name))
}

function classesIn(folders: readonly string[]): string[] {
  const classes: string[] = []
  for (const folder of folders.filter((each) => existsSync(each))) {
    walk(folder, ({ relative, dirent }) => {
      if (relative.endsWith('.class')) classes.push(relative)
      return dirent.isDirectory()
    })
  }
  return classes
}
