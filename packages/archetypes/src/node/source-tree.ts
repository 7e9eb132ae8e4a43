import { realpathSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  appIsServer,
  baseDirectory,
  type Computation,
  clean,
  from,
  isReplaced,
  NoConfig,
  ownOutputPaths,
  realPathOf,
  type Setting,
  secretFiles,
  sequential,
  sourceDirectory,
  targetIgnoresItself,
} from 'lading/plugin'
import type { BuiltApp } from './app-files.ts'
import {
  nodeAppDirectory,
  nodeAppFiles,
  nodeBuild,
  nodeBuildCache,
  nodeBuildCommand,
  nodeBuildOutputs,
  nodeBuildsWorkspace,
  nodeDependencyFiles,
  nodeExtraScripts,
  nodeFileRules,
  nodeFollowsStart,
  nodeMainScript,
  nodeStart,
  packageJson,
} from './keys.ts'
import { preloadsOf, startOf } from './start-command.ts'

/** The app's directory, and those that Lading writes to. It takes packageJson so that a wrong one is reported as that. */
const sourceTree = from({ packageJson, nodeAppDirectory, outputs: ownOutputPaths }, (values) => ({
  directory: realpathSync.native(values.nodeAppDirectory),
  outputs: values.outputs,
}))

const runBuild = from(
  {
    tree: sourceTree,
    command: nodeBuildCommand,
    buildsWorkspace: nodeBuildsWorkspace,
    skipsUnchanged: nodeBuildCache,
    rules: nodeFileRules,
  },
  async ({ tree, rules, ...job }, ctx) =>
    job.command.length === 0 && !job.buildsWorkspace
      ? {}
      : (await import('./build.ts')).build({ ...tree, ...job, isObserved: rules === 'git' }, ctx),
)

const hasOwnScripts = from(
  { main: isReplaced(nodeMainScript), others: isReplaced(nodeExtraScripts) },
  ({ main, others }) => main || others,
)

export const builtApp: Computation<BuiltApp> = from(
  {
    tree: sourceTree,
    written: nodeBuild,
    rules: nodeFileRules,
    buildOutputs: nodeBuildOutputs,
    sources: sourceDirectory.in(NoConfig),
    isServer: appIsServer,
    found: nodeStart,
    follows: nodeFollowsStart,
    baseDirectory,
    secretFiles,
    hasOwnScripts,
  },
  ({ tree, found, follows, baseDirectory, secretFiles, ...values }): BuiltApp => {
    const absolute = (path: string): string => realPathOf(resolve(baseDirectory, path))
    const start = follows && found && 'script' in found ? found : null
    const isSelfContained = start?.bundle !== undefined && preloadsOf(start.options).length === 0
    return {
      ...tree,
      ...values,
      start,
      sources: absolute(values.sources),
      buildOutputs: values.buildOutputs.map(absolute),
      keptSecrets: secretFiles.flatMap((rule) => ('drop' in rule ? [] : Object.values(rule).map(absolute))),
      isAlone: isSelfContained && !values.hasOwnScripts,
    }
  },
)

const forgetLastBuild = from({ nodeAppDirectory }, async (values) => {
  const { forgetBuild } = await import('./build-record.ts')
  forgetBuild(realPathOf(values.nodeAppDirectory))
})

export const sourceTreeSettings: readonly Setting[] = [
  nodeBuildCommand.set([]),
  nodeBuildOutputs.set([]),
  nodeBuildsWorkspace.set(false),
  nodeBuildCache.set(false),
  nodeFileRules.set('npm'),
  nodeBuild.set(runBuild),
  nodeStart.set(
    from({ tree: sourceTree, manifest: packageJson, rules: nodeFileRules, nodeBuild }, ({ tree, manifest, rules }) =>
      startOf(tree.directory, manifest, rules === 'git'),
    ),
  ),
  nodeAppFiles.set(
    from({ app: builtApp }, async ({ app }, ctx) => (await import('./app-files.ts')).appFiles(app, ctx)),
  ),
  nodeDependencyFiles.set(
    from({ app: builtApp }, async ({ app }, ctx) =>
      app.isAlone ? [] : (await import('./dependency-files.ts')).dependencyFiles(app, ctx),
    ),
  ),
  targetIgnoresItself.set(true),
  clean.set(sequential(forgetLastBuild, clean.previous)),
]
