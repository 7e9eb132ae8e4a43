import { nonEmptyText, settingKey } from 'lading/plugin'
import * as z from 'zod/mini'
import type { BuildTool } from '../build-tool/public.ts'

export const sbtProject = settingKey<string | null>(
  'sbtProject',
  "The sbt project to package: its id, its name or its directory. Default: the project's own, or the only application.",
  z.nullable(nonEmptyText),
)

export const sbtCommand = settingKey<string | null>(
  'sbtCommand',
  'The program that runs sbt. Default: the script `sbt` in the build where there is one, else `sbt` on PATH.',
  z.nullable(nonEmptyText),
)

export const sbtArguments = settingKey<readonly string[]>(
  'sbtArguments',
  'Options and commands that come first in every run of sbt, such as `-Dflavour=server` or `++3.3.6`.',
  z.array(nonEmptyText),
)

export const sbtInputs = settingKey<readonly string[]>(
  'sbtInputs',
  'Files, directories and globs that the sbt build reads, beyond its definition and sources. A change runs sbt again.',
  z.array(nonEmptyText),
)

export const SBT: BuildTool = {
  name: 'sbt',
  // After Maven and Gradle, whose projects were taken for theirs before.
  markers: { rank: 30, files: ['build.sbt', 'project/build.properties'] },
  whenNoJar: 'Check that build.sbt defines a project in this directory.',
  noun: 'project',
  program: 'sbt',
  wrapper: { posix: 'sbt', windows: 'sbt.bat' },
  module: sbtProject,
  command: sbtCommand,
  args: sbtArguments,
  inputs: sbtInputs,
  load: () => import('./driver.ts'),
  adopt: async (directory, starter, host) => (await import('./migrate.ts')).migrate(directory, starter, host),
}
