// What `lading` exports of the model: the keys and helpers that a build file uses.
export {
  clean,
  homepage,
  license,
  maintainer,
  name,
  outputDirectory,
  packageDescription,
  packageSummary,
  packageTimestamp,
  sourceDirectory,
  version,
  versionScheme,
} from './base/keys.ts'
export * from './desktop/keys.ts'
export * from './linux/public.ts'
export type { Mapping, MappingInput, MappingOptions } from './mappings/mapping.ts'
export { contentOf, directory, emptyDirectory, file, glob, symlink, text } from './mappings/mapping.ts'
export { appWorkingDirectory, executableScriptName, launchCommand, runtimeRequirement } from './packaging/app-keys.ts'
export { type Artifact, artifact } from './packaging/artifact.ts'
export { appTimestamp, useCommitTime } from './packaging/file-times.ts'
export { targetIgnoresItself } from './packaging/ignore-target.ts'
export type { ValidationProblem, Validator } from './packaging/keys.ts'
export {
  compression,
  Docs,
  Docs as UniversalDocs,
  dist,
  mappings,
  packageArchitecture,
  packageBin,
  packageContents,
  packageName,
  publish,
  publishDryRun,
  Src,
  Src as UniversalSrc,
  stage,
  stagingDirectory,
  Universal,
  validatePackage,
  validatePackageValidators,
} from './packaging/keys.ts'
export { protectSecrets, secretFiles } from './packaging/secrets.ts'
export { type SigningKey, signingKey } from './packaging/signing.ts'
export { packageLibc, packageSystem } from './platform.ts'
export { hostRuntime, packageNeeds } from './runtime.ts'
export * from './scripts/public.ts'
export { initSystem, service } from './service/model.ts'
export * from './service/public.ts'
