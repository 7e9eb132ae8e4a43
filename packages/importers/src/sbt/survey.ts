import { existsSync, readdirSync, realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { BuildError, isDirectory, isFile } from 'lading/plugin'
import { ancestry, below, gitState, matchesIn, type Survey, textIfPresent } from '../build-tool/public.ts'

const VARIABLE = /(?:sys\.env(?:\.\w+)?|getenv)\(\s*"(\w+)"/g
/** Plugins that take the version from git without saying so. */
const VERSION_PLUGIN = /sbt-(dynver|ci-release|typelevel)/

export function survey(directory: string): Survey {
  const above = ancestry(realpathSync(directory))
  // A subproject may have a build.sbt of its own.
  const root =
    above.find((folder) => existsSync(join(folder, 'project/build.properties'))) ??
    above.find((folder) => filesIn(folder, /\.sbt$/).length > 0)
  if (root === undefined) {
    throw new BuildError(`There is no sbt build in ${directory} or above it.`, {
      remedy: 'Put build.config.ts beside build.sbt, or leave SbtPlugin out.',
    })
  }
  const texts = definitionTexts(root)
  const home = join(homedir(), '.sbt')
  return {
    root,
    buildFiles: [
      below(root, '{*.sbt,.sbtopts,.jvmopts}'),
      below(root, 'project/{*,{project,src}/**/*}.{sbt,scala,java,properties}'),
      `!${below(root, 'project/**/target/**')}`,
      below(home, '{repositories,1.0/*.sbt,1.0/plugins/*.{sbt,scala}}'),
      ...gitState(root, texts.some((text) => VERSION_PLUGIN.test(text)) ? ['git'] : texts),
    ],
    variables: ['SBT_OPTS', 'JAVA_OPTS', ...matchesIn(texts, VARIABLE)],
  }
}

/** The text of the build's definition, without that of its subprojects. */
export function definitionTexts(root: string): string[] {
  return [...filesIn(root, /\.sbt$/), ...filesIn(join(root, 'project'), /\.(sbt|scala)$/)].map(textIfPresent)
}

function filesIn(folder: string, pattern: RegExp): string[] {
  if (!isDirectory(folder)) return []
  return readdirSync(folder)
    .map((name) => join(folder, name))
    .filter((path) => pattern.test(path) && isFile(path))
}
