import { existsSync, realpathSync } from 'node:fs'
import { join, posix } from 'node:path'
import { BuildError, describeIssues, isFile, readUserText } from 'lading/plugin'
import * as z from 'zod/mini'
import { directoriesUpFrom } from './paths.ts'

export const MANIFEST = 'package.json'

/** The manifest, and the files that npm, pnpm and both yarns rewrite on each install. */
export const INSTALL_RECORDS = [
  MANIFEST,
  'node_modules/.package-lock.json',
  'node_modules/.modules.yaml',
  'node_modules/.yarn-integrity',
  'node_modules/.yarn-state.yml',
]

const optionalText = z.optional(z.string())
const textByName = z.record(z.string(), z.string())

/** The fields that Lading reads from the package.json of the user's own packages. */
const manifestSchema = z.looseObject({
  name: optionalText,
  version: optionalText,
  description: optionalText,
  homepage: optionalText,
  author: z.optional(z.union([z.string(), z.looseObject({ name: optionalText, email: optionalText })])),
  license: z.optional(z.union([z.string(), z.looseObject({ type: optionalText })])),
  main: z.optional(z.union([z.string(), z.literal(false)])),
  bin: z.optional(z.union([z.string(), z.array(z.string()), textByName])),
  files: z.optional(z.array(z.string())),
  scripts: z.optional(z.looseObject({ start: optionalText, build: optionalText })),
  engines: z.optional(z.looseObject({ node: optionalText })),
  packageManager: optionalText,
  dependencies: z.optional(textByName),
  optionalDependencies: z.optional(textByName),
  peerDependencies: z.optional(textByName),
})

export type Manifest = z.infer<typeof manifestSchema>

/** The package.json of a package that the user wrote, checked. */
export function readManifest(directory: string): Manifest {
  const file = join(directory, MANIFEST)
  if (!existsSync(file)) {
    throw new BuildError(`There is no ${MANIFEST} in ${directory}.`, {
      remedy: 'Write one with "npm init", or set nodeAppDirectory to the directory that has it.',
    })
  }
  const { data, error } = manifestSchema.safeParse(
    readJson(file, 'Correct it. JSON has no comments or trailing commas.'),
  )
  if (data) return data
  throw new BuildError(`${file} is not valid: ${describeIssues(error.issues)}`, { remedy: 'Correct that field.' })
}

export function readJson(file: string, remedy: string): unknown {
  const text = readUserText(file)
  try {
    return JSON.parse(text)
  } catch (error) {
    const { message } = error as SyntaxError
    const position = /position (\d+)/.exec(message)?.[1]
    const line = position === undefined ? '' : `, line ${text.slice(0, Number(position)).split('\n').length},`
    throw new BuildError(`${file}${line} is not JSON: ${message.replace(/ in JSON at position.*/, '')}.`, { remedy })
  }
}

/** For a file that may be missing or damaged, and is someone else's to report. */
export function peekJson(file: string): Record<string, unknown> {
  try {
    return isFile(file) ? Object(JSON.parse(readUserText(file))) : {}
  } catch {
    return {}
  }
}

/** Like `peekJson`. A field that has the wrong shape is left out. */
export function peekManifest(directory: string): Manifest {
  const fields = peekJson(join(directory, MANIFEST))
  const wrong = manifestSchema.safeParse(fields).error?.issues.map(({ path }) => path[0]) ?? []
  return Object.fromEntries(Object.entries(fields).filter(([name]) => !wrong.includes(name)))
}

/** The real path of the package that `require` finds from there. */
export function findInstalled(name: string, directory: string): string | undefined {
  const found = directoriesUpFrom(directory)
    .map((above) => join(above, 'node_modules', name))
    .find((candidate) => existsSync(join(candidate, MANIFEST)))
  return found && realpathSync.native(found)
}

const RUN_TIME_CONDITION = /^([.#].*|node|node-addons|import|require|module-sync|default|production)$/

/** The files that `exports` and `imports` give Node. One may have a `*` in it. */
export function exportedPaths({ exports, imports }: Manifest): string[] {
  const pathsIn = (target: unknown): string[] => {
    if (typeof target === 'string')
      return target.startsWith('./') && !/\.d\.[cm]?ts$/.test(target) ? [target.slice(2)] : []
    if (Array.isArray(target)) return pathsIn(target[0])
    return Object.entries(Object(target)).flatMap(([key, inner]) =>
      RUN_TIME_CONDITION.test(key) ? pathsIn(inner) : [],
    )
  }
  return [exports, imports].flatMap(pathsIn)
}

/** `@acme/shop` gives `shop`. */
export function withoutScope(name: string): string {
  return posix.basename(name)
}

/** A path as package.json spells it, made relative to the package. As in npm, it cannot climb out. */
export function packagePath(path: string): string {
  return posix.join('/', path.replaceAll('\\', '/')).slice(1)
}

/** The script of each command in `bin`, whichever of its forms the field has. */
export function commandsOf({ name = '', bin = {} }: Manifest): Map<string, string> {
  const listed = Array.isArray(bin) ? bin.map((script): [string, string] => [script, script]) : Object.entries(bin)
  const pairs = typeof bin === 'string' ? [[name, bin] as const] : listed
  return new Map(pairs.map(([command, script]) => [posix.basename(packagePath(command)), packagePath(script)]))
}
