// What `lading/plugin` exports for a build tool's plugin.
export { withNeeded } from './choose-module.ts'
export { ancestry, below, conventionalSources, gitState, matchesIn, textIfPresent } from './inputs.ts'
export { type LaunchChoices, launchOf, runTool } from './launch.ts'
export { launchChoices, toolDefaults } from './launch-settings.ts'
export { defineBuildTool } from './settings.ts'
export { shareRun } from './shared-runs.ts'
export {
  type BuildRequest,
  type BuildTool,
  type Coordinates,
  type Description,
  type Driver,
  jarName,
  type Launch,
  type Module,
  type ModuleJars,
  type NamedJar,
  type Output,
  type Run,
  type Shading,
  type Survey,
} from './tool.ts'
export { readLibraries } from './work.ts'
