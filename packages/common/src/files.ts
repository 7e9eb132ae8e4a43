import { type Stats, statSync } from 'node:fs'
import { sep } from 'node:path'

export function isWithin(path: string, directory: string): boolean {
  return path === directory || path.startsWith(directory.endsWith(sep) ? directory : directory + sep)
}

/** Missing, below a file, or in a loop of links: all mean that nothing is there. */
export function tryStat(path: string, stat: (path: string) => Stats = statSync): Stats | undefined {
  try {
    return stat(path)
  } catch {
    return undefined
  }
}

export function isFile(path: string): boolean {
  return tryStat(path)?.isFile() ?? false
}
