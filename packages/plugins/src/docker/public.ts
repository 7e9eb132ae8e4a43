export type { LayerGrouping } from './keys.ts'
export {
  Docker,
  dockerAliases,
  dockerBaseImage,
  dockerCmd,
  dockerCommands,
  dockerEntrypoint,
  dockerEnvVars,
  dockerExecCommand,
  dockerExposedPorts,
  dockerExposedUdpPorts,
  dockerExposedVolumes,
  dockerGroupLayers,
  dockerInsecureRegistries,
  dockerLabels,
  dockerPackageMappings,
  dockerPlatforms,
  dockerRepository,
  dockerUpdateLatest,
  dockerUser,
  publishLocal,
} from './keys.ts'
export { DockerPlugin } from './plugin.ts'
