import { existsSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { isWithin, realPathOf } from '@lading/common'
import {
  baseDirectory,
  type Computation,
  type Context,
  from,
  listWrittenOutputs,
  NoConfig,
  STATE_DIRECTORY,
  target,
  type WrittenOutput,
} from '@lading/engine'
import { sharedCacheDirectory } from '../base/cache-directory.ts'
import { outputDirectory, sourceDirectory } from '../base/keys.ts'
import type { Mapping } from '../mappings/mapping.ts'
import { provenanceOf } from '../mappings/provenance.ts'
import { formatDirectories } from './keys.ts'

/** Where a configuration reads and writes, as absolute paths. */
interface Places {
  readonly base: string
  readonly sources: string
  readonly target: string
  readonly output: string
  /** The target in which the project's outputs are noted. */
  readonly notedIn: string
}

export const places: Computation<Places> = from(
  { baseDirectory, sourceDirectory, target, outputDirectory, notedIn: target.in(NoConfig) },
  ({ baseDirectory: base, ...values }) => ({
    base,
    sources: resolve(base, values.sourceDirectory),
    target: resolve(base, values.target),
    output: resolve(base, values.outputDirectory),
    notedIn: resolve(base, values.notedIn),
  }),
)

/** With a target such as `.`, its folders hold the user's files too, and only the ledger can tell which are Lading's. */
function holdsAny(target: string, directories: readonly string[]): boolean {
  return directories.some((directory) => isWithin(realPathOf(directory), realPathOf(target)))
}

/** The folders that hold nothing but what builds wrote. */
export function outputFoldersOf({ base, sources, target, output }: Places): string[] {
  return [...(holdsAny(target, [base, sources]) ? [] : [target, output]), ...cacheFolders([base, sources])]
}

/** Some CI services keep only what lies in the checkout, so the shared cache may be there too. */
function cacheFolders(usersFolders: readonly string[]): string[] {
  return [sharedCacheDirectory()].filter((cache) => !holdsAny(cache, usersFolders))
}

/** What Lading made for a package or on the way to one, as opposed to a file that a task generated to be packaged. */
function packagingOutputs(notedIn: string, base: string, folders: readonly string[]): WrittenOutput[] {
  const realFolders = folders.map(realPathOf)
  return listWrittenOutputs(join(notedIn, STATE_DIRECTORY), base).filter(
    ({ kind, place }) => kind !== undefined || realFolders.some((folder) => isWithin(place, folder)),
  )
}

/** The real paths of the files and folders that Lading writes, for a plugin that searches the project by itself. */
export const ownOutputPaths: Computation<string[]> = from(
  { baseDirectory, target, formatDirectories, sources: sourceDirectory.in(NoConfig) },
  ({ baseDirectory: base, ...values }) => {
    const root = resolve(base, values.target)
    const folders = values.formatDirectories.map((path) => resolve(base, path))
    const usersFolders = [base, resolve(base, values.sources)]
    const written = holdsAny(root, usersFolders)
      ? packagingOutputs(root, base, folders).map(({ place }) => place)
      : [root, ...folders].map(realPathOf)
    return [...written, ...cacheFolders(usersFolders).map(realPathOf)]
  },
)

/** A search that starts above an output would put each build's artifacts into the next. */
export function withoutOwnOutput(mappings: readonly Mapping[], places: Places, ctx: Context): Mapping[] {
  const real = remembering(realPathOf)
  const wholeFolders = outputFoldersOf(places)
  const outputsIn = remembering((notedIn) => packagingOutputs(notedIn, places.base, [places.output]))
  // Other projects may have their targets below the search, too.
  const targetsAbove: (folder: string) => string[] = remembering((folder) => [
    ...(dirname(folder) === folder ? [] : targetsAbove(dirname(folder))),
    ...(existsSync(join(folder, STATE_DIRECTORY)) ? [folder] : []),
  ])

  /** Most folders are neither in an output nor above one, and their thousands of files need no second look. */
  const isNearOutput = remembering((parent) => {
    const folder = real(parent)
    const noted = [places.notedIn, ...targetsAbove(folder)].flatMap(outputsIn).map(({ place }) => place)
    return [...wholeFolders, ...wholeFolders.map(real), ...noted].some((output) =>
      [parent, folder].some((path) => isWithin(path, output) || isWithin(output, path)),
    )
  })

  /** A search that starts below the project and its sources, and above no output, can sweep none. */
  const maySweep = remembering(
    (searchRoot) =>
      wholeFolders.some((output) => isWithin(output, searchRoot)) ||
      [...wholeFolders, places.base, places.sources].some((folder) => isWithin(real(folder), real(searchRoot))),
  )

  const sweptOutput = (source: string, searchRoot: string, isFolder: boolean): string | undefined => {
    if (!maySweep(searchRoot) || !isNearOutput(dirname(source))) return undefined
    const [root, folder] = [real(searchRoot), real(dirname(source))]
    const path = join(folder, basename(source))
    const whole = wholeFolders.find(
      (output) => passesOver(searchRoot, output, source) || passesOver(root, real(output), path),
    )
    if (whole !== undefined) return whole
    // A narrower search, or a link among the sources, leads to an output only if it was meant to.
    const isWide = isWithin(real(places.base), root) || (isWithin(real(places.sources), root) && isWithin(path, root))
    for (const notedIn of isWide ? [places.notedIn, ...targetsAbove(folder)] : []) {
      const output = outputsIn(notedIn).find(({ place, holds }) => holds(path) || (isFolder && isWithin(place, path)))
      if (output && !isWithin(root, output.place)) return output.place
    }
    return undefined
  }

  const kept: Mapping[] = []
  const told = new Set<string>()
  for (const mapping of mappings) {
    const { searchRoot, place } = provenanceOf.get(mapping) ?? {}
    const swept =
      mapping.from === undefined || searchRoot === undefined
        ? undefined
        : sweptOutput(mapping.from, searchRoot, mapping.kind === 'directory')
    if (swept === undefined) kept.push(mapping)
    else if (!told.has(swept)) {
      told.add(swept)
      ctx.log.warn(
        `${place?.()}: ${swept} is left out, since builds write there. Map a path inside it to package that.`,
      )
    }
  }
  return kept
}

function passesOver(searchRoot: string, output: string, path: string): boolean {
  return isWithin(path, output) && isWithin(output, searchRoot) && output !== searchRoot
}

function remembering<T>(compute: (path: string) => T): (path: string) => T {
  const known = new Map<string, T>()
  return (path) => {
    if (!known.has(path)) known.set(path, compute(path))
    return known.get(path) as T
  }
}
