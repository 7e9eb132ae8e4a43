import { spawnSync } from 'node:child_process'
import { existsSync } from 'node:fs'
import { dirname, join, sep } from 'node:path'
import ignore, { type Ignore } from 'ignore'
import { isFile, isWithin, readUserText } from 'lading/plugin'
import { MANIFEST, peekManifest } from './manifest.ts'
import { directoriesUpFrom, relativePath } from './paths.ts'

/** Takes an absolute path. What lies in an ignored folder is ignored too. */
export type IsIgnored = (path: string, isDirectory: boolean) => boolean

export interface GitRules {
  /** The root of the repository, or without one, of the workspace or the Lading project. */
  readonly top: string
  readonly isIgnored: IsIgnored
  /** The id of HEAD, or nothing. */
  commit(): string
}

/** Git itself answers where it can, since only it knows the user's own excludes and what was added in spite of a rule. */
export function gitRulesFor(directory: string, project: string = directory): GitRules {
  const above = directoriesUpFrom(directory)
  const repository = above.find((folder) => existsSync(join(folder, '.git')))
  if (repository !== undefined) {
    const isIgnored = askGit(repository) ?? readIgnoreFiles(repository, '.gitignore')
    // A project in an ignored folder, such as a scratch copy, is no part of that repository.
    if (!isIgnored(join(directory, MANIFEST), false))
      return { top: repository, isIgnored, commit: () => git(repository, 'rev-parse', 'HEAD') ?? '' }
  }
  const inside = above.filter((folder) => repository === undefined || !isWithin(repository, folder))
  const workspace = inside.find(isWorkspaceRoot)
  const top = inside.findLast((folder) => folder === workspace || folder === project) ?? directory
  return { top, isIgnored: readIgnoreFiles(top, '.gitignore'), commit: () => '' }
}

export function isWorkspaceRoot(directory: string): boolean {
  return existsSync(join(directory, 'pnpm-workspace.yaml')) || 'workspaces' in peekManifest(directory)
}

/** These disks take several spellings for one name, and git may have another on record than the one that they list. */
const spelled = (path: string): string =>
  process.platform === 'darwin' || process.platform === 'win32' ? path.normalize().toLowerCase() : path

/** Undefined when git is missing, or will not read the repository. */
function git(repository: string, ...args: string[]): string | undefined {
  // A hook's variables would point git at its own repository, from inside a submodule too.
  const env = { ...process.env, GIT_DIR: undefined, GIT_WORK_TREE: undefined, GIT_INDEX_FILE: undefined }
  const { status, stdout } = spawnSync('git', args, { cwd: repository, env, encoding: 'utf8', maxBuffer: 1 << 30 })
  return status === 0 ? stdout : undefined
}

function askGit(repository: string): IsIgnored | undefined {
  const stdout = git(repository, 'ls-files', '-z', '--cached', '--others', '--exclude-standard')
  if (stdout === undefined) return undefined
  const listed = new Set(spelled(stdout.replaceAll('/\0', '\0').replaceAll('/', sep)).split('\0'))
  const folders = new Set<string>()
  for (const path of listed) {
    for (let folder = dirname(path); !folders.has(folder); folder = dirname(folder)) folders.add(folder)
  }
  const start = join(repository, sep).length
  const inner = new Map<string, IsIgnored>()
  return (path, isDirectory) => {
    const near = spelled(path.slice(start))
    if (near === '' || listed.has(near) || folders.has(near)) return false
    // Git lists a submodule, or another repository, as one entry.
    for (let folder = dirname(path); folder.length > repository.length; folder = dirname(folder)) {
      if (!listed.has(spelled(folder.slice(start)))) continue
      const rules = inner.get(folder) ?? askGit(folder) ?? readIgnoreFiles(folder, '.gitignore')
      inner.set(folder, rules)
      return rules(path, isDirectory)
    }
    return true
  }
}

/** The rules of every file of that name from `top` down. The nearest one that speaks of a path decides. */
export function readIgnoreFiles(top: string, name: '.gitignore' | '.npmignore'): IsIgnored {
  interface Folder {
    readonly isIgnored: boolean
    readonly rules: readonly (readonly [directory: string, Ignore])[]
  }
  const known = new Map<string, Folder>()
  const folderAt = (directory: string): Folder => {
    let folder = known.get(directory)
    if (folder) return folder
    const isTop = directory.length <= top.length
    const files = [...(isTop && name === '.gitignore' ? ['.git/info/exclude'] : []), name]
    const texts = files.map((file) => join(directory, file)).flatMap((file) => (isFile(file) ? readUserText(file) : []))
    const own = texts.length > 0 ? [[directory, ignore({ ignorecase: false }).add(texts.join('\n'))] as const] : []
    const rules = [...own, ...(isTop ? [] : folderAt(dirname(directory)).rules)]
    folder = { isIgnored: !isTop && isIgnored(directory, true), rules }
    known.set(directory, folder)
    return folder
  }
  const isIgnored: IsIgnored = (path, isDirectory) => {
    if (path.length <= top.length) return false
    const parent = folderAt(dirname(path))
    if (parent.isIgnored) return true
    for (const [directory, rules] of parent.rules) {
      const { ignored, unignored } = rules.test(relativePath(directory, path) + (isDirectory ? '/' : ''))
      if (ignored || unignored) return ignored
    }
    return false
  }
  return isIgnored
}
