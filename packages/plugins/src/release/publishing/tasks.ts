import {
  AskedTask,
  BuildError,
  configuration,
  from,
  homepage,
  license,
  name,
  packageBin,
  packageName,
  packageSummary,
  publishDryRun,
  type Setting,
  sequential,
  settingKey,
  signer,
  version,
} from 'lading/plugin'
import { publishTo, release } from '../keys.ts'
import type { PublishJob } from './publish.ts'
import type { PublishTarget } from './targets.ts'

/** A task needs every secret in the settings that it depends on, and a dry run is to need none. */
const publishTargets = settingKey<readonly PublishTarget[]>(
  'publishTargets',
  '`publishTo`, with no logins in a dry run.',
  undefined,
  { hidden: true },
)

const NO_LOGIN = { user: undefined, password: undefined, token: undefined, headers: undefined }

export const publishingSettings: readonly Setting[] = [
  publishTargets.set(
    from({ targets: publishTo.in(AskedTask), isDryRun: publishDryRun.in(AskedTask) }, ({ targets, isDryRun }) =>
      isDryRun ? targets.map((target) => ({ ...target, ...NO_LOGIN })) : targets,
    ),
  ),
]

const project = from(
  { name: packageName, version, title: name, summary: packageSummary, homepage, license },
  (values) => values,
)

const requireTargets = from({ targets: publishTargets, configuration }, ({ targets, configuration }) => {
  if (targets.length > 0) return
  throw new BuildError(
    `There is nowhere to publish the ${configuration ? `${configuration} package` : 'release'} to.`,
    {
      key: publishTo,
      remedy:
        "Add a line such as publishTo.append(mavenRepository('https://repo.example.org/releases', { group: 'org.example' })), or httpUpload() or githubRelease(). An image is pushed by Docker/publish.",
    },
  )
})

/** It comes first, so that every missing secret and a wrong key are found before anything is built. */
const job = from(
  { checked: requireTargets, targets: publishTargets, isDryRun: publishDryRun, project, signer },
  ({ targets, isDryRun, project, signer }): PublishJob => ({ targets, isDryRun, project, signer }),
)

const load = (): Promise<typeof import('./publish.ts')> => import('./publish.ts')

export const publishPackage = sequential(
  job,
  from({ job, path: packageBin }, async ({ job, path }, ctx) =>
    (await load()).publishFile(ctx.resolve(path), job, ctx),
  ),
)

export const publishWholeRelease = sequential(
  job,
  from({ job, release }, async ({ job, release }, ctx) => (await load()).publishFolder(release, job, ctx)),
)
