import { comparePaths, type Entry, impliedDirectory, memoryFile, type WriteOptions } from '../entry.ts'
import {
  formatManifest,
  isManifestPath,
  MANIFEST_PATH,
  type Manifest,
  manifestOf,
  manifestValue,
} from '../jvm/manifest.ts'
import { openZip, type RawZipEntry, writeZip, type ZipReader } from '../zip/index.ts'
import { type Copy, merge } from './merge.ts'
import { Rules, unversioned } from './rules.ts'
import type { Assembly, AssemblyReport, Clash } from './types.ts'

type JarEntry = Entry | RawZipEntry

interface Source {
  readonly name: string
  readonly zip: ZipReader
  readonly manifest: Manifest
}

/** What the first jar's manifest says about that jar alone. */
const STALE_HEADERS = /^(Class-Path|Main-Class|Multi-Release|Sealed|Automatic-Module-Name)$/i
/** No class loader asks for such a name, and unpacking it would write outside the directory. */
const UNREACHABLE = /^\/|(^|\/)\.\.?(\/|$)|\/\//

export async function writeAssembly(assembly: Assembly, file: string, options: WriteOptions): Promise<AssemblyReport> {
  const zips: ZipReader[] = []
  try {
    const sources: Source[] = []
    for (const { path, name } of assembly.jars) {
      options.signal?.throwIfAborted()
      const zip = await openZip(path)
      zips.push(zip)
      sources.push({ name, zip, manifest: await manifestOf(zip) })
    }
    const { entries, report } = await mergeAll(sources, new Rules(assembly.rules))
    if (report.conflicts.length > 0) return report
    const manifest = memoryFile(MANIFEST_PATH, mergedManifest(sources, assembly))
    // JarInputStream only finds a manifest that comes first.
    await writeZip([impliedDirectory('META-INF'), manifest, ...withDirectories(entries)], file, options)
    return report
  } finally {
    for (const zip of zips) zip.close()
  }
}

async function mergeAll(
  sources: readonly Source[],
  rules: Rules,
): Promise<{ entries: JarEntry[]; report: AssemblyReport }> {
  const byPath = copiesByPath(sources)
  const entries = new Map<string, JarEntry>()
  const clashes = { conflicts: new Map<string, string[]>(), shadowed: new Map<string, string[]>() }
  const losers = new Map<string, readonly Copy[]>()
  const isVersioned = (path: string): number => Number(unversioned(path) !== path)

  for (const path of [...byPath.keys()].sort((a, b) => isVersioned(a) - isVersioned(b) || comparePaths(a, b))) {
    // A class that lost must not come back through its variant for a newer Java.
    const lost = losers.get(unversioned(path)) ?? []
    const [first, ...rest] = byPath.get(path)?.filter(({ zip }) => !lost.some((loser) => loser.zip === zip)) ?? []
    if (!first) continue
    const merged = await merge(path, [first, ...rest], rules.strategyFor(path))
    // A file that a jar really holds beats a renamed one.
    for (const entry of merged.entries)
      if (entry.path === path || !byPath.has(entry.path)) entries.set(entry.path, entry)
    if (merged.losers?.length) losers.set(path, merged.losers)
    if (merged.clash) addTo(clashes[merged.clash.kind], merged.clash.copies.map(({ jar }) => jar).join('/'), path)
  }
  const listed = (byJars: Map<string, string[]>): Clash[] =>
    [...byJars].map(([jars, paths]) => ({ jars: jars.split('/'), paths }))
  return {
    entries: [...entries.values()],
    report: {
      conflicts: listed(clashes.conflicts),
      shadowed: listed(clashes.shadowed),
      unusedGlobs: rules.unusedGlobs,
    },
  }
}

function copiesByPath(sources: readonly Source[]): Map<string, Copy[]> {
  const byPath = new Map<string, Copy[]>()
  for (const { name: jar, zip, manifest } of sources) {
    const hasVersions = isMultiRelease(manifest)
    for (const member of zip.members) {
      const { name } = member
      if (member.isDirectory || zip.find(name) !== member || isManifestPath(name) || UNREACHABLE.test(name)) continue
      // Java ignores these in a jar that does not declare them, and would start to use them in one that does.
      if (hasVersions || unversioned(name) === name) addTo(byPath, name, { jar, zip, member })
    }
  }
  return byPath
}

/** Frameworks that scan a package find it only through its directory's entry. */
function withDirectories(files: readonly JarEntry[]): JarEntry[] {
  const directories = new Set<string>()
  for (const { path } of files) {
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) directories.add(path.slice(0, end))
  }
  directories.delete('META-INF')
  return [...[...directories].map(impliedDirectory), ...files].sort((a, b) => comparePaths(a.path, b.path))
}

function mergedManifest(sources: readonly Source[], { mainClass, manifest }: Assembly): string {
  const headers = [...(sources[0]?.manifest ?? [])].filter(([name]) => !STALE_HEADERS.test(name))
  if (mainClass !== null) headers.push(['Main-Class', mainClass])
  if (sources.some((source) => isMultiRelease(source.manifest))) headers.push(['Multi-Release', 'true'])
  return formatManifest([...headers, ...Object.entries(manifest)])
}

function isMultiRelease(manifest: Manifest): boolean {
  return manifestValue(manifest, 'Multi-Release')?.toLowerCase() === 'true'
}

function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}
