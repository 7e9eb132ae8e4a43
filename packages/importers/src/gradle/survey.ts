import { realpathSync } from 'node:fs'
import { homedir } from 'node:os'
import { dirname, join, normalize, resolve } from 'node:path'
import { BuildError, isFile, type WalkEntry, walk } from 'lading/plugin'
import { ancestry, below, gitState, matchesIn, type Survey, textIfPresent } from '../build-tool/public.ts'

const SETTINGS = ['settings.gradle', 'settings.gradle.kts']
const BUILD_FILE = /\.gradle(\.kts)?$|^gradle\.properties$|\.lockfile$/
const HOLDS_NO_SCRIPTS = /^(\..*|src|build|target|out|node_modules)$/
const VARIABLE_USE = /(?:getenv|environmentVariable|System\.env)\W{1,6}(?:get\W{1,3})?(\w+)/g
const QUOTED_PATH = /["'](?:\$\{?\w+\}?\/)?([\w./-]+)["']/g

export function survey(base: string): Survey {
  const directory = realpathSync(base)
  const root = ancestry(directory).find((each) => SETTINGS.some((name) => isFile(join(each, name)))) ?? directory
  const scripts = buildFilesIn(root)
  if (!scripts.some((file) => dirname(file) === root)) {
    throw new BuildError(`GradlePlugin found no Gradle build in ${base}.`, {
      remedy: "Keep build.config.ts beside build.gradle, or give the project a base: project('app', { base: 'app' }).",
    })
  }
  const home = process.env.GRADLE_USER_HOME || join(homedir(), '.gradle')
  const texts = scripts.map(textIfPresent)
  return {
    root,
    buildFiles: [
      ...scripts,
      ...scripts.flatMap((script, index) => filesNamedIn(texts[index] ?? '', [dirname(script), root])),
      ...wholeBuild(join(root, 'buildSrc')),
      join(root, 'gradle'),
      ...['gradle.properties', 'init.gradle', 'init.gradle.kts', 'init.d'].map((name) => resolve(root, home, name)),
      ...gitState(root, texts),
    ],
    variables: [
      'GRADLE_OPTS',
      ...Object.keys(process.env).filter((name) => name.startsWith('ORG_GRADLE_PROJECT_')),
      ...matchesIn(texts, VARIABLE_USE),
    ],
  }
}

/** The scripts and sources of a build that Lading does not look into: buildSrc, or an included one. */
export function wholeBuild(directory: string): string[] {
  const scripts = buildFilesIn(directory)
  return [...scripts, ...new Set(scripts.map((script) => below(dirname(script), 'src/!(test)/**')))]
}

function buildFilesIn(directory: string): string[] {
  const files: string[] = []
  const visit = ({ path, dirent }: WalkEntry): boolean => {
    if (!dirent.isDirectory() && BUILD_FILE.test(dirent.name)) files.push(path)
    return dirent.isDirectory() && !HOLDS_NO_SCRIPTS.test(dirent.name)
  }
  // Where a directory is missing or unreadable, Gradle finds no script either.
  walk(normalize(directory), visit, { tolerates: () => true })
  return files.sort()
}

/** A script can read any file, as in `version = file('VERSION').text`. Those that it names and that exist count. */
function filesNamedIn(text: string, directories: readonly string[]): string[] {
  return matchesIn([text], QUOTED_PATH)
    .filter((path) => !/(^|\/)(build|target)\/|^\//.test(path))
    .flatMap((path) => directories.map((directory) => join(directory, path)))
    .filter(isFile)
}
