import { existsSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { readUserText, type Starter, starterSetting } from 'lading/plugin'
import { readManifest } from './manifest.ts'
import { strayCodeIn } from './source-folders.ts'

const BUILD_FILE = 'build.config.ts'
const MANAGER_OF_LOCKFILE = { 'pnpm-lock.yaml': 'pnpm', 'yarn.lock': 'yarn', 'package-lock.json': 'npm' }
/** The folders of src whose whole content goes into a package. */
const PACKAGED_FOLDERS = ['universal', 'linux', 'docker']

export function nodeStarter(directory: string): Starter | null {
  if (!existsSync(join(directory, 'package.json'))) return null
  const manifest = readManifest(directory)
  const manager = /^(npm|pnpm|yarn)@/.exec(manifest.packageManager ?? '')?.[1] ?? managerAt(resolve(directory))
  const isWorkspaceRoot = 'workspaces' in manifest || existsSync(join(directory, 'pnpm-workspace.yaml'))
  const advice = [
    ...compilerAdvice(directory),
    'For a deb or rpm that runs as a service, replace NodeApp with NodeServer.',
  ]
  if (isWorkspaceRoot && !manifest.bin && !manifest.main) {
    advice.push(
      "This is the root of a workspace. To package one of its members, add nodeAppDirectory.set('<its path>').",
    )
  }
  const settings = manifest.scripts?.build ? [starterSetting('nodeBuildCommand', [manager, 'run', 'build'])] : []
  const taken = PACKAGED_FOLDERS.find((folder) => strayCodeIn(join(directory, 'src', folder)))
  if (taken) {
    settings.push(starterSetting('sourceDirectory', 'packaging'))
    advice.push(`src/${taken} holds the app's code, so Lading's own folders are below packaging rather than src.`)
  }
  return { kind: 'a Node project', plugins: ['NodeApp'], settings, advice }
}

/** tsc would take the build file, and the sources in a staged package, for the app's, and fail on them. */
function compilerAdvice(directory: string): string[] {
  const file = join(directory, 'tsconfig.json')
  if (!existsSync(file)) return []
  // It may have comments and trailing commas, so it is searched rather than parsed.
  const text = readUserText(file).replace(/("(?:[^"\\\n]|\\.)*")|\/\/.*|\/\*[\s\S]*?\*\//g, '$1')
  const listOf = (field: string): string | undefined => new RegExp(`"${field}"\\s*:\\s*\\[([^\\]]*)`).exec(text)?.[1]
  const included = listOf('include') ?? (listOf('files') === undefined ? '"**/*"' : '')
  const takesAll = /"(\.\/?|(\.\/)?(\*\*\/)?\*(\.ts)?)"/.test(included)
  if (!takesAll || listOf('exclude')?.includes(BUILD_FILE)) return []
  return [
    `First edit tsconfig.json, or tsc will compile ${BUILD_FILE} with the app and fail: list only your sources`,
    `in "include", such as ["src"], or have "${BUILD_FILE}", "target" and any outDir in "exclude".`,
  ]
}

/** A workspace keeps its lockfile above its members. */
function managerAt(directory: string): string {
  const found = Object.entries(MANAGER_OF_LOCKFILE).find(([lockfile]) => existsSync(join(directory, lockfile)))
  if (found) return found[1]
  return dirname(directory) === directory ? 'npm' : managerAt(dirname(directory))
}
