import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isFile } from 'lading/plugin'
import picomatch from 'picomatch'
import { type GitRules, readIgnoreFiles } from './git-rules.ts'
import { importsOf } from './imports.ts'
import { MANIFEST, type Manifest, packagePath } from './manifest.ts'
import { CODE, relativePath } from './paths.ts'
import { ALWAYS_OUTPUT, foldersAbove, walkProject } from './project-tree.ts'
import { compilationsIn } from './typescript.ts'

/** A source tree, and all that is known of what in it matters. Relative paths start at `directory`. */
export interface SourceTree {
  readonly directory: string
  readonly manifest: Manifest
  readonly rules: GitRules
  /** Where Lading writes, as absolute paths. */
  readonly outputs: readonly string[]
  /** The files that it is started or imported from. */
  readonly entries: readonly string[]
  /** Other files that ship whatever git says. */
  readonly named?: readonly string[]
  /** Folders that hold its output. */
  readonly built?: readonly string[]
  /** The files that its build was seen to write. Absent when Lading ran none. */
  readonly written?: readonly string[]
  /** Folders that stay out, unless the code imports from them. */
  readonly spared?: readonly string[]
  /** A server needs its output, whether or not `files` lists it. */
  readonly isServer?: boolean
  /** It may be started from something that `entries` do not tell of. */
  readonly keepsSources?: boolean
  warn(message: string): void
}

export interface Selection {
  readonly files: Set<string>
  readonly links: Set<string>
  /** Those that only a .gitignore keeps in git. */
  readonly emptyFolders: Set<string>
  isBuilt(path: string): boolean
}

/** What output is usually called. Only a name like these lets one file vouch for the rest of an ignored folder. */
const LIKE_OUTPUT = /(^|\/)\.?(dist|build|out|output|lib|generated|compiled)$/
const NEVER = /(^|\/)\.(npmrc|gitignore|npmignore)$|^\.?build\.config\.ts$/
const FOR_DEVELOPERS =
  /^(package-lock\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?|coverage|\.(github|vscode|idea|husky|devcontainer))(\/|$)/
const ALWAYS_LISTED = /^(package\.json|(readme|licen[cs]e|copying|notice)(\.[^/]*)?)$/i
const TYPESCRIPT = /\.[cm]?tsx?$/
const DECLARATION = /\.d\.[cm]?ts(\.map)?$/
const RUNS_TYPESCRIPT = ['tsx', 'ts-node', 'jiti', '@swc-node/register', 'esbuild-register']

/** What git does not ignore, narrowed by `files` or .npmignore; what the build wrote; and what the code imports. */
export function selectFiles(tree: SourceTree): Selection {
  const { directory, manifest } = tree
  const isIgnored = (path: string, isFolder = false): boolean => tree.rules.isIgnored(join(directory, path), isFolder)
  const isInOutput = (folder: string): boolean => ALWAYS_OUTPUT.test(folder) || isIgnored(folder, true)
  const outputAround = (path: string): string | undefined =>
    foldersAbove(path).find((folder) => LIKE_OUTPUT.test(folder) && isInOutput(folder))

  // A folder is no output just because all that it holds is ignored, as a database may be.
  const isRuledOut = readIgnoreFiles(tree.rules.top, '.gitignore')
  const isListedOutput = (folder: string): boolean =>
    folder !== '' && isInOutput(folder) && (LIKE_OUTPUT.test(folder) || isRuledOut(join(directory, folder), true))
  const listed = (manifest.files ?? []).filter((entry) => !entry.startsWith('!')).map(packagePath)
  const named = new Set([MANIFEST, ...tree.entries, ...(tree.named ?? []), ...listed])
  const written = new Set(tree.written?.filter((path) => !path.endsWith('.log')))
  const compiler = compilerOf(tree)
  const built = new Set([
    ...(tree.built ?? []),
    ...compiler.outDirs,
    ...tree.entries.flatMap((path) => outputAround(path) ?? foldersAbove(path).find(isInOutput) ?? []),
    ...listed.map((entry) => picomatch.scan(entry).base.replace(/\/$/, '')).filter(isListedOutput),
    ...[...new Set([...written].map((path) => `${posix.dirname(path)}/`))].flatMap((path) => outputAround(path) ?? []),
  ])
  const isBuilt = (path: string): boolean =>
    written.has(path) || built.has(path) || foldersAbove(path).some((folder) => built.has(folder))
  const isWanted = narrowing(tree, isBuilt)

  /** Gives what it left out too, since only then is there a reason to read the code. */
  const collect = (): Selection & { leftOut: string[] } => {
    const found = { files: new Set<string>(), links: new Set<string>(), emptyFolders: new Set<string>(), isBuilt }
    const leftOut: string[] = []
    const ways = new Set([...named, ...written, ...built].flatMap(foldersAbove))
    walkProject(directory, tree.outputs, ({ path: absolute, relative: path, dirent }) => {
      const isOutput = isBuilt(path)
      if (dirent.name === 'node_modules' && !isOutput && !ways.has(path)) return false
      const isKept = isOutput || !tree.rules.isIgnored(absolute, dirent.isDirectory())
      if (dirent.isDirectory()) {
        if (!isKept && !ways.has(path)) leftOut.push(`${path}/`)
        return isKept || ways.has(path)
      }
      const ships =
        named.has(path) ||
        ((isKept || isCompiledInPlace(absolute)) && !NEVER.test(path) && isWanted(path) && !compiler.replaces(path))
      if (ships) found[dirent.isSymbolicLink() ? 'links' : 'files'].add(path)
      else if (dirent.name === '.gitignore' && path !== dirent.name && isKept && isWanted(path)) {
        found.emptyFolders.add(posix.dirname(path))
      } else if (CODE.test(path) || path.endsWith('.json') || path.endsWith('.node')) leftOut.push(path)
      return false
    })
    return { ...found, leftOut }
  }

  let selection = collect()
  if (selection.leftOut.length === 0) return selection
  const isShippable = (path: string): boolean => !isIgnored(path) || isBuilt(path) || outputAround(path) !== undefined
  const isPresent = (path: string): boolean =>
    selection.files.has(path) || [path, ...foldersAbove(path)].some((link) => selection.links.has(link))
  const imports = importsOf(directory, tree.entries, (path) => isPresent(path) || isShippable(path))
  const lacking = [...imports.files].filter(([path]) => !isPresent(path) && !NEVER.test(path))
  for (const [path, importer] of lacking) {
    if (!isShippable(path)) {
      tree.warn(`${importer} imports ${path}, which is left out, since git ignores it. ${shipIt(path)}`)
      continue
    }
    named.add(path)
    const output = outputAround(path)
    if (output !== undefined) built.add(output)
  }
  if (lacking.some(([path]) => named.has(path))) selection = collect()

  for (const folder of selection.leftOut.filter((path) => path.endsWith('/')).map((path) => path.slice(0, -1))) {
    const isSuspect =
      LIKE_OUTPUT.test(folder) && (tree.isServer || !manifest.files) && holdsFiles(join(directory, folder))
    if (isSuspect) tree.warn(`${folder} is left out, since git ignores it and no build wrote to it. ${shipIt(folder)}`)
  }
  return selection
}

