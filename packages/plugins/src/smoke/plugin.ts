import {
  artifact,
  BuildError,
  configuration,
  definePlugin,
  executableScriptName,
  from,
  hostRuntime,
  isRedefined,
  PackagingPlugin,
  packageSystem,
  sequential,
  shortForm,
  startFailures,
  Universal,
} from 'lading/plugin'
import { smokeCheck, smokeTest } from './keys.ts'

/** A build may say which system a zip is for. Then only the built file tells what it is. */
const requireArchive = from({ packageSystem, configuration, isOwn: isRedefined(packageSystem) }, (values) => {
  if (values.packageSystem === null || values.isOwn) return
  throw new BuildError(`smokeTest runs the zip, and ${values.configuration} builds another kind of package.`, {
    remedy: 'Run "lading smokeTest".',
  })
})

const tryArchive = from(
  { artifact, check: smokeCheck, script: executableScriptName, runtime: hostRuntime, failures: startFailures },
  async (trial, ctx) => (await import('./trial.ts')).runTrial(trial, ctx),
)

export const SmokeTestPlugin = definePlugin({
  name: 'SmokeTest',
  description: 'Starts the app from its built archive.',
  requires: [PackagingPlugin],
  settings: [
    smokeCheck.set(null),
    smokeTest.in(Universal).set(sequential(requireArchive, tryArchive)),
    shortForm(smokeTest, Universal),
  ],
})
