import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join, posix, sep } from 'node:path'
import { decodeText, isWithin, type Mapping, provenanceOf } from 'lading/plugin'
import type { Bundle } from './frameworks.ts'
import { MANIFEST, packagePath } from './manifest.ts'
import { CODE, relativePath } from './paths.ts'
import { type Selection, type SourceTree, selectFiles } from './project-files.ts'
import { foldersAbove, walkProject } from './project-tree.ts'

interface MappingJob extends SourceTree {
  /** Self-contained output that the app starts from. */
  readonly bundle?: Bundle
  /** Nothing else ships, but for what is `named`. */
  readonly isAlone?: boolean
  /** Where the package has a path that lies in a dependency, if it has. */
  placeOfInstalled?(path: string): string | undefined
  /** The line of the build that asked. */
  place(): string
}

/** The files of a source tree, each at its path in the package. */
export function projectMappings(job: MappingJob): Mapping[] {
  const { directory, bundle } = job
  const selection = bundle && job.isAlone ? selectBundle(job, bundle) : selectFiles(job)
  const meant = new Set([
    MANIFEST,
    ...job.entries,
    ...(job.named ?? []),
    ...(job.manifest.files ?? []).map(packagePath),
  ])
  const [swept, asked] = [true, false].map((isSwept) => ({ place: job.place, isSwept }))
  const mappings: Mapping[] = []
  const add = (mapping: Mapping): void => {
    const { to } = mapping
    const placed: Mapping = /(^|\/)node_modules\//.test(to) ? { ...mapping, layer: 'dependencies' } : mapping
    // Compiled code ships whatever it holds, since the app would not start without it.
    const provenance = meant.has(to) || (CODE.test(to) && selection.isBuilt(to)) ? asked : swept
    if (provenance) provenanceOf.set(placed, provenance)
    mappings.push(placed)
  }
  const start = join(directory, sep)
  for (const to of selection.files) {
    add(to === MANIFEST ? manifestMapping(directory) : { kind: 'file', from: start + to.replaceAll('/', sep), to })
  }
  const present = new Set([...selection.files, ...selection.links].flatMap((path) => [path, ...foldersAbove(path)]))
  for (const to of selection.emptyFolders) if (!present.has(to)) add({ kind: 'directory', to })
  for (const link of selection.links) linkMappings(link, present, selection, job).forEach(add)

  for (const [source, to] of Object.entries(bundle?.copies ?? {})) {
    // The project's own build may have made the copy already.
    if (!existsSync(join(directory, source)) || present.has(to)) continue
    const isCopied = (path: string): boolean =>
      selection.isBuilt(source) || selection.isBuilt(relativePath(directory, path)) || !job.rules.isIgnored(path, false)
    copyOf(realpathSync.native(join(directory, source)), to, isCopied, job).forEach(add)
  }
  return mappings
}

function selectBundle(
  { directory, outputs, written = [], built = [], named = [] }: MappingJob,
  { folder }: Bundle,
): Selection {
  const known = new Set([...written, ...built])
  const selection: Selection = {
    files: new Set([MANIFEST]),
    links: new Set(),
    emptyFolders: new Set(),
    isBuilt: (path) => [path, ...foldersAbove(path)].some((part) => known.has(part)),
  }
  const roots = [folder, ...named]
  const ways = new Set(roots.flatMap(foldersAbove))
  walkProject(directory, outputs, ({ relative: path, dirent }) => {
    const isInside = roots.some((root) => path === root || path.startsWith(`${root}/`))
    if (dirent.isDirectory()) return isInside || ways.has(path)
    if (isInside) selection[dirent.isSymbolicLink() ? 'links' : 'files'].add(path)
    return false
  })
  return selection
}

/** A link stays one where what it leads to ships too, and otherwise becomes a copy. */
function linkMappings(link: string, present: ReadonlySet<string>, selection: Selection, job: MappingJob): Mapping[] {
  const { directory, rules } = job
  const leaveOut = (reason: string): Mapping[] => {
    job.warn(`${link} is left out: it is a link that ${reason}. To package its content, add it to nodeAppFiles.`)
    return []
  }
  if (!existsSync(join(directory, link))) return leaveOut('is broken')
  const real = realpathSync.native(join(directory, link))
  const near = relativePath(directory, real)
  const isInstalled = near.split('/').includes('node_modules')
  const place = near === '' || present.has(near) ? near : job.placeOfInstalled?.(real)
  if (place !== undefined) {
    return [{ kind: 'symlink', to: link, target: posix.relative(posix.dirname(`/${link}`), `/${place}`) || '.' }]
  }
  if (!isWithin(real, rules.top)) return leaveOut(`leads out of the project, to ${real}`)
  if (isWithin(directory, real) || job.outputs.some((output) => isWithin(real, output))) {
    return leaveOut(`leads to ${near}, which holds the package itself`)
  }
  const isIgnored = rules.isIgnored(real, statSync(real).isDirectory())
  if (isIgnored && !isInstalled && !selection.isBuilt(link)) return leaveOut(`leads to ${near}, which git ignores`)
  return copyOf(real, link, (path) => isIgnored || !rules.isIgnored(path, false), job)
}

function copyOf(source: string, to: string, isCopied: (path: string) => boolean, job: MappingJob): Mapping[] {
  if (!statSync(source).isDirectory()) return [{ kind: 'file', from: source, to }]
  const files: Mapping[] = []
  walkProject(source, job.outputs, ({ path, relative, dirent }) => {
    if (dirent.isDirectory()) return dirent.name !== 'node_modules'
    if (!isCopied(path) || dirent.name === '.gitignore') return false
    const real = existsSync(path) ? realpathSync.native(path) : undefined
    if (real !== undefined && isWithin(real, job.rules.top) && statSync(real).isFile()) {
      files.push({ kind: 'file', from: path, to: `${to}/${relative}` })
    } else job.warn(`${to}/${relative} is left out: it is a link to no file of the project. Add it to nodeAppFiles.`)
    return false
  })
  return files
}

/** However an editor saved it, the package gets plain UTF-8, which every reader of JSON accepts. */
export function manifestMapping(directory: string): Mapping {
  const from = join(directory, MANIFEST)
  const bytes = readFileSync(from)
  const content = decodeText(bytes, from)
  return bytes.equals(Buffer.from(content))
    ? { kind: 'file', from, to: MANIFEST }
    : { kind: 'text', content, to: MANIFEST }
}