function shipIt(path: string): string {
  return `If the app needs it, add nodeBuildOutputs.append('${path}').`
}

function holdsFiles(folder: string): boolean {
  let isFound = false
  walkProject(folder, [], ({ dirent }) => {
    isFound ||= !dirent.isDirectory()
    return !isFound
  })
  return isFound
}

function isCompiledInPlace(file: string): boolean {
  const source = file.replace(/\.([cm]?)js(\.map)?$/, '.$1ts')
  return source !== file && (existsSync(source) || existsSync(`${source}x`))
}

/** Whether the package's own lists want a file. */
function narrowing(tree: SourceTree, isBuilt: (path: string) => boolean): (path: string) => boolean {
  const { directory, manifest, spared = [] } = tree
  const entries = (manifest.files ?? []).flatMap((entry) => {
    const isNegated = entry.startsWith('!')
    const path = packagePath(entry.slice(isNegated ? 1 : 0)).replace(/\/$/, '') || '**'
    const glob = isNegated && !entry.includes('/') ? `**/${path}` : path
    const matches = picomatch([glob, `${glob}/**`], { dot: true })
    return { isNegated, matches: (file: string) => file.startsWith(`${path}/`) || matches(file) }
  })
  const isUnpublished = readIgnoreFiles(directory, '.npmignore')
  return (path) => {
    const entry = entries.findLast(({ matches }) => matches(path))
    if (entry) return !entry.isNegated
    if (FOR_DEVELOPERS.test(path) && !tree.built?.some((folder) => path.startsWith(`${folder}/`))) return false
    if (spared.some((folder) => path.startsWith(`${folder}/`))) return false
    if (isBuilt(path) && (tree.isServer || !manifest.files)) return true
    if (ALWAYS_LISTED.test(path)) return true
    return !manifest.files && !isUnpublished(join(directory, path), false)
  }
}

/**
 * When the app runs from tsc's output, its TypeScript is of no use in the package. A staged copy would also be taken
 * for a source by the next compile, and by test runners.
 */
function compilerOf(tree: SourceTree): { outDirs: string[]; replaces(path: string): boolean } {
  const { directory, manifest, entries } = tree
  const compilations = isFile(join(directory, 'tsconfig.json')) ? compilationsIn(directory) : []
  const outDirs = compilations
    .flatMap(({ emitsCode, outDir }) => (emitsCode && outDir ? relativePath(directory, outDir) : []))
    .filter((folder) => entries.some((entry) => entry.startsWith(`${folder}/`)))
  const runsTypeScript =
    tree.keepsSources ||
    entries.some((entry) => TYPESCRIPT.test(entry) && isFile(join(directory, entry))) ||
    RUNS_TYPESCRIPT.some((name) => Object.hasOwn(manifest.dependencies ?? {}, name))
  const replaces = (path: string): boolean => {
    if (outDirs.length === 0 || runsTypeScript) return false
    if (outDirs.some((folder) => path.startsWith(`${folder}/`))) {
      return /^[^/]+\/build\.config\./.test(path) || (DECLARATION.test(path) && !manifest.files)
    }
    return TYPESCRIPT.test(path) && compilations.some(({ takes }) => takes(join(directory, path)))
  }
  return { outDirs, replaces }
}
