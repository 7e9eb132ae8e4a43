import {
  launcherFlagsFirst,
  layerBootJar,
  libraryScripts,
  nodeBuildCache,
  nodeBuildsWorkspace,
  nodeFileRules,
  nodeFollowsStart,
  nodePrunesNativeCode,
  useModulePath,
} from '@lading/archetypes'
import type { Settings } from '@lading/engine'
import { followBuildTool } from '@lading/importers'
import { linuxStrictVersions, protectSecrets, targetIgnoresItself, useCommitTime } from '@lading/model'
import { msiWriter, windowsKeepConfiguration, windowsService } from '@lading/plugins'

/**
 * All that `defineBuild({ edition })` means. A line applies only where a loaded plugin defines its key. Give it the scope
 * of the default that it replaces, since a narrower one would hide a user's line, and a row in docs/editions.md.
 */
export const EDITIONS: Readonly<Record<number, Settings>> = {
  2: [
    // One line for each key.
    linuxStrictVersions.set(true),
    protectSecrets.set(true),
    useCommitTime.set(true),
    msiWriter.set('builtin'),
    windowsKeepConfiguration.set(true),
    windowsService.set(true),
    targetIgnoresItself.set(true),
    followBuildTool.set(true),
    useModulePath.set(true),
    libraryScripts.set(false),
    layerBootJar.set(true),
    launcherFlagsFirst.set(true),
    nodeFollowsStart.set(true),
    nodeFileRules.set('git'),
    nodeBuildsWorkspace.set(true),
    nodeBuildCache.set(true),
    nodePrunesNativeCode.set(true),
  ],
}
