import { dirname, relative, sep } from 'node:path'

export const CODE = /\.[cm]?[jt]sx?$/

/** With forward slashes. */
export function relativePath(directory: string, path: string): string {
  return relative(directory, path).replaceAll(sep, '/')
}

/** The directory, then each one above it. */
export function directoriesUpFrom(directory: string): string[] {
  return dirname(directory) === directory ? [directory] : [directory, ...directoriesUpFrom(dirname(directory))]
}

/** `@scope/name` of `@scope/name/file.js`. */
export function packageOfSpecifier(specifier: string): string | undefined {
  return /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0]
}
