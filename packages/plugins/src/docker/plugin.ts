import {
  APP_LAYOUT,
  contentIfPresent,
  defaultLinuxInstallLocation,
  defineFormat,
  directStart,
  formatTask,
  from,
  launchArguments,
  packageHasLayers,
  packageLibc,
  publish,
  rootOverlay,
  sourceDirectory,
  stage,
} from 'lading/plugin'
import { UniversalPlugin } from '../universal/public.ts'
import { locateBase } from './base.ts'
import { imageContents } from './contents.ts'
import {
  defaultAliases,
  defaultBaseImage,
  defaultEngine,
  defaultEntrypoint,
  libcOfBase,
  neededVariables,
} from './defaults.ts'
import { generatedCommands, stageContext } from './dockerfile.ts'
import { buildImage } from './image.ts'
import {
  Docker,
  dockerAliases,
  dockerBaseImage,
  dockerBuildOptions,
  dockerCmd,
  dockerCommands,
  dockerCompression,
  dockerEntrypoint,
  dockerEnvVars,
  dockerExecCommand,
  dockerExposedPorts,
  dockerExposedUdpPorts,
  dockerExposedVolumes,
  dockerGroupLayers,
  dockerImage,
  dockerImageSpec,
  dockerInsecureRegistries,
  dockerLabels,
  dockerMediaTypes,
  dockerPackageMappings,
  dockerPlatforms,
  dockerRepository,
  dockerStageReadsBase,
  dockerUpdateLatest,
  dockerUser,
  publishLocal,
} from './keys.ts'
import { defaultPlatforms } from './platform.ts'
import { giveToEngine, packageArchive, pushToRegistries } from './publish.ts'
import { imageSpec } from './spec.ts'
import { checkEntrypoint, checkEnvironment, checkPlatforms, checkReadability, refuseWhiteouts } from './validators.ts'

export const DockerPlugin = defineFormat({
  config: Docker,
  description: 'Container images, built and pushed without a daemon.',
  layout: { ...APP_LAYOUT, contents: imageContents },
  system: 'Linux',
  requires: [UniversalPlugin],
  package: packageArchive,
  validators: [refuseWhiteouts, checkPlatforms, checkEnvironment, checkEntrypoint, checkReadability],
  shortForms: [dockerImageSpec, publish, publishLocal],
  settings: [
    dockerBaseImage.set(defaultBaseImage),
    dockerPlatforms.set(defaultPlatforms),
    dockerRepository.set(null),
    dockerUpdateLatest.set(false),
    dockerAliases.set(defaultAliases),
    dockerInsecureRegistries.set([]),
    dockerMediaTypes.set('oci'),
    dockerCompression.set('gzip'),
    dockerExposedPorts.set([]),
    dockerExposedUdpPorts.set([]),
    dockerExposedVolumes.set([]),
    dockerEnvVars.set(neededVariables),
    dockerLabels.set({}),
    dockerEntrypoint.set(defaultEntrypoint),
    dockerCmd.set(launchArguments),
    dockerGroupLayers.set(({ layer }) => layer),
    dockerCommands.set(generatedCommands),
    dockerStageReadsBase.set(from({ base: dockerBaseImage }, ({ base }) => locateBase(base)?.kind !== 'registry')),
    dockerExecCommand.set(defaultEngine),
    dockerBuildOptions.set([]),

    // Files on users' volumes belong to these ids, so they can never change. Engines give group 0 to an unknown uid.
    dockerUser.set('1001:0'),
    defaultLinuxInstallLocation.in(Docker).set('/opt/docker'),
    packageHasLayers.in(Docker).set(true),
    packageLibc.in(Docker).set(libcOfBase),
    rootOverlay.in(Docker).set(sourceDirectory.in(Docker)),
    directStart.in(Docker).set(
      from({ program: dockerEntrypoint, args: dockerCmd }, (command) => ({
        ...command,
        setBy: dockerEntrypoint.name,
      })),
    ),
    dockerPackageMappings.set(
      from({ directory: sourceDirectory.in(Docker) }, ({ directory }) => [contentIfPresent(directory, '/')]),
    ),

    dockerImageSpec.in(Docker).set(imageSpec),
    dockerImage.in(Docker).set(buildImage),
    formatTask(stage.in(Docker), stageContext),
    publish.in(Docker).set(pushToRegistries),
    publishLocal.in(Docker).set(giveToEngine),
  ],
})
