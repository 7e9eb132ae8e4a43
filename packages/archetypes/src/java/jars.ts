import { basename } from 'node:path'
import { manifestOf, manifestValue } from '@lading/formats/jvm'
import { BuildError, type Context, fileName, isGlob, type KeyOptions, nonEmptyText, openZip } from 'lading/plugin'
import * as z from 'zod/mini'

/** A jar on a classpath. */
export interface Jar {
  /** Absolute. */
  readonly path: string
  /** Its file name in `lib`. */
  readonly name: string
  /** `app` for the build's own code, which changes often. Container images keep the two kinds apart. */
  readonly layer: 'app' | 'dependencies'
}

/** A path, a glob, a `!glob` that excludes from the globs beside it, or a path with another name in `lib`. */
export type JarInput = string | { readonly path: string; readonly name?: string; readonly layer?: Jar['layer'] }

export const jarList = z.array(
  z.union(
    [
      nonEmptyText,
      z.strictObject({
        path: nonEmptyText,
        name: z.optional(fileName),
        layer: z.optional(z.enum(['app', 'dependencies'])),
      }),
    ],
    'expected a path, a glob, or { path, name } with no slash in the name',
  ),
)

/** The options of a key that holds jars: globs become their matches, and paths become absolute. */
export function jarListOptions(defaultLayer: Jar['layer']): KeyOptions<Jar[], readonly JarInput[]> {
  return {
    async normalize(inputs, ctx) {
      const exclusions = inputs.filter((input) => typeof input === 'string').filter((text) => text.startsWith('!'))
      if (exclusions.length > 0 && exclusions.length === inputs.length) {
        throw new BuildError(`${exclusions[0]} has no glob to exclude from.`, {
          remedy: "Give both in one call, as in append('libs/*.jar', '!libs/*-sources.jar'), or use remove().",
        })
      }
      const jars: Jar[] = []
      for (const input of inputs) {
        if (typeof input !== 'string')
          jars.push(jarAt(ctx.resolve(input.path), input.layer ?? defaultLayer, input.name))
        else if (!exclusions.includes(input)) {
          for (const path of await findJars(input, exclusions, ctx)) jars.push(jarAt(path, defaultLayer))
        }
      }
      return jars
    },
    identify: (jar) => jar.path,
  }
}

/** The one jar that a path or a glob names. */
export async function findOneJar(pattern: string, ctx: Context): Promise<string> {
  const matches = await findJars(pattern, [], ctx)
  // Maven and Gradle leave these beside the jar, and neither can be run.
  const runnable = matches.length > 1 ? matches.filter((path) => !/-(sources|javadoc)\.jar$/.test(path)) : matches
  const [only, other] = runnable
  if (only !== undefined && other === undefined) return only
  throw new BuildError(
    `${pattern} matches ${matches.length} files: ${matches.map((path) => basename(path)).join(', ')}.`,
    {
      remedy: 'Narrow it to one jar, or delete the old ones. Other jars go in dependencyJars.',
    },
  )
}

async function findJars(pattern: string, exclusions: readonly string[], ctx: Context): Promise<string[]> {
  if (!isGlob(pattern, ctx.baseDirectory)) return [ctx.resolve(pattern)]
  const matches = await ctx.glob(pattern, ...exclusions)
  if (matches.length > 0) return matches
  throw new BuildError(`No jar matches ${pattern} in ${ctx.baseDirectory}.`, {
    remedy: "Build or fetch the jars first, or correct the pattern. It starts at the project's directory.",
  })
}

/** Gives the value of a header of the jar's manifest, or null. */
export async function readManifest(file: string): Promise<(header: string) => string | null> {
  const zip = await openZip(file)
  const manifest = await manifestOf(zip).finally(() => zip.close())
  return (header) => manifestValue(manifest, header)
}

export function jarAt(path: string, layer: Jar['layer'], name: string = basename(path)): Jar {
  return { path, name, layer }
}

/**
 * Each file once, under a name that no other has, even on a case-insensitive disk. The first keeps its name, and a
 * later one gets a number, which unlike its directory is the same on every machine.
 */
export function withDistinctNames(jars: readonly Jar[]): Jar[] {
  const fold = (name: string): string => name.normalize().toLowerCase()
  const wanted = new Set(jars.map(({ name }) => fold(safeName(name))))
  const taken = new Set<string>()
  const byPath = new Map<string, Jar>()
  for (const jar of jars) {
    if (byPath.has(jar.path)) continue
    const own = safeName(jar.name)
    let name = own
    for (let number = 2; taken.has(fold(name)) || (name !== own && wanted.has(fold(name))); number++) {
      name = own.replace(/(\.[^.]*)?$/, `-${number}$1`)
    }
    taken.add(fold(name))
    byPath.set(jar.path, { ...jar, name })
  }
  return [...byPath.values()]
}

/** A classpath has no way to escape its separators or its wildcard, and Windows refuses the other characters. */
function safeName(name: string): string {
  return name.replace(/[:;*?"<>|\\\p{Cc}]/gu, '_')
}
