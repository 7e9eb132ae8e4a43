import { nonEmptyText, settingKey } from 'lading/plugin'
import * as z from 'zod/mini'
import type { BuildTool } from '../build-tool/public.ts'

export const mavenModule = settingKey<string | null>(
  'mavenModule',
  "The Maven module to package: its artifactId, `group:artifact` or directory. Default: the project's own, or the only application.",
  z.nullable(nonEmptyText),
)

export const mavenCommand = settingKey<string | null>(
  'mavenCommand',
  'The program that runs Maven. Default: the wrapper `mvnw` where there is one, else `mvn`.',
  z.nullable(nonEmptyText),
)

export const mavenArguments = settingKey<readonly string[]>(
  'mavenArguments',
  'Options for every run of Maven, such as `-Pproduction` or `--offline`.',
  z.array(nonEmptyText),
)

export const mavenInputs = settingKey<readonly string[]>(
  'mavenInputs',
  'Files, directories and globs that the Maven build reads, beyond its poms and sources. A change runs Maven again.',
  z.array(nonEmptyText),
)

export const MAVEN: BuildTool = {
  name: 'Maven',
  markers: { rank: 10, files: ['pom.xml'] },
  whenNoJar:
    'Lading packages a module whose packaging is jar or quarkus. If a profile adds it, put -P<profile> in mavenArguments.',
  noun: 'module',
  program: 'mvn',
  wrapper: { posix: 'mvnw', windows: 'mvnw.cmd' },
  module: mavenModule,
  command: mavenCommand,
  args: mavenArguments,
  inputs: mavenInputs,
  load: () => import('./driver.ts'),
}
