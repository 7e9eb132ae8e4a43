import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { STANDARD_FORMATS, UniversalPlugin } from '@lading/plugins'
import {
  APP_HOME,
  baseDirectory,
  type Computation,
  definePlugin,
  dynamic,
  from,
  hostRuntime,
  launchCommand,
  type Mapping,
  makeBashScripts,
  makeBatScripts,
  mappings,
  type Plugin,
  packageArchitecture,
  packageNeeds,
  packageSystem,
  protectSecrets,
  provenanceOf,
  recognisedBy,
  remap,
  runtimeRequirement,
  StartScriptsPlugin,
  secretFiles,
  startFailures,
  Universal,
  validatePackageValidators,
} from 'lading/plugin'
import { BUNDLED_NODE, bundledNode, licenceBesideNode, nodeLibraries, warnOfMissingLicence } from './bundled-node.ts'
import { entryPointSettings, entryPoints } from './entry-points.ts'
import {
  APP_FOLDER,
  nodeAppDirectory,
  nodeAppFiles,
  nodeBinary,
  nodeDependencyFiles,
  nodeEnvironment,
  nodeLicense,
  nodeOnPath,
  nodeOptionalNativeCode,
  nodeOptions,
  nodePrunesNativeCode,
  nodeTargetSystem,
  packageJson,
} from './keys.ts'
import { MANIFEST } from './manifest.ts'
import { metadataSettings } from './metadata.ts'
import { nativeArchitecture, refuseForeignCode, withoutForeignCode } from './native-code.ts'
import { warnOfNpmHabits } from './npm-habits.ts'
import { requireExportedFiles, requireScripts } from './required-files.ts'
import { holdsVariable, VARIABLE } from './shell-words.ts'
import { warnOfStrayCode } from './source-folders.ts'
import { sourceTreeSettings } from './source-tree.ts'
import { NODE_START_FAILURES } from './start-failures.ts'
import { warnOfStartLeftovers } from './start-leftovers.ts'
import { batScripts, shScripts } from './start-scripts.ts'

const noScripts = from({}, (): string[] => [])
const everyScript = from({ entryPoints }, (values) => values.entryPoints.map(({ script }) => script))
const everyFile = from({ entryPoints }, (values) =>
  values.entryPoints.flatMap(({ script, needs }) => [script, ...needs]),
)

/** Looked for only where one could be left out, since a build with its own start scripts need not name any. */
function whereScreened(paths: Computation<string[]>): Computation<string[]> {
  return dynamic(
    { protectSecrets, secretFiles },
    (values) => (values.protectSecrets || values.secretFiles.some((rule) => 'drop' in rule) ? paths : noScripts),
    { branches: [paths] },
  )
}

const startedScripts = whereScreened(everyScript)
const startedFiles = whereScreened(everyFile)

function inAppFolder(own: Mapping): Mapping {
  return remap(own, { to: `${APP_FOLDER}/${own.to}`, layer: own.layer ?? 'app' })
}

/** A file that the app starts from was meant to ship, whatever it holds. */
function markStarted(files: readonly Mapping[], started: readonly string[]): Mapping[] {
  const paths = new Set(started.map((path) => `${APP_FOLDER}/${path}`))
  return files.map((file) => {
    const provenance = paths.has(file.to) && provenanceOf.get(file)
    if (!provenance) return file
    const marked = { ...file }
    provenanceOf.set(marked, { ...provenance, isSwept: false, isStarted: true })
    return marked
  })
}

const keepAll = from({}, () => (files: readonly Mapping[]) => files)
const prune = dynamic(
  { nodePrunesNativeCode },
  (values) => (values.nodePrunesNativeCode ? withoutForeignCode : keepAll),
  {
    branches: [withoutForeignCode],
  },
)

