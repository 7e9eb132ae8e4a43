import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { STATE_DIRECTORY, type WalkEntry, walk } from 'lading/plugin'
import { FRAMEWORK_CACHE } from './frameworks.ts'

const TOOL_FOLDER = /^\.(git|hg|svn|.*cache|turbo|nx|swc|angular|wireit|nyc_output|yarn|npm|pnpm-store)$|^__pycache__$/
const TOOL_FILE = /^\.(git|DS_Store|eslintcache|stylelintcache|_.*|.*\.swp)$|\.tsbuildinfo$|^(npm|yarn|pnpm)-\w+\.log$/
/** Folders whose names an app may use too. Each is a tool's when one of these paths leads from it to something. */
const TELLTALES = new Map([
  ['coverage', ['lcov.info', 'lcov-report', 'coverage-final.json', 'coverage-summary.json', 'clover.xml']],
  ['cache', ['../BUILD_ID']],
  ['.nuxt', ['../.output']],
  ['.vite', ['deps']],
])

/** Folders that hold nothing but output, whether or not git ignores them. */
export const ALWAYS_OUTPUT = /(^|\/)(dist|\.output|\.next)$/

/**
 * Walks what is the project's: not its install, nor what Lading writes, nor the caches and reports of other tools.
 * `visit` returns true to enter a folder. It is told of a node_modules below the top, and decides on that itself.
 */
export function walkProject(root: string, outputs: readonly string[], visit: (entry: WalkEntry) => boolean): void {
  const isForeign = ({ path, relative, dirent }: WalkEntry): boolean => {
    const { name } = dirent
    if (relative === 'node_modules' || name === STATE_DIRECTORY || outputs.includes(path)) return true
    if (relative.includes('node_modules/')) return false
    if (relative.includes('.next/') && FRAMEWORK_CACHE.test(relative)) return true
    if (!dirent.isDirectory()) return TOOL_FILE.test(name) || !(dirent.isFile() || dirent.isSymbolicLink())
    if (TELLTALES.get(name)?.some((sign) => existsSync(join(path, sign)))) return true
    return TOOL_FOLDER.test(name) || FRAMEWORK_CACHE.test(relative) || existsSync(join(path, STATE_DIRECTORY))
  }
  // A database's folder may belong to another user.
  const tolerates = (error: unknown): boolean => /^(EACCES|EPERM|ENOENT)$/.test(Object(error).code)
  walk(root, (entry) => !isForeign(entry) && visit(entry), { tolerates })
}

/** `a/b/c` gives `a` and `a/b`. */
export function foldersAbove(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index))
}
