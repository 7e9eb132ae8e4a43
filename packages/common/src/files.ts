import { realpathSync, type Stats, statSync } from 'node:fs'
import { basename, dirname, join, sep } from 'node:path'

export function isWithin(path: string, directory: string): boolean {
  const isAtBoundary = path.length === directory.length || path[directory.length] === sep || directory.endsWith(sep)
  // On long paths startsWith() takes seven times as long.
  return isAtBoundary && path.slice(0, directory.length) === directory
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

/** Unlike `isFile` it fails where it may not look, so that a folder's files are never left out in silence. */
export function isDirectory(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() ?? false
}

/** The path with its links resolved, as far as it exists. */
export function realPathOf(path: string): string {
  try {
    return realpathSync.native(path)
  } catch {
    return dirname(path) === path ? path : placeOf(path)
  }
}

/** Where the thing at `path` really is. If it is a link itself, that is not followed. */
export function placeOf(path: string): string {
  return join(realPathOf(dirname(path)), basename(path))
}

/** `directory/name`, for paths made by the thousand: a template would give a string that keeps each of its parts alive. */
export function joinFlat(directory: string, name: string, separator = '/'): string {
  return [directory, name].join(separator)
}
