// What `lading/plugin` exports, and so all that a built-in may use. Whatever is here must keep working in every later
// release, so add a name only when a plugin needs it.

export {
  type AnyKey,
  didYouMean,
  isDirectory,
  isFile,
  isSecret,
  isWithin,
  problemsOf,
  realPathOf,
  revealed,
  type WalkEntry,
  walk,
} from '@lading/common'
export {
  asLastResort,
  type Dependencies,
  describeIssues,
  isGlob,
  isRedefined,
  isReplaced,
  STATE_DIRECTORY,
  type ValuesOf,
  withLock,
} from '@lading/engine'
export * from '@lading/engine/public'
export {
  armorSignature,
  type BinaryPlatform,
  type Codec,
  decodeText,
  type Entry,
  type FileEntry,
  impliedDirectory,
  libcOfBinary,
  memoryFile,
  nestUnder,
  openZip,
  platformsOfBinary,
  readContent,
  readUserText,
  readXmlText,
  renderTemplate,
  type Signer,
  shellQuote,
  syncDirectory,
  type WriteOptions,
  withParents,
  writeAtomically,
  writeJar,
  writeTarball,
  writeZip,
} from '@lading/formats'
export { sharedCacheDirectory } from './base/cache-directory.ts'
export {
  fileName,
  nonEmptyText,
  oneLine,
  optionalFileKey,
  optionalFileTask,
  secretOrText,
  withoutEpoch,
} from './base/keys.ts'
export { filesFromNpm, type NpmRequest } from './base/npm-package.ts'
export { BasePlugin, sourceFolder } from './base/plugin.ts'
export { desktopFileWriter } from './desktop/entry.ts'
export {
  APP_LAYOUT,
  defineFormat,
  type Format,
  type FormatOptions,
  formatTask,
  type Layout,
  LINUX_LAYOUT,
  type NameRules,
  shortForm,
} from './format.ts'
export { capabilityCommands, fileCapabilities, packagedFile } from './linux/capabilities.ts'
export { type PathChanges, pathChanges, shLines } from './linux/changing-paths.ts'
export { composeScript, interpreterOf, partsOf, type ScriptParts, soleScript } from './linux/compose.ts'
export { isSystemDirectory, withoutForeignDirectories } from './linux/directories.ts'
export {
  absolutePath,
  DEBIAN_SCRIPTS,
  linuxFormatMappings,
  linuxScriptSteps,
  RPM_SCRIPTS,
  type ScriptAdditions,
  type ScriptStep,
  scriptsKey,
  tidyPath,
} from './linux/keys.ts'
export { type LinuxLayout, linuxLayout } from './linux/layout.ts'
export { holds, linkTo } from './linux/links.ts'
export { descriptionTexts, spellName } from './linux/names.ts'
export { withFunctions, withVariables } from './linux/steps.ts'
export {
  isProjectFile,
  readProjectText,
  readUserScript,
  readUserScripts,
  type UserScript,
} from './linux/user-scripts.ts'
export { refuseForeignScripts, requireMaintainer } from './linux/validators.ts'
export {
  checkedVersion,
  type LinuxVersion,
  linuxVersionOf,
  orderedVersionOf,
  withRevisionInside,
} from './linux/versions.ts'
export { mappingList, mappingListOptions } from './mappings/key.ts'
export { contentIfPresent } from './mappings/mapping.ts'
export { provenanceOf, remap } from './mappings/provenance.ts'
export {
  APP_HOME,
  directStart,
  launchArguments,
  packageHasLayers,
  type StartFailure,
  startFailures,
} from './packaging/app-keys.ts'
export { type ArtifactOrigin, artifactAt, originOfArtifact } from './packaging/artifact.ts'
export { contentsOf, type PackageContents } from './packaging/contents.ts'
export { appIsServer } from './packaging/file-times.ts'
export { ingredientsOf, noteIngredients } from './packaging/ingredients.ts'
export { formatDirectories, type PackagedPath, rootOverlay } from './packaging/keys.ts'
export { ownOutputPaths } from './packaging/own-output.ts'
export { PackagingPlugin } from './packaging/plugin.ts'
export { type Signing, signDetached, signer } from './packaging/signing.ts'
export { artifactTask, type PackageWriter, type PackagingJob, packagingTask, writeOptions } from './packaging/task.ts'
export { validator, warnOfCaseCollisions } from './packaging/validation.ts'
export {
  architectureIn,
  type Platform,
  type ProcessorNames,
  parsePlatform,
  type System,
  spellProcessor,
} from './platform.ts'
export * from './public.ts'
export {
  type ByFamily,
  keeping,
  neededPackages,
  type PackageNeeds,
  type Runtime,
  runtimeDependencies,
} from './runtime.ts'
export {
  BAT_ARGUMENT_ROUTINES,
  BAT_FIND_HOME,
  batArgument,
  batEscape,
  batLocation,
  batPath,
  batScript,
  isAscii,
} from './scripts/bat.ts'
export { StartScriptsPlugin } from './scripts/plugin.ts'
export {
  SH_APP_ROOT,
  SH_ARGUMENT_LISTS,
  SH_FIND_HOME,
  shArgument,
  shEnvironmentFile,
  shLocation,
  shScript,
} from './scripts/sh.ts'
export {
  fill,
  findTemplate,
  type Placeholders,
  scriptTemplate,
  type Template,
  templateFolder,
} from './scripts/template.ts'
export { SERVICE_FUNCTIONS } from './service/functions.ts'
export { type ServiceRuntime, serviceRuntime } from './service/keys.ts'
export {
  type InitSystem,
  type PackageLifecycle,
  packageLifecycle,
  type Service,
  withQuotedPaths,
} from './service/model.ts'
export {
  type RecognisedPlugin,
  recognisedBy,
  type Starter,
  type StarterHost,
  type StarterProject,
  type StarterSetting,
  type StarterValue,
  starterSetting,
} from './starter.ts'
export { type NativeCode, systemLibraryNeeds } from './system-libraries.ts'
