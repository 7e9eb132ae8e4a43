import { join, resolve } from 'node:path'
import {
  all,
  asLastResort,
  baseDirectory,
  type Computation,
  Docs,
  definePlugin,
  dynamic,
  formatDirectories,
  from,
  isWithin,
  maintainer,
  NoConfig,
  outputDirectory,
  packageBin,
  publish,
  Src,
  sequential,
  shortForm,
  signer,
  Universal,
} from 'lading/plugin'
import { Debian, DebianPlugin } from '../debian/public.ts'
import { Rpm, RpmPlugin } from '../rpm/public.ts'
import { smokeCheck, smokeTest } from '../smoke/public.ts'
import { UniversalPlugin } from '../universal/public.ts'
import { releaseFolder } from './folder/task.ts'
import {
  publishRelease,
  publishTo,
  release,
  releasePackages,
  repository,
  repositoryDirectory,
  repositoryKeep,
  repositoryUrl,
  sbom,
  sbomComponents,
} from './keys.ts'
import { publishingSettings, publishPackage, publishWholeRelease } from './publishing/tasks.ts'
import { addToRepository } from './repository/task.ts'
import { sbomTask } from './sbom/task.ts'

const nothing = from({}, (): string[] => [])

function onlyWith<T>(condition: Computation<unknown>, task: Computation<T>): Computation<T | string[]> {
  return dynamic({ condition }, (values) => (values.condition === null ? nothing : task), { branches: [task] })
}

/** A repository inside the project must not be swept into the next package. */
const repositoryAsOutput = from({ folder: repositoryDirectory.in(NoConfig), baseDirectory }, (values) =>
  isWithin(values.baseDirectory, values.folder) ? [] : [values.folder],
)

/** Every project with the archives has it. */
export const ReleasePlugin = definePlugin({
  name: 'Release',
  description: 'The SBOM, the release folder, apt and rpm repositories, and publishing.',
  requires: [UniversalPlugin],
  settings: [
    sbomComponents.set([]),
    sbom.in(Universal).set(sbomTask),
    shortForm(sbom, Universal),

    releasePackages.set(all(packageBin.in(Universal))),
    // The key is tried first, since its faults are the quickest to find.
    release
      .in(NoConfig)
      .set(sequential(signer, onlyWith(smokeCheck.in(Universal, smokeTest), smokeTest.in(Universal)), releaseFolder)),

    repositoryDirectory.set(
      from({ output: outputDirectory.in(NoConfig), baseDirectory }, (values) =>
        resolve(values.baseDirectory, join(values.output, 'repository')),
      ),
    ),
    repositoryUrl.set(null),
    repositoryKeep.set(null),
    formatDirectories.append(repositoryAsOutput),
    repository.in(NoConfig).set(addToRepository),

    publishTo.set([]),
    publishingSettings,
    // A dependency on `publish` that names no configuration goes on meaning the image, or the build's own task.
    [Universal, Docs, Src].map((config) => asLastResort(publish.in(config).set(publishPackage))),
    publishRelease.in(NoConfig).set(publishWholeRelease),
  ],
})

export const LinuxReleasePlugin = definePlugin({
  name: 'LinuxRelease',
  description: 'Puts the deb and the rpm in the release, if there is a maintainer.',
  requires: [ReleasePlugin, DebianPlugin, RpmPlugin],
  settings: [
    releasePackages.append(...[Debian, Rpm].map((config) => onlyWith(maintainer.in(config), packageBin.in(config)))),
  ],
})
