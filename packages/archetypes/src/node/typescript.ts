import { readdirSync } from 'node:fs'
import { dirname, join, resolve, sep } from 'node:path'
import { createFilesMatcher, parseTsconfig } from 'get-tsconfig'

/** What one tsconfig.json has the compiler do. Paths are absolute. */
export interface Compilation {
  takes(file: string): boolean
  readonly emits: boolean
  readonly emitsCode: boolean
  readonly outDir: string | undefined
  readonly rootDir: string | undefined
}

/** One that cannot be read, as when it extends a file that is not generated yet, is passed over. */
export function compilationsIn(directory: string): Compilation[] {
  const names = readdirSync(directory).filter((name) => /^[tj]sconfig(\..+)?\.json$/.test(name))
  return names.sort().flatMap((name): Compilation[] => {
    const path = join(directory, name)
    try {
      const parsed = parseTsconfig(path)
      const isForScripts = name.startsWith('j')
      const options = { ...(isForScripts && { allowJs: true, noEmit: true }), ...parsed.compilerOptions }
      const matches = createFilesMatcher({ path, config: { ...parsed, compilerOptions: options } }, true)
      const absolute = (folder?: string): string | undefined => folder && resolve(dirname(path), folder)
      return [
        {
          takes: (file) => matches(file.replaceAll(sep, '/')) !== undefined,
          emits: !options.noEmit,
          emitsCode: !options.noEmit && !options.emitDeclarationOnly,
          outDir: absolute(options.outDir),
          rootDir: absolute(options.rootDir),
        },
      ]
    } catch {
      return []
    }
  })
}
