import { isAbsolute, relative, sep } from 'node:path'

/** Files, directories and globs, relative to `base`. A pattern that starts with `!` excludes from directories and globs. */
export interface FileSet {
  readonly base: string
  readonly patterns: readonly string[]
}

/**
 * Whether the set's `!` patterns exclude an absolute path, or a directory above it.
 * The path is compared in the pattern's own form, however the pattern that found it was written.
 */
export async function exclusionsOf({ base, patterns }: FileSet): Promise<(path: string) => boolean> {
  const negated = patterns.filter((pattern) => pattern.startsWith('!'))
  if (negated.length === 0) return () => false
  const { default: picomatch } = await import('picomatch')
  const tests = negated.map((given) => {
    const pattern = slashed(given.slice(1)).replace(/\/$/, '')
    const matches = picomatch([pattern, `${pattern}/**`], { dot: true })
    if (isAbsolute(pattern)) return (path: string) => matches(slashed(path))
    if (!pattern.startsWith('**')) return (_path: string, near: string) => matches(near)
    return (_path: string, near: string) => matches(near.replace(/^(\.\.\/)+/, ''))
  })
  return (path) => {
    const near = slashed(relative(base, path))
    return tests.some((test) => test(path, near))
  }
}

function slashed(path: string): string {
  return path.replaceAll(sep, '/')
}
