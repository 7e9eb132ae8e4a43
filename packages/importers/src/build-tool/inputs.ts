import { existsSync, readFileSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'

/** Folders of `src` that end up in no jar: tests, and what Lading's own configurations read. */
const NOT_COMPILED = 'test|it|site|universal|universal-*|linux|debian|rpm|windows|docker|templates|deploy'
const ASKS_GIT = /(?<!scm:|\.)\bgit\b(?![@:])|jgit|grgit|git-?version|axion|reckon|nebula\.release/i

/** A glob below a directory whose own name may hold brackets and the like. */
export function below(directory: string, pattern: string): string {
  // A backslash would be taken for a separator on Windows, so a character class does the escaping.
  const literal = directory
    .split(sep)
    .join('/')
    .replace(/[()[\]{}*?|]/g, (special) => `[${special}]`)
  return `${literal}/${pattern}`
}

/** All of `src` but tests and packaging, since code generators keep their inputs there under many names. */
export function conventionalSources(directory: string): string[] {
  return [
    join(directory, 'lombok.config'),
    below(directory, 'src/*'),
    below(directory, `src/!(${NOT_COMPILED})/**`),
    `!${below(directory, 'src/**/node_modules/**')}`,
  ]
}

/** The directory and those above it, the nearest first. */
export function ancestry(directory: string): string[] {
  const parent = dirname(directory)
  return parent === directory ? [directory] : [directory, ...ancestry(parent)]
}

/** For searching only: what is missing or unreadable is the tool's to report. */
export function textIfPresent(file: string): string {
  try {
    return readFileSync(file, 'utf8')
  } catch {
    return ''
  }
}

/** The first group of every match in every text, each once. */
export function matchesIn(texts: readonly string[], pattern: RegExp): string[] {
  return [...new Set(texts.flatMap((text) => [...text.matchAll(pattern)].map((match) => match[1] ?? '')))]
}

/** The files that move with a commit or a tag, for a build that may take its version from git. */
export function gitState(root: string, buildTexts: readonly string[]): string[] {
  if (!buildTexts.some((text) => ASKS_GIT.test(text))) return []
  const checkout = ancestry(root).find((directory) => existsSync(join(directory, '.git')))
  if (checkout === undefined) return []
  // In a worktree or a submodule, .git is a file that points to the directory.
  const own = resolve(checkout, /^gitdir: (.+)/.exec(textIfPresent(join(checkout, '.git')))?.[1] ?? '.git')
  const common = resolve(own, textIfPresent(join(own, 'commondir')).trim())
  return [join(own, 'HEAD'), ...['packed-refs', 'refs/heads', 'refs/tags'].map((name) => join(common, name))]
}
