import { readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { isFile } from 'lading/plugin'
import { CODE, packageOfSpecifier } from './paths.ts'

// A search of the text, not a parse: it only ever adds a file that is there, or a warning about one.

const IMPORT = /(?:\brequire\s*\(|\bimport\s*\(?|\bfrom)\s*['"`]([^'"`\s$]+)['"`]/g
const EXTENSIONS = ['', '.js', '.json', '.cjs', '.mjs', '.node', '.ts', '.tsx', '/index.js', '/index.ts']

interface Imports {
  /** Each file of the package that is reached, with the first one that imports it. */
  readonly files: ReadonlyMap<string, string>
  readonly packages: ReadonlySet<string>
}

/** What the files import, and so on through those that `isFollowed` accepts. Paths start at `directory`. */
export function importsOf(
  directory: string,
  starts: readonly string[],
  isFollowed: (path: string) => boolean,
  onRead?: (path: string, text: string) => void,
): Imports {
  const files = new Map<string, string>()
  const packages = new Set<string>()
  const queue = new Set(starts.filter((path) => isFile(join(directory, path))))
  const resolved = new Map<string, string | undefined>()
  // The set grows as it is read.
  for (const importer of queue) {
    if (!CODE.test(importer) && posix.extname(importer) !== '') continue
    const text = readFileSync(join(directory, importer), 'latin1')
    onRead?.(importer, text)
    for (const [, specifier = ''] of text.matchAll(IMPORT)) {
      if (!specifier.startsWith('.')) {
        packages.add(packageOfSpecifier(specifier) ?? specifier)
        continue
      }
      const stem = posix.join(posix.dirname(importer), Buffer.from(specifier, 'latin1').toString())
      if (!resolved.has(stem)) resolved.set(stem, resolveImport(directory, stem))
      const path = resolved.get(stem)
      if (path === undefined || files.has(path)) continue
      files.set(path, importer)
      if (isFollowed(path)) queue.add(path)
    }
  }
  return { files, packages }
}

function resolveImport(directory: string, stem: string): string | undefined {
  if (/^\.\.(\/|$)|(^|\/)node_modules\//.test(stem)) return undefined
  return [...EXTENSIONS.map((extension) => posix.normalize(stem + extension)), stem.replace(/js$/, 'ts')].find((path) =>
    isFile(join(directory, path)),
  )
}
