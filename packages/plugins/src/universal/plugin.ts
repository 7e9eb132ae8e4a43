import {
  AskedTask,
  artifact,
  contentsOf,
  Docs,
  definePlugin,
  dist,
  from,
  type Mapping,
  mappings,
  PackagingPlugin,
  packageBin,
  packageContents,
  packageName,
  Src,
  shortForm,
  stage,
  Universal,
  version,
  withoutEpoch,
} from 'lading/plugin'
import { SmokeTestPlugin } from '../smoke/public.ts'
import { archiveSettings } from './archives.ts'
import {
  archiveName,
  packageOsxDmg,
  packageXzTarball,
  packageZipTarball,
  packageZstdTarball,
  topLevelDirectory,
  universalArchiveOptions,
} from './keys.ts'

const includedMappings = from(
  { all: mappings.in(AskedTask), options: universalArchiveOptions.in(AskedTask) },
  ({ all, options }) => withoutExcluded(all, options.exclude ?? []),
)

export const UniversalPlugin = definePlugin({
  name: 'Universal',
  description: 'Stage, and the zip, tarball and dmg archives.',
  requires: [PackagingPlugin, SmokeTestPlugin],
  settings: [
    archiveName.set(
      from({ packageName, version }, (values) => `${values.packageName}-${withoutEpoch(values.version)}`),
    ),
    topLevelDirectory.set(archiveName.in(AskedTask)),
    universalArchiveOptions.set({}),
    packageContents.set(contentsOf(includedMappings)),

    [Universal, Docs, Src].map(archiveSettings),
    [stage, packageBin, packageZipTarball, packageXzTarball, packageZstdTarball, packageOsxDmg, dist, artifact].map(
      (task) => shortForm(task, Universal),
    ),
  ],
})

/** As in .gitignore: a pattern with no slash matches at any depth, `!` brings back, and the last match decides. */
async function withoutExcluded(all: readonly Mapping[], patterns: readonly string[]): Promise<readonly Mapping[]> {
  if (patterns.length === 0) return all
  const { default: picomatch } = await import('picomatch')
  const rules = patterns.map((given) => {
    const pattern = given.replace(/^!|\/$/g, '')
    const anchored = pattern.includes('/') ? pattern.replace(/^\//, '') : `**/${pattern}`
    const inside = `${anchored}/**/*`
    return { keeps: given.startsWith('!'), matches: picomatch([anchored, inside], { dot: true, nonegate: true }) }
  })
  return all.filter(({ to }) => rules.findLast(({ matches }) => matches(to))?.keeps ?? true)
}
