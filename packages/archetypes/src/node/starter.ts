import { realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { isWithin, type Starter, starterSetting } from 'lading/plugin'
import { appTree } from './app-files.ts'
import { frameworkOf } from './frameworks.ts'
import { type GitRules, gitRulesFor, isWorkspaceRoot } from './git-rules.ts'
import { APP_FOLDER } from './keys.ts'
import { readManifest } from './manifest.ts'
import { buildCommandOf } from './package-scripts.ts'
import { directoriesUpFrom } from './paths.ts'
import { selectFiles } from './project-files.ts'
import { strayCodeIn } from './source-folders.ts'
import { type Start, startOf } from './start-command.ts'
import { type Compilation, compilationsIn } from './typescript.ts'

/** The folders of src whose whole content goes into a package. */
const PACKAGED_FOLDERS = ['universal', 'linux', 'docker']

export function nodeStarter(given: string): Starter {
  const directory = realpathSync.native(given)
  const manifest = readManifest(directory)
  const command = buildCommandOf(directory, manifest)
  const start = startOf(directory, manifest, false)
  const settings = command.length > 0 ? [starterSetting('nodeBuildCommand', command)] : []
  const advice = ['For a deb or rpm that runs as a service, replace NodeApp with NodeServer.']
  if (isWorkspaceRoot(directory) && !manifest.bin && !manifest.main && !(start && 'script' in start)) {
    advice.push(
      "This is the root of a workspace. To package one of its members, add nodeAppDirectory.set('<its path>').",
    )
  } else if (start && 'problem' in start) advice.unshift(`${start.problem} ${start.remedy}`)

  const taken = PACKAGED_FOLDERS.find((folder) => strayCodeIn(join(directory, 'src', folder)))
  if (taken) {
    settings.push(starterSetting('sourceDirectory', 'packaging'))
    advice.push(`src/${taken} holds the app's code, so Lading's own folders are below packaging rather than src.`)
  }

  const rules = gitRulesFor(directory)
  const compilations = directoriesUpFrom(directory)
    .filter((folder) => isWithin(folder, rules.top))
    .flatMap(compilationsIn)
  if (takesStagedFiles(compilations, directory, start && 'script' in start ? start : null, rules)) {
    settings.push(starterSetting('target', '.target'))
    advice.push("Packages go to .target, since tsc would take the files staged in target for the app's.")
  }
  return {
    kind: 'a Node project',
    plugins: ['NodeApp'],
    settings,
    advice,
    compiler: shieldFrom(compilations, directory),
  }
}

/** A comment keeps tsc from checking the build file, but not from moving or refusing its output because of it. */
function shieldFrom(compilations: readonly Compilation[], directory: string): Starter['compiler'] {
  const file = join(directory, 'build.config.ts')
  const taking = compilations.filter(({ takes }) => takes(file))
  if (taking.length === 0) return undefined
  const isHarmless = ({ emits, outDir, rootDir }: Compilation): boolean =>
    rootDir === undefined ? !emits : isWithin(dirname(file), rootDir) && (!emits || outDir !== undefined)
  return taking.every(isHarmless) ? 'checks' : 'compiles'
}

/** tsc's wildcards pass over what starts with a dot, and nothing else hides a folder from them. */
function takesStagedFiles(
  compilations: readonly Compilation[],
  directory: string,
  start: Start | null,
  rules: GitRules,
): boolean {
  const isTaken = (path: string): boolean =>
    compilations.some(({ takes }) => takes(join(directory, 'target/universal/stage', APP_FOLDER, path)))
  if (isTaken('index.js')) return true
  if (!isTaken('index.ts')) return false
  const isServer = start !== null || frameworkOf(readManifest(directory)) !== undefined
  const app = { directory, start, isServer, sources: join(directory, 'src'), rules: 'git', written: {} } as const
  const none = { outputs: [], buildOutputs: [], keptSecrets: [], hasOwnScripts: false, isAlone: false }
  const { files } = selectFiles(appTree({ ...app, ...none }, rules, () => {}))
  return [...files].some((path) => !path.endsWith('.d.ts') && /\.[cm]?tsx?$/.test(path) && isTaken(path))
}
