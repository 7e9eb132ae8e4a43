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
  nodeLicense,
  nodeMainScript,
  nodeOnPath,
  nodeOptionalNativeCode,
  nodeOptions,
  nodePrunesNativeCode,
} from './keys.ts'
export { nodeFromNpm } from './npm-node.ts'
export { NodeApp } from './plugin.ts'
export { NodeServer } from './server.ts'
