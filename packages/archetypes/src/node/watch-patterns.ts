import { join } from 'node:path'
import fastGlob from 'fast-glob'

/** For `ctx.reads`: all of a source tree but its install and what Lading writes. */
export function watchPatterns(directory: string, outputs: readonly string[]): string[] {
  const below = (path: string): string => `${fastGlob.convertPathToPattern(path)}/**`
  const skipped = [
    join(directory, 'node_modules'),
    join(directory, '.git'),
    ...outputs.filter((path) => path !== directory),
  ]
  return [below(directory), ...skipped.map((path) => `!${below(path)}`)]
}