/** An image's variables are defaults by nature, so `PORT=${PORT:-3000}` needs no shell there. */
function presetVariables(environment: Readonly<Record<string, string>>): Record<string, string> {
  const preset = Object.entries(environment).flatMap(([name, value]) => {
    const [[whole, variable, fallback] = []] = value.matchAll(VARIABLE)
    if (whole !== value || variable !== name) return [[name, value]]
    return fallback === undefined ? [] : [[name, fallback]]
  })
  return Object.fromEntries(preset)
}

const imageNeeds = from({ nodeEnvironment, nodeBinary, nodeOnPath }, (values) => {
  const fixed = Object.entries(presetVariables(values.nodeEnvironment)).filter(([, value]) => !holdsVariable(value))
  const folder = BUNDLED_NODE.posix.replace(/\/node$/, '')
  const path = values.nodeBinary !== null && values.nodeOnPath ? [`${APP_HOME}/${folder}`] : []
  return [{ environment: Object.fromEntries(fixed), path }]
})

const plugin = definePlugin({
  name: 'NodeApp',
  description: 'A Node application: its files and production dependencies in app, and start scripts in bin.',
  requires: [UniversalPlugin, StartScriptsPlugin, ...STANDARD_FORMATS],
  settings: [
    nodeAppDirectory.set(baseDirectory),
    nodeOptions.set([]),
    nodeBinary.set(null),
    nodeLicense.set(licenceBesideNode),
    nodeOnPath.set(true),
    nodeTargetSystem.set(packageSystem),
    nodePrunesNativeCode.set(false),
    nodeOptionalNativeCode.set([]),
    metadataSettings,
    sourceTreeSettings,
    entryPointSettings,

    // In front, so that a file in src/universal replaces one of these.
    mappings.update({ nodeAppFiles, nodeDependencyFiles, bundledNode, startedFiles, prune }, (others, values) => [
      ...(values.bundledNode?.mappings ?? []),
      ...values.prune(
        markStarted([...values.nodeDependencyFiles, ...values.nodeAppFiles.map(inAppFolder)], values.startedFiles),
      ),
      ...others,
    ]),

    makeBashScripts.set(shScripts),
    makeBatScripts.set(batScripts),
    // Not a `set`, so that one of the build's own can be told from this.
    packageArchitecture.update({ nativeArchitecture }, (_, values) => values.nativeArchitecture),
    // Docs and Src hold no app, and must not have it built for these.
    validatePackageValidators
      .in(Universal)
      .append(
        refuseForeignCode,
        requireExportedFiles,
        requireScripts(startedScripts),
        warnOfStrayCode,
        warnOfMissingLicence,
        warnOfNpmHabits,
        warnOfStartLeftovers,
      ),
    runtimeRequirement.set(
      from({ packageJson, nodeBinary }, async ({ packageJson: { engines }, nodeBinary }) => {
        if (nodeBinary !== null) return null
        const version = engines?.node ? (await import('./engines.ts')).oldestMajor(engines.node) : 0
        return { runtime: 'node' as const, version }
      }),
    ),
    hostRuntime.update({ packageJson }, (runtime, { packageJson: { engines } }) =>
      runtime?.name === 'node' && engines?.node ? { ...runtime, versionRange: engines.node } : runtime,
    ),
    startFailures.append(NODE_START_FAILURES),
    packageNeeds.append(imageNeeds, nodeLibraries),
    launchCommand.set(
      from({ entryPoints, bundledNode }, ({ entryPoints: [main], bundledNode }) => {
        const command = [
          bundledNode ? `${APP_HOME}/${bundledNode.path}` : 'node',
          ...main.options,
          `${APP_HOME}/${APP_FOLDER}/${main.script}`,
          ...main.args,
        ]
        // Only a shell can look a variable up.
        const needsShell = [...command, ...Object.values(presetVariables(main.environment))].some(holdsVariable)
        return needsShell ? [`${APP_HOME}/bin/${main.name}`] : command
      }),
    ),
  ],
})

export const NodeApp: Plugin = recognisedBy(plugin, {
  rank: 50,
  recognise: async (directory) =>
    existsSync(join(directory, MANIFEST)) ? (await import('./starter.ts')).nodeStarter(directory) : null,
})
