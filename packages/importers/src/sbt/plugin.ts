import { scriptClasspath } from '@lading/archetypes'
import { contentIfPresent, from, mappings } from 'lading/plugin'
import { defineBuildTool, toolDefaults } from '../build-tool/public.ts'
import type { SbtModule } from './driver.ts'
import { SBT } from './keys.ts'

export const SbtPlugin = defineBuildTool(SBT, (module) => {
  const play = from({ module }, (values) => (values.module as SbtModule).play)
  return [
    toolDefaults(SBT),
    // Play keeps its configuration out of the jar, so that it can be edited where the app is installed.
    mappings.update({ play }, (others, { play }) => [
      ...(play?.configuration ?? []).map((folder) => contentIfPresent(folder, 'conf')),
      ...others,
    ]),
    mappings.update({ play }, (all, { play }) => all.filter(({ from = '' }) => !play?.keptInJar.includes(from))),
    scriptClasspath.update({ play }, (jars, { play }) => (play?.configuration.length ? ['../conf/', ...jars] : jars)),
  ]
})
