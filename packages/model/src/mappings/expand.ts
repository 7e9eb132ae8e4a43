import { type Dirent, readlinkSync, realpathSync } from 'node:fs'
import { basename, dirname, relative, sep } from 'node:path'
import { isWithin, joinFlat, tryStat, type WalkEntry, walk } from '@lading/common'
import { type Context, exclusionsOf, isGlob, STATE_DIRECTORY } from '@lading/engine'
import type { Mapping, MappingGroup, MappingOptions } from './mapping.ts'
import { type Provenance, provenanceOf, writtenAt } from './provenance.ts'

type Found = Pick<Mapping, 'kind' | 'from' | 'to' | 'target'>

/** Reads the disk, and gives a mapping for each file, link and empty directory that the group stands for. */
export async function expandGroup(group: MappingGroup, ctx: Context): Promise<Mapping[]> {
  const { kind, sources, to, ...options } = group
  const search = new Search(options, ctx)
  if (kind === 'glob') {
    await ctx.reads(...sources)
    await searchGlobs(search, sources, to, ctx)
    return search.mappings
  }
  for (const source of sources) {
    const root = ctx.resolve(source)
    await ctx.reads(root)
    const stats = tryStat(root)
    const destination = kind === 'tree' ? inside(to, basename(root)) : to
    search.startAt(root, isWithin(ctx.baseDirectory, root))
    if (stats?.isDirectory()) search.addDirectory(root, destination)
    else if (stats)
      search.addProblem(root, destination, `${root} is not a directory.`, 'Map a single file with file().')
    else if (kind !== 'contents-if-present') {
      search.addProblem(root, destination, `The directory ${root} does not exist.`, MISSING_SOURCE_REMEDY)
    }
  }
  return search.mappings
}

export const MISSING_SOURCE_REMEDY =
  "Create it first, or correct the path. Relative paths start at the project's directory, not the shell's."

async function searchGlobs(search: Search, patterns: readonly string[], to: string, ctx: Context): Promise<void> {
  const { default: fastGlob } = await import('fast-glob')
  const cwd = ctx.baseDirectory
  const ignore = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1))
  const isExcluded = await exclusionsOf({ base: cwd, patterns })
  const sourceOf = new Map<string, string>()
  const matched = new Set<string>()
  for (const given of patterns.filter((pattern) => !pattern.startsWith('!'))) {
    const literal = !isGlob(given, cwd)
    const pattern = literal ? fastGlob.convertPathToPattern(given) : given.replaceAll(sep, '/')
    const root = literal ? dirname(ctx.resolve(given)) : ctx.resolve(await fixedStartOf(pattern))
    const matches = fastGlob
      .sync(pattern, {
        cwd,
        ignore: [...ignore, `**/${STATE_DIRECTORY}/**`],
        dot: true,
        onlyFiles: false,
        objectMode: true,
        followSymbolicLinks: false,
      })
      .filter(({ path, dirent }) => !dirent.isDirectory() && !isExcluded(ctx.resolve(path)))
      .sort((a, b) => (a.path < b.path ? -1 : 1))
    if (matches.length === 0) ctx.log.warn(`${ctx.definedAt}: glob('${given}') matches no files.`)
    search.startAt(root, !literal && /(^|\/)\*+(\.\*)?$/.test(pattern) && isWithin(ctx.baseDirectory, root))
    for (const { path, dirent } of matches) {
      const from = ctx.resolve(path)
      if (matched.has(from)) continue
      matched.add(from)
      const destination = inside(to, relative(root, from).replaceAll(sep, '/'))
      const rival = sourceOf.get(destination)
      sourceOf.set(destination, from)
      if (rival === undefined) {
        if (!search.addUnlessDirectory(dirent, from, destination)) search.addDirectory(from, destination)
      } else {
        const remedy = 'Give each pattern a glob() call with a destination of its own.'
        search.addProblem(from, destination, `${rival} and ${from} would both be ${destination}.`, remedy)
      }
    }
  }
}

async function fixedStartOf(pattern: string): Promise<string> {
  const { default: picomatch } = await import('picomatch')
  return picomatch.scan(pattern, { unescape: true }).base
}

class Search {
  readonly mappings: Mapping[] = []
  private readonly options: MappingOptions
  private provenance: Provenance

  constructor(options: MappingOptions, ctx: Context) {
    this.options = options
    this.provenance = { ...writtenAt(ctx), hasOwnMode: options.mode !== undefined }
  }

  startAt(searchRoot: string, isSwept: boolean): void {
    this.provenance = { ...this.provenance, searchRoot, isSwept }
  }

  addDirectory(root: string, to: string): void {
    const { followSymlinks, user, group } = this.options
    const realPaths = new Map<string, string>()
    const visit = ({ path, relative, dirent, above }: WalkEntry): boolean => {
      const destination = inside(to, relative)
      if (dirent.name === STATE_DIRECTORY || this.addUnlessDirectory(dirent, path, destination)) return false
      const real = followSymlinks ? realpathSync(path) : undefined
      if (real === undefined || !above.some((directory) => realPaths.get(directory) === real)) return true
      const remedy = 'Remove that link, or leave followSymlinks off to package it as a link.'
      this.addProblem(path, destination, `${path} leads back to ${real}, in a loop of symlinks.`, remedy)
      return false
    }
    walk(root, visit, {
      onDirectory: (from, relative, isEmpty) => {
        if (followSymlinks) realPaths.set(from, realpathSync(from))
        // A directory with content is implied by that content, so that filtering the content out leaves no empty shell.
        if (!isEmpty && user === undefined && group === undefined) return
        const destination = relative === '' ? to : inside(to, relative)
        if (destination !== '' && destination !== '/') this.add({ kind: 'directory', from, to: destination })
      },
    })
  }

  /** Gives whether it was added. */
  addUnlessDirectory(child: Pick<Dirent, 'isDirectory' | 'isSymbolicLink'>, from: string, to: string): boolean {
    const isLink = child.isSymbolicLink()
    if (isLink && !this.options.followSymlinks) this.add({ kind: 'symlink', from, to, target: linkTarget(from) })
    else if ((isLink ? tryStat(from) : child)?.isDirectory()) return false
    else this.add({ kind: 'file', from, to })
    return true
  }

  addProblem(from: string, to: string, message: string, remedy: string): void {
    this.add({ kind: 'file', from, to }, { ...this.provenance, problem: { message, remedy } })
  }

  private add(found: Found, provenance = this.provenance): void {
    const { user, group, layer } = this.options
    const shared =
      found.kind === 'file' ? this.options : { ...(user && { user }), ...(group && { group }), ...(layer && { layer }) }
    // An empty object has room for the provenance too, where a literal would need a second block of memory.
    const mapping = Object.assign({}, found, shared)
    provenanceOf.set(mapping, provenance)
    this.mappings.push(mapping)
  }
}

export function linkTarget(link: string): string {
  return readlinkSync(link).replaceAll(sep, '/')
}

function inside(directory: string, path: string): string {
  return directory === '' || directory === '/' ? directory + path : joinFlat(directory, path)
}
