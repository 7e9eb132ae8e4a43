import { basename, join, resolve } from 'node:path'
import { BuildError } from '@lading/common'
import {
  baseDirectory,
  buildEnv,
  type Config,
  configuration,
  definePlugin,
  from,
  NoConfig,
  projectId,
  type Setting,
  target,
} from '@lading/engine'
import {
  clean,
  FIXED_TIME,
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
} from './keys.ts'

export const BasePlugin = definePlugin({
  name: 'Base',
  description: 'Names, directories and clean. Every project has it.',
  settings: [
    name.set(
      from({ projectId, baseDirectory }, (values) =>
        values.projectId === 'root' ? basename(values.baseDirectory) : values.projectId,
      ),
    ),
    version.set('0.1.0-SNAPSHOT'),
    versionScheme.set('maven'),
    maintainer.set(null),
    packageSummary.set(name),
    packageDescription.set(packageSummary),
    homepage.set(null),
    license.set(null),
    sourceDirectory.set('src'),
    outputDirectory.set(
      from({ baseDirectory, target, buildEnv, configuration }, (values) => {
        const environment = values.buildEnv === null ? [] : ['env', values.buildEnv]
        return resolve(values.baseDirectory, values.target, ...environment, values.configuration?.toLowerCase() ?? '')
      }),
    ),
    packageTimestamp.set(from({}, () => timestampFrom(process.env.SOURCE_DATE_EPOCH))),
    clean.set(from({}, (_, ctx) => ctx.removeOutputs())),
  ],
})

/** Gives a configuration its own folder below the project's `sourceDirectory`, rather than its parent's. */
export function sourceFolder(config: Config, folder: string): Setting {
  return sourceDirectory.in(config).set(from({ root: sourceDirectory.in(NoConfig) }, ({ root }) => join(root, folder)))
}

function timestampFrom(epoch: string | undefined): number {
  if (!epoch) return FIXED_TIME
  if (/^\d+$/.test(epoch) && Number(epoch) <= 0xffffffff) return Number(epoch)
  throw new BuildError(`SOURCE_DATE_EPOCH is "${epoch}", which is not a time in seconds since 1970.`, {
    remedy: 'Unset it, or set it to a value such as the output of: git log -1 --format=%ct',
  })
}
