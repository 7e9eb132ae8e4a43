import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  appArguments,
  appJar,
  appJarName,
  dependencyJars,
  JavaApp,
  javaOptions,
  mainClass,
  runtimeClasspath,
  useModulePath,
} from '@lading/archetypes'
import { appJarFacts, javaStarter, ownPackages } from '@lading/archetypes/kit'
import {
  APP_HOME,
  appTimestamp,
  baseDirectory,
  type Computation,
  cached,
  contentIfPresent,
  definePlugin,
  dynamic,
  file,
  from,
  homepage,
  inDependencies,
  license,
  mappings,
  NoConfig,
  name,
  noteIngredients,
  type Plugin,
  packageDescription,
  packageSummary,
  recognisedBy,
  type Setting,
  type SettingKey,
  type Settings,
  type Starter,
  type StarterHost,
  settingKey,
  target,
  taskKey,
  version,
} from 'lading/plugin'
import * as z from 'zod/mini'
import { followBuildTool } from './keys.ts'
import { launchChoices } from './launch-settings.ts'
import type { BuildTool, Launch, Module } from './tool.ts'
import type { BuiltApp } from './work.ts'

interface Model {
  readonly launch: Launch
  readonly modules: readonly Module[]
  /** The one that this project packages. */
  readonly module: Module
}

const LONGEST_SUMMARY = 80
/** Words that builds put in Gradle's options, and then replace in its scripts. */
const HOME_PLACEHOLDER = /\$\{?APP_HOME\}?|\b(MY_APP_HOME|__APP_HOME__|APP_HOME_PLACEHOLDER)\b/g
const follows = followBuildTool.in(NoConfig)
const work = (): Promise<typeof import('./work.ts')> => import('./work.ts')

/** The plugin of a build tool, such as `MavenPlugin`. All but the way to ask the tool is the same for each. */
export function defineBuildTool(
  tool: BuildTool,
  settings: Settings | ((packaged: Computation<Module>) => Settings) = [],
  requires: readonly Plugin[] = [],
): Plugin {
  const plugin = definePlugin({
    name: `${tool.name[0]?.toUpperCase()}${tool.name.slice(1)}Plugin`,
    description: `Takes the application's name, version, description, jar and dependencies from a build of ${tool.name}'s.`,
    requires: [JavaApp, ...requires],
    settings: buildToolSettings(tool, typeof settings === 'function' ? settings : () => settings),
  })
  const { rank, files } = tool.markers
  const recognise = async (directory: string, host: StarterHost): Promise<Starter | null> => {
    const found = files.map((name) => resolve(directory, name)).filter((path) => existsSync(path))
    if (found.length === 0) return null
    const { licenceHeader } = await import('./licence-header.ts')
    const kind = `${/^[aeiou]|^sbt/i.test(tool.name) ? 'an' : 'a'} ${tool.name} project`
    const plain = { ...javaStarter(kind, plugin.name), header: licenceHeader(directory, found) }
    return tool.adopt?.(directory, plain, host) ?? plain
  }
  return recognisedBy(plugin, { rank, recognise })
}

function buildToolSettings(tool: BuildTool, more: (packaged: Computation<Module>) => Settings): Settings {
  const prefix = tool.name.toLowerCase()
  // Pinned, so that all configurations share one record of the tool's answers.
  const model = settingKey<Model>(
    `${prefix}Model`,
    `What ${tool.name} says about its ${tool.noun}s, and the one that is packaged. For inspection.`,
    z.custom<Model>((value) => typeof value === 'object' && value !== null && 'module' in value),
    { hidden: true },
  ).in(NoConfig)
  const built = taskKey<BuiltApp>(
    `${prefix}Build`,
    `Has ${tool.name} build the jar and list its runtime classpath, unless nothing that it reads has changed.`,
    z.custom<BuiltApp>((value) => typeof value === 'object' && value !== null && 'jar' in value),
    { hidden: true },
  ).in(NoConfig)
  return [
    tool.module.set(null),
    tool.inputs.set([]),
    followBuildTool.set(false),
    model.set(describe(tool)),
    built.set(build(tool, model)),
    ...metadata(model),
    appJar.set(
      from({ built }, ({ built }) => {
        noteIngredients(built.jar.path, built.ingredients)
        return built.jar.path
      }),
    ),
    appJarName.set(from({ built }, ({ built }) => built.jar.name)),
    dependencyJars.append(
      // A module that is also a project, and that this one `dependsOn`, comes by that way.
      from({ built, inherited: inDependencies(runtimeClasspath) }, ({ built, inherited }) =>
        built.dependencies.filter(({ name }) => !inherited.some((jars) => jars[0]?.name === name)),
      ),
    ),
    mainClass.update(
      { model, facts: appJarFacts },
      (discovered, { model, facts }) => facts?.manifestMainClass ?? model.module.mainClass ?? discovered,
    ),
    ...startSettings(model, built),
    more(from({ model }, ({ model }) => model.module)),
  ]
}

