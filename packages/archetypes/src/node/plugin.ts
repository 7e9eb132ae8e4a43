import { STANDARD_FORMATS, UniversalPlugin } from '@lading/plugins'
import {
  APP_HOME,
  baseDirectory,
  definePlugin,
  dynamic,
  from,
  launchCommand,
  type Mapping,
  makeBashScripts,
  makeBatScripts,
  mappings,
  type Plugin,
  packageArchitecture,
  packageSystem,
  protectSecrets,
  provenanceOf,
  recognisedBy,
  remap,
  runtimeRequirement,
  StartScriptsPlugin,
  startFailures,
  Universal,
  validatePackageValidators,
} from 'lading/plugin'
import { bundledNode } from './bundled-node.ts'
import { entryPointSettings, entryPoints } from './entry-points.ts'
import {
  APP_FOLDER,
  nodeAppDirectory,
  nodeAppFiles,
  nodeBinary,
  nodeBuild,
  nodeBuildCommand,
  nodeDependencyFiles,
  nodeOptions,
  nodeTargetSystem,
  packageJson,
} from './keys.ts'
import { metadataSettings } from './metadata.ts'
import { nativeArchitecture, warnOfForeignCode } from './native-code.ts'
import { warnOfStrayCode } from './source-folders.ts'
import { builtTree, runBuildCommand } from './source-tree.ts'
import { NODE_START_FAILURES } from './start-failures.ts'
import { batScripts, shScripts } from './start-scripts.ts'
import { nodeStarter } from './starter.ts'

const noScripts = from({}, (): string[] => [])
const everyScript = from({ entryPoints }, (values) => values.entryPoints.map(({ script }) => script))
/** Looked for only where one could be left out, since a build with its own start scripts need not name any. */
const startedScripts = dynamic({ protectSecrets }, (values) => (values.protectSecrets ? everyScript : noScripts), {
  branches: [everyScript],
})

/** A script that the app starts from was meant to ship, whatever it holds. */
function inAppFolder(own: Mapping, started: readonly string[]): Mapping {
  const placed = remap(own, { to: `${APP_FOLDER}/${own.to}`, layer: own.layer ?? 'app' })
  const provenance = provenanceOf.get(own)
  if (provenance && started.includes(own.to)) provenanceOf.set(placed, { ...provenance, isSwept: false })
  return placed
}

const plugin = definePlugin({
  name: 'NodeApp',
  description: 'A Node application: its published files and production dependencies in app, and start scripts in bin.',
  requires: [UniversalPlugin, StartScriptsPlugin, ...STANDARD_FORMATS],
  settings: [
    nodeAppDirectory.set(baseDirectory),
    nodeBuildCommand.set([]),
    nodeOptions.set([]),
    nodeBinary.set(null),
    nodeTargetSystem.set(packageSystem),
    metadataSettings,
    entryPointSettings,

    nodeBuild.set(runBuildCommand),
    nodeAppFiles.set(
      from({ tree: builtTree }, async ({ tree }, ctx) =>
        (await import('./published-files.ts')).publishedFiles(tree.directory, tree.outputs, ctx),
      ),
    ),
    nodeDependencyFiles.set(
      from({ tree: builtTree }, async ({ tree }, ctx) =>
        (await import('./dependency-files.ts')).dependencyFiles(tree.directory, tree.outputs, ctx),
      ),
    ),
    // In front, so that a file in src/universal replaces one of these.
    mappings.update({ nodeAppFiles, nodeDependencyFiles, bundledNode, startedScripts }, (others, values) => [
      ...(values.bundledNode?.mappings ?? []),
      ...values.nodeDependencyFiles,
      ...values.nodeAppFiles.map((own) => inAppFolder(own, values.startedScripts)),
      ...others,
    ]),

    makeBashScripts.set(shScripts),
    makeBatScripts.set(batScripts),
    packageArchitecture.set(nativeArchitecture),
    // Docs and Src hold no app, and must not have it built for these.
    validatePackageValidators.in(Universal).append(warnOfForeignCode, warnOfStrayCode),
    runtimeRequirement.set(
      from({ packageJson, nodeBinary }, async ({ packageJson: { engines }, nodeBinary }) => {
        if (nodeBinary !== null) return null
        const version = engines?.node ? (await import('./engines.ts')).oldestMajor(engines.node) : 0
        return { runtime: 'node' as const, version }
      }),
    ),
    startFailures.append(NODE_START_FAILURES),
    launchCommand.set(
      from({ entryPoints, bundledNode }, ({ entryPoints: [main], bundledNode }) => [
        bundledNode ? `${APP_HOME}/${bundledNode.path}` : 'node',
        ...main.options,
        `${APP_HOME}/${APP_FOLDER}/${main.script}`,
      ]),
    ),
  ],
})

export const NodeApp: Plugin = recognisedBy(plugin, { rank: 50, recognise: nodeStarter })
