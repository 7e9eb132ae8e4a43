import { existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import {
  AskedTask,
  type BinaryPlatform,
  BuildError,
  type Computation,
  cached,
  configuration,
  contentOf,
  definePlugin,
  dynamic,
  file,
  from,
  type MappingInput,
  mappings,
  packageArchitecture,
  packageSystem,
  Universal,
  validatePackageValidators,
  validator,
} from 'lading/plugin'
import { jdkTool, runJdkTool } from '../jdk.ts'
import { bundledJvmLocation } from '../keys.ts'
import { JavaApp } from '../plugin.ts'
import { jlinkDirectory, workPath } from './directory.ts'
import { neededModules } from './jdeps.ts'
import { jlinkBuildImage, jlinkIgnoreMissingDependency, jlinkModulePath, jlinkModules, jlinkOptions } from './keys.ts'
import { mapsRuntime } from './options.ts'
import { platformOfRuntime } from './platform.ts'

interface Recipe {
  readonly jlinkDirectory: string
  readonly modules: readonly string[]
  readonly options: readonly string[]
  readonly modulePath: readonly string[]
}

const imagePath = ({ jlinkDirectory, modules, options, modulePath }: Recipe): string =>
  workPath(jlinkDirectory, 'runtime', [modules, options, modulePath])

const imageTask = cached(
  from(
    {
      jlink: jdkTool('jlink'),
      jlinkDirectory,
      modules: jlinkModules,
      options: jlinkOptions,
      modulePath: jlinkModulePath,
    },
    async (values, ctx) => {
      const { modules, modulePath, jlink } = values
      await ctx.reads(...modulePath)
      const image = imagePath(values)
      const args = [
        ['--add-modules', (modules.length > 0 ? modules : ['java.base']).join(',')],
        modulePath.length > 0 ? ['--module-path', modulePath.map(moduleDirectory).join(delimiter)] : [],
        [...values.options, '--output', image],
      ]
      rmSync(image, { recursive: true, force: true })
      const { exitCode, stdout, stderr } = await runJdkTool(jlink, args.flat(), ctx, { allowFailure: true })
      if (exitCode === 0) return image
      throw new BuildError('jlink could not make the runtime.', {
        output: stdout + stderr,
        remedy: remedyFor(stdout + stderr, jlink.majorVersion),
      })
    },
  ),
  { outputs: (values) => [imagePath(values)], outputKind: 'intermediate' },
)

/** jlink passes over a path that holds no modules, and would quietly link this machine's own. */
function moduleDirectory(path: string): string {
  if (existsSync(join(path, 'jmods'))) return join(path, 'jmods')
  const holdsModules = (): boolean =>
    !statSync(path).isDirectory() ||
    readdirSync(path).some(
      (name) => /\.(jmod|jar)$|^module-info\.class$/.test(name) || existsSync(join(path, name, 'module-info.class')),
    )
  if (existsSync(path) && holdsModules()) return path
  throw new BuildError(`${path} ${existsSync(path) ? 'holds no modules' : 'does not exist'}.`, {
    key: jlinkModulePath,
    remedy: 'Name the jmods directory of an unpacked JDK, or another that holds .jmod files or modular jars.',
  })
}

function remedyFor(output: string, majorVersion: number): string {
  if (/Module \S+ not found/.test(output))
    return 'Correct its name in jlinkModules, or add the directory that has it to jlinkModulePath.'
  if (/does not match target|Unsupported major\.minor/.test(output))
    return `The modules in jlinkModulePath must be those of Java ${majorVersion}, as jlink is.`
  return 'Check jlinkOptions against `jlink --help`, and that the JDK has its jmods: some systems package them apart.'
}

const runtimeMappings = from(
  { image: jlinkBuildImage, location: bundledJvmLocation },
  ({ image, location }): MappingInput[] => {
    // A Windows disk has no executable bits to keep.
    const programs = readdirSync(join(image, 'bin'), { withFileTypes: true }).filter((child) => child.isFile())
    const executables = [...programs.map(({ name }) => `bin/${name}`), 'lib/jspawnhelper', 'lib/jexec']
    return [
      contentOf(image, location ?? '', { layer: 'runtime' }),
      ...executables
        .filter((path) => existsSync(join(image, path)))
        .map((path) => file(join(image, path), `${location}/${path}`, { layer: 'runtime', mode: 0o755 })),
    ]
  },
)

const noMappings = from({}, (): MappingInput[] => [])

const runtimePlatform = from({ image: jlinkBuildImage }, ({ image }) => platformOfRuntime(image))

/** A configuration whose `bundledJvmLocation` is null has no runtime, and jlink does not run for it. */
function whenBundled<T>(bundled: Computation<T>, otherwise: Computation<T>): Computation<T> {
  return dynamic({ bundledJvmLocation }, (values) => (values.bundledJvmLocation === null ? otherwise : bundled), {
    branches: [bundled],
  })
}

const requireSystem = validator(
  {
    platform: whenBundled<BinaryPlatform | null>(
      runtimePlatform,
      from({}, () => null),
    ),
    system: packageSystem,
    configuration,
  },
  ({ platform, system, configuration }) => {
    if (platform === null || system === null || platform.system === system) return []
    const remedy = `Point jlinkModulePath.in(${configuration}) at the jmods of a JDK for ${system}, or leave the runtime out with bundledJvmLocation.in(${configuration}).set(null).`
    return [{ message: `The bundled runtime is for ${platform.system}, and this package for ${system}.`, remedy }]
  },
)

export const JlinkPlugin = definePlugin({
  name: 'Jlink',
  description: 'Bundles a Java runtime that has only the modules that the application needs.',
  requires: [JavaApp],
  settings: [
    bundledJvmLocation.set('jre'),
    jlinkModules.set(neededModules),
    jlinkOptions.set(['--no-header-files', '--no-man-pages']),
    jlinkIgnoreMissingDependency.set([]),
    jlinkModulePath.set([]),
    jlinkBuildImage.set(imageTask),
    mapsRuntime.set(true),
    mapsRuntime.in(jlinkModules).set(false),
    mappings.append(
      dynamic(
        { bundledJvmLocation, isWanted: mapsRuntime.in(AskedTask) },
        (values) => (values.bundledJvmLocation !== null && values.isWanted ? runtimeMappings : noMappings),
        { branches: [runtimeMappings] },
      ),
    ),
    packageArchitecture.set(
      whenBundled(
        from({ runtimePlatform }, (values) => values.runtimePlatform.processor),
        packageArchitecture.previous,
      ),
    ),
    validatePackageValidators.in(Universal).append(requireSystem),
  ],
})
