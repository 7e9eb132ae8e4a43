import { join } from 'node:path'
import { BuildError } from '@lading/common'
import { all, type Config, definePlugin, from, NoConfig, type Setting } from '@lading/engine'
import { name, outputDirectory, sourceDirectory } from '../base/keys.ts'
import { BasePlugin, sourceFolder } from '../base/plugin.ts'
import { contentIfPresent } from '../mappings/mapping.ts'
import { packageLibc, packageSystem } from '../platform.ts'
import { hostRuntime, packageNeeds } from '../runtime.ts'
import { serviceRuntime } from '../service/keys.ts'
import { initSystem, service } from '../service/model.ts'
import {
  appWorkingDirectory,
  directStart,
  executableScriptName,
  launchArguments,
  launchCommand,
  packageHasLayers,
  runtimeRequirement,
  startFailures,
} from './app-keys.ts'
import { artifact, formatConfiguration, packageBinArtifact } from './artifact.ts'
import { fileTimeSettings, warnOfFixedTime } from './file-times.ts'
import { ignoreTargetSettings } from './ignore-target.ts'
import {
  compression,
  Docs,
  formatDirectories,
  mappings,
  packageArchitecture,
  packageName,
  publishDryRun,
  rootOverlay,
  Src,
  stagingDirectory,
  Universal,
  validatePackage,
  validatePackageValidators,
} from './keys.ts'
import { runtimeOf } from './known-runtimes.ts'
import { protectSecrets, secretFiles } from './secrets.ts'
import { signingSettings } from './signing.ts'
import { requireWorkingDirectory, runValidators, warnOfCaseCollisions, warnOfEmptyPackage } from './validation.ts'

export const ownStagingDirectory = from({ outputDirectory }, (values) => join(values.outputDirectory, 'stage'))

export const PackagingPlugin = definePlugin({
  name: 'Packaging',
  description: 'What every format shares: mappings, names, the platform, the runtime and validation.',
  requires: [BasePlugin],
  configs: [Universal, Docs, Src],
  settings: [
    packageName.set(from({ name }, (values) => normalizedName(values.name))),
    executableScriptName.set(packageName),
    packageArchitecture.set('all'),
    packageSystem.set(null),
    packageLibc.set(null),
    runtimeRequirement.set(null),
    hostRuntime.set(from({ needed: runtimeRequirement }, ({ needed }) => needed && runtimeOf(needed))),
    packageNeeds.set([]),
    launchCommand.set(null),
    launchArguments.set([]),
    packageHasLayers.set(false),
    appWorkingDirectory.set(null),
    service.set(null),
    initSystem.set(null),
    serviceRuntime.set({ examples: '', adaptOptions: '' }),
    directStart.set(null),
    startFailures.set([]),
    rootOverlay.set(null),
    compression.set('auto'),
    secretFiles.set([]),
    protectSecrets.set(false),
    publishDryRun.set(false),
    fileTimeSettings,
    signingSettings,
    formatConfiguration.set(null),
    formatConfiguration.in(Universal).set(Universal.name),
    stagingDirectory.set(ownStagingDirectory),
    formatDirectories.set(
      all(...[Universal, Docs, Src].flatMap((config) => [outputDirectory.in(config), stagingDirectory.in(config)])),
    ),

    sourceFolder(Universal, 'universal'),
    mappings.set(from({ directory: sourceDirectory.in(Universal) }, ({ directory }) => [contentIfPresent(directory)])),
    companionSettings(Docs, 'docs'),
    companionSettings(Src, 'src'),

    validatePackageValidators.set([warnOfCaseCollisions, warnOfEmptyPackage]),
    validatePackageValidators.in(Universal).append(warnOfFixedTime, requireWorkingDirectory),
    validatePackage.set(runValidators),
    ignoreTargetSettings,
    [Universal, Docs, Src].map((config) => artifact.in(config).set(packageBinArtifact)),
  ],
})

function companionSettings(config: Config, folder: string): Setting[] {
  return [
    sourceFolder(config, folder),
    stagingDirectory.in(config).set(ownStagingDirectory),
    // They hold no app, which would have to be built to learn its processor.
    packageArchitecture.in(config).set('all'),
    mappings
      .in(config)
      .set(
        from({ own: sourceDirectory, root: sourceDirectory.in(NoConfig) }, ({ own, root }) =>
          [join(root, `universal-${folder}`), own].map((directory) => contentIfPresent(directory)),
        ),
      ),
  ]
}

/** `My App` gives `my-app`, and `@acme/shop` gives `acme-shop`. */
function normalizedName(text: string): string {
  // Most names are like this, and Unicode's classes take a millisecond to compile.
  if (/^[a-z\d]+([._+-][a-z\d]+)*$/.test(text)) return text
  const normalized = text
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}._+-]+/gu, '-')
    .replace(/^[-.]+|-+$/g, '')
  if (normalized !== '') return normalized
  throw new BuildError(`The name "${text}" has no letter or digit.`, { key: name, remedy: 'Set packageName too.' })
}
