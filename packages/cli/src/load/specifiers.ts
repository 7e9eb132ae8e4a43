import { createRequire } from 'node:module'
import { dirname, isAbsolute, join, resolve } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'

export function isPath(specifier: string): boolean {
  return specifier.startsWith('.') || specifier.startsWith('file:') || isAbsolute(specifier)
}

export function isInstalled(file: string): boolean {
  return /[\\/]node_modules[\\/]/.test(file)
}

/** The files that an imported path may mean, as TypeScript reads it and then as the URL that it is to Node. */
export function candidatesFor(specifier: string, importer: string): string[] {
  const asUrl = /^file:|[%?#]/.test(specifier) ? pathOfUrl(specifier, importer) : []
  const paths = specifier.startsWith('file:') ? asUrl : [resolve(dirname(importer), specifier), ...asUrl]
  return paths.flatMap((path) => [
    path,
    path.replace(/\.([cm]?)js$/, '.$1ts'),
    ...['.ts', '.mts', '.js', '.mjs', '.json'].flatMap((extension) => [
      path + extension,
      join(path, `index${extension}`),
    ]),
  ])
}

function pathOfUrl(specifier: string, importer: string): string[] {
  try {
    return [fileURLToPath(new URL(specifier, pathToFileURL(importer)))]
  } catch {
    return []
  }
}

/** Where an imported package's package.json may be. Its text, with the version in it, stands for the package. */
export function manifestsFor(specifier: string, importer: string): string[] {
  const [name = ''] = /^(@[^/]+\/)?[^/]+/.exec(specifier) ?? []
  const folders = name === 'lading' ? [] : createRequire(importer).resolve.paths(specifier)
  return (folders ?? []).map((folder) => join(folder, name, 'package.json'))
}
