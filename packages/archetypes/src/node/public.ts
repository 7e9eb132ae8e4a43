export {
  nodeAppDirectory,
  nodeAppFiles,
  nodeArguments,
  nodeBinary,
  nodeBuildCache,
  nodeBuildCommand,
  nodeBuildOutputs,
  nodeBuildsWorkspace,
  nodeEnvironment,
  nodeExtraScripts,
  nodeFileRules,
  nodeFollowsStart,
  nodeMainScript,
  nodeOptionalNativeCode,
  nodeOptions,
  nodePrunesNativeCode,
} from './keys.ts'
export { NodeApp } from './plugin.ts'
export { NodeServer } from './server.ts'
