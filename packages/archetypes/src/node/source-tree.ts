import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join, resolve } from 'node:path'
import {
  appIsServer,
  baseDirectory,
  type Computation,
  clean,
  from,
  isFile,
  isReplaced,
  NoConfig,
  ownOutputPaths,
  realPathOf,
  type Setting,
  secretFiles,
  sequential,
  sourceDirectory,
  target,
  validatePackage,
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

const IGNORE_ALL = '# Lading writes this folder.\n*\n'

/** Null when the target holds the project's own files, as `.` does. */
const ownTarget = from({ baseDirectory, target: target.in(NoConfig), outputs: ownOutputPaths }, (values) => {
  const folder = realPathOf(resolve(values.baseDirectory, values.target))
  return values.outputs.includes(folder) ? folder : null
})

/** A Node project's .gitignore does not name `target`. A folder of another name that holds files may be the user's. */
function ignoreTarget(folder: string | null): void {
  if (folder === null || existsSync(join(folder, '.gitignore'))) return
  const isUnused = !existsSync(folder) || readdirSync(folder).every((name) => name.startsWith('.'))
  if (!isUnused && !/^\.?target$/.test(basename(folder))) return
  try {
    mkdirSync(folder, { recursive: true })
    writeFileSync(join(folder, '.gitignore'), IGNORE_ALL)
  } catch {
    // The task that writes the package will say what is wrong with the folder.
  }
}

const forgetWork = from({ folder: ownTarget, nodeAppDirectory }, async ({ folder, nodeAppDirectory }) => {
  const file = folder && join(folder, '.gitignore')
  if (file && isFile(file) && readFileSync(file, 'utf8') === IGNORE_ALL) rmSync(file)
  const { forgetBuild } = await import('./build-record.ts')
  forgetBuild(realPathOf(nodeAppDirectory))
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
  validatePackage.update({ folder: ownTarget }, (_, { folder }) => ignoreTarget(folder)),
  clean.set(sequential(forgetWork, clean.previous)),
]
