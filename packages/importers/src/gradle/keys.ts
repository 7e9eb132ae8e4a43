import { nonEmptyText, settingKey } from 'lading/plugin'
import * as z from 'zod/mini'
import type { BuildTool } from '../build-tool/public.ts'

export const gradleProject = settingKey<string | null>(
  'gradleProject',
  "The Gradle project to package: its path, such as `:app`, its name or its directory. Default: the project's own, or the only application.",
  z.nullable(nonEmptyText),
)

export const gradleCommand = settingKey<string | null>(
  'gradleCommand',
  'The program that runs Gradle. Default: the wrapper `gradlew` where there is one, else `gradle`.',
  z.nullable(nonEmptyText),
)

export const gradleArguments = settingKey<readonly string[]>(
  'gradleArguments',
  'Options for every run of Gradle, such as `-Pflavour=server` or `--offline`.',
  z.array(nonEmptyText),
)

export const gradleInputs = settingKey<readonly string[]>(
  'gradleInputs',
  'Files, directories and globs that the Gradle build reads, beyond its scripts and sources. A change runs Gradle again.',
  z.array(nonEmptyText),
)

export const GRADLE: BuildTool = {
  name: 'Gradle',
  markers: { rank: 20, files: ['build.gradle', 'build.gradle.kts', 'settings.gradle', 'settings.gradle.kts'] },
  whenNoJar: 'Apply the java or application plugin, and check that settings.gradle includes the project.',
  noun: 'project',
  program: 'gradle',
  wrapper: { posix: 'gradlew', windows: 'gradlew.bat' },
  module: gradleProject,
  command: gradleCommand,
  args: gradleArguments,
  inputs: gradleInputs,
  load: () => import('./driver.ts'),
}