/** How the build starts the app. */
function startSettings(model: SettingKey<Model>, built: Computation<BuiltApp>): Setting[] {
  const asBuilt = from({ built }, ({ built }) => built.start)
  const plain = from({}, (): BuiltApp['start'] => ({ options: [], arguments: [], files: [], warnings: [] }))
  // So that asking for the options of a build that gives none builds nothing.
  const start = dynamic({ model }, ({ model }) => (model.module.runs?.length ? asBuilt : plain), {
    branches: [asBuilt],
  })
  return [
    javaOptions.append(
      from({ model, start, follows }, ({ model, start, follows }) => [
        ...(model.module.javaOptions ?? []).map((option) =>
          follows ? option.replace(HOME_PLACEHOLDER, () => APP_HOME) : option,
        ),
        ...start.options,
      ]),
    ),
    // They are not for a class that the build file chooses instead.
    appArguments.append(
      from({ start, mainClass, model, facts: appJarFacts }, ({ start, mainClass, model, facts }) =>
        mainClass === (facts?.manifestMainClass ?? model.module.mainClass ?? mainClass) ? start.arguments : [],
      ),
    ),
    // In front, so that src/universal replaces them.
    mappings.update({ model, start, follows }, (others, { model: { module }, start, follows }) => [
      ...(follows && module.distribution ? [contentIfPresent(module.distribution)] : []),
      ...start.files.map(({ from, to }) => file(from, to)),
      ...others,
    ]),
    useModulePath.update({ model }, (wanted, { model }) => wanted && !model.module.ignoresModuleInfo),
    ownPackages.set(
      from({ appJar, built }, ({ appJar, built }) => (appJar === built.jar.path ? built.ownPackages : null)),
    ),
  ]
}

function describe(tool: BuildTool): Computation<Model> {
  const launch = from({ ...launchChoices(tool), inputs: tool.inputs.in(NoConfig) }, async (choices) =>
    (await work()).prepareLaunch(tool, choices),
  )
  const described = cached(
    from({ launch }, async ({ launch }, ctx) => ({
      launch,
      modules: await (await work()).describeModules(tool, launch, ctx),
    })),
    { inputs: ({ launch }) => launch.buildFiles },
  )
  return from(
    { described, baseDirectory, named: tool.module.in(NoConfig), follows },
    async ({ described, ...values }) => {
      const { chooseModule } = await import('./choose-module.ts')
      return {
        ...described,
        module: chooseModule(tool, described.modules, values.baseDirectory, values.named, values.follows),
      }
    },
  )
}

function build(tool: BuildTool, model: SettingKey<Model>): Computation<BuiltApp> {
  const copies = from({ baseDirectory, target: target.in(NoConfig) }, (values) =>
    resolve(values.baseDirectory, values.target, `${tool.name.toLowerCase()}-jars`),
  )
  return cached(
    from({ model, copies, follows, timestamp: appTimestamp.in(NoConfig) }, async ({ model, ...rest }, ctx) =>
      (await work()).buildModule(tool, { ...model, ...rest }, ctx),
    ),
    { inputs: ({ model }) => model.launch.buildFiles, outputs: ({ copies }) => [copies], outputKind: 'intermediate' },
  )
}

function metadata(model: SettingKey<Model>): Setting[] {
  return [
    name.set(from({ model }, ({ model }) => model.module.name)),
    version.update({ model }, (fallback, { model }) => model.module.version ?? fallback),
    packageSummary.update({ model }, (fallback, { model }) => summaryOf(model.module.description) ?? fallback),
    packageDescription.update({ model }, (fallback, { model }) => model.module.description ?? fallback),
    homepage.update({ model }, (fallback, { model }) => model.module.homepage ?? fallback),
    license.update({ model }, (fallback, { model }) => model.module.license ?? fallback),
  ]
}

/** The first sentence, cut at a word if it is too long for a package list. */
export function summaryOf(description: string | null): string | null {
  const [sentence = ''] = (description ?? '').split(/\.(?:\s+(?=\p{Lu})|\s*$)|\n\s*\n/u)
  const line = sentence.replace(/[\s\p{Cc}]+/gu, ' ').trim()
  if (line.length <= LONGEST_SUMMARY) return line || null
  return `${line.slice(0, LONGEST_SUMMARY - 2).replace(/,? \S*$|.$/u, '')}...`
}
