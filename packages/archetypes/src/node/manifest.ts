import { existsSync } from 'node:fs'
import { join, posix } from 'node:path'
import { BuildError, describeIssues, readUserText } from 'lading/plugin'
import * as z from 'zod/mini'

export const MANIFEST = 'package.json'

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
