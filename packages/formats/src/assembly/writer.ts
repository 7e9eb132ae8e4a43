import { setImmediate } from 'node:timers/promises'
import { comparePaths, type Entry, impliedDirectory, memoryFile, type WriteOptions } from '../entry.ts'
import {
  formatManifest,
  isManifestPath,
  isMultiRelease,
  MANIFEST_PATH,
  type Manifest,
  manifestOf,
} from '../jvm/manifest.ts'
import { descriptorOf } from '../jvm/module.ts'
import { openZip, type RawZipEntry, writeZip, type ZipReader } from '../zip/index.ts'
import { type Copy, merge, pathWithJar } from './merge.ts'
import { builtInStrategy, Rules, unversioned } from './rules.ts'
import { Shading } from './shade.ts'
import type { Assembly, AssemblyReport, Clash, ShadeRule } from './types.ts'

type JarEntry = Entry | RawZipEntry

interface Source {
  readonly name: string
  readonly zip: ZipReader
  readonly manifest: Manifest
  readonly shading: Shading
}

/** What the first jar's manifest says about that jar alone. */
const STALE_HEADERS = /^(Class-Path|Main-Class|Multi-Release|Sealed|Automatic-Module-Name)$/i
/** No class loader asks for such a name, and unpacking it would write outside the directory. */
const UNREACHABLE = /^\/|(^|\/)\.\.?(\/|$)|\/\//
const CLASS_HEADERS = /^(Premain|Agent|Launcher-Agent)-Class$|^Main-Verticle$/i
const NATIVE_CODE = /\.(so|dll|dylib|jnilib)$/
/** Clojure loads a class only if it is newer than its source, and Groovy a source only if it is newer than its class. */
const CLASS_OF_SOURCE: readonly (readonly [RegExp, string])[] = [
  [/\.cljc?$/, '__init.class'],
  [/\.groovy$/, '.class'],
]
/** A zip's own times are in steps of two seconds, from 1980 on. */
const [TICK, FIRST_TIME] = [2, Date.UTC(1980, 0, 1) / 1000]

export async function writeAssembly(assembly: Assembly, file: string, options: WriteOptions): Promise<AssemblyReport> {
  const zips: ZipReader[] = []
  try {
    const sources: Source[] = []
    const { shadeRules = [] } = assembly
    const used = new Set<ShadeRule>()
    for (const { path, name } of assembly.jars) {
      options.signal?.throwIfAborted()
      const zip = await openZip(path)
      zips.push(zip)
      sources.push({ name, zip, manifest: await manifestOf(zip), shading: new Shading(shadeRules, name, used) })
    }
    const rules = new Rules(assembly.rules)
    const byPath = await copiesByPath(sources, options.signal)
    const merged = await mergeAll(byPath, rules)
    const { entries, displaced } = unpackable(merged.entries, byPath, rules)
    const holder = sources.find(({ zip }) => zip.find(`${assembly.mainClass?.replaceAll('.', '/')}.class`))
    const mainClass = assembly.mainClass && (holder?.shading.className(assembly.mainClass) ?? assembly.mainClass)
    const report: AssemblyReport = {
      ...merged.clashes,
      unusedGlobs: rules.unusedGlobs,
      unusedShadeRules: shadeRules.filter((rule) => !used.has(rule)),
      shadedNatives: sources.filter(hasShadedNatives).map(({ name }) => name),
      mainClass,
      displaced,
    }
    if (report.conflicts.length > 0) return report
    const manifest = memoryFile(MANIFEST_PATH, mergedManifest(sources, { ...assembly, mainClass }))
    const timed = inOrderOfTime(entries, byPath, Math.max(options.mtime, FIRST_TIME) + TICK)
    // JarInputStream only finds a manifest that comes first.
    await writeZip([impliedDirectory('META-INF'), manifest, ...withDirectories(timed)], file, options)
    return report
  } finally {
    for (const zip of zips) zip.close()
  }
}

async function mergeAll(
  byPath: ReadonlyMap<string, Copy[]>,
  rules: Rules,
): Promise<{ entries: JarEntry[]; clashes: Pick<AssemblyReport, 'conflicts' | 'shadowed'> }> {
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
    clashes: { conflicts: listed(clashes.conflicts), shadowed: listed(clashes.shadowed) },
  }
}

/** By the path that each has after shading. */
async function copiesByPath(sources: readonly Source[], signal: AbortSignal | undefined): Promise<Map<string, Copy[]>> {
  const byPath = new Map<string, Copy[]>()
  const movedClasses = new Set(sources.flatMap(movedClassesOf))
  for (const source of sources) {
    const { name: jar, zip, manifest, shading } = source
    const hasVersions = isMultiRelease(manifest)
    // Shading is all computation, during which nothing else would notice Ctrl-C.
    await setImmediate(undefined, { signal })
    for (const member of zip.members) {
      const { name } = member
      if (member.isDirectory || zip.find(name) !== member || isManifestPath(name) || UNREACHABLE.test(name)) continue
      // Java ignores these in a jar that does not declare them, and would start to use them in one that does.
      if (!hasVersions && unversioned(name) !== name) continue
      const file = shading.isIdle ? null : { path: name, jar, strategy: builtInStrategy(name), movedClasses }
      const content = file && (await shading.content(file, () => zip.read(member)))
      addTo(byPath, shading.isIdle ? name : shading.path(name), { jar, zip, member, ...(content && { content }) })
    }
    for (const [path, content] of await impliedServices(source))
      addTo(byPath, path, { jar, zip, member: null, content })
  }
  return byPath
}

function movedClassesOf({ zip, shading }: Source): string[] {
  if (shading.isIdle) return []
  const classes = zip.members.flatMap(
    ({ name }) => /^(.+)\.class$/.exec(unversioned(name))?.[1]?.replaceAll('/', '.') ?? [],
  )
  return classes.filter((name) => shading.className(name) !== name)
}

/** Native code finds its classes by their old names. */
function hasShadedNatives(source: Source): boolean {
  return source.zip.members.some(({ name }) => NATIVE_CODE.test(name)) && movedClassesOf(source).length > 0
}

/** The descriptor of a module is left out, so what it alone provides gets a service file. */
async function impliedServices({ zip, manifest, shading }: Source): Promise<[string, Uint8Array][]> {
  // On a classpath, Java does not read the descriptor, and so does not mind a damaged one.
  const descriptor = await descriptorOf(zip, manifest).catch(() => null)
  return (descriptor?.provides ?? [])
    .filter(({ service }) => !zip.find(`META-INF/services/${service}`))
    .map(({ service, providers }) => [
      `META-INF/services/${shading.className(service)}`,
      Buffer.from(providers.map((name) => `${shading.className(name)}\n`).join('')),
    ])
}

/**
 * No disk holds a file and a directory of one name, and many ignore case. Licences make way for either. Another file
 * only makes way for a directory of exactly its name, since the app may ask for it by that.
 */
function unpackable(
  entries: readonly JarEntry[],
  byPath: ReadonlyMap<string, Copy[]>,
  rules: Rules,
): { entries: JarEntry[]; displaced: AssemblyReport['displaced'] } {
  const directories = directoriesOf(entries)
  const isLicence = ({ path }: JarEntry): boolean => builtInStrategy(path) === 'rename' || !byPath.has(path)
  const [licences, others] = [entries.filter(isLicence), entries.filter((entry) => !isLicence(entry))]
  const taken = new Set([...directories, ...others.map(({ path }) => path)].map((path) => path.toLowerCase()))
  const displaced: { from: string; to: string }[] = []
  const free = (entry: JarEntry): JarEntry => {
    let { path } = entry
    const jar = byPath.get(path)?.[0]?.jar ?? 'other'
    while (taken.has(path.toLowerCase())) path = pathWithJar(path, jar)
    taken.add(path.toLowerCase())
    return { ...entry, path }
  }
  const kept = others.map((entry) => {
    if (!directories.has(entry.path) || rules.names(entry.path)) return entry
    const moved = free(entry)
    displaced.push({ from: entry.path, to: moved.path })
    return moved
  })
  return { entries: [...kept, ...licences.map(free)], displaced }
}

/** All entries get one time, but for the newer of a class and its source. */
function inOrderOfTime(entries: readonly JarEntry[], byPath: ReadonlyMap<string, Copy[]>, later: number): JarEntry[] {
  const timeOf = (path: string): number | undefined => byPath.get(path)?.[0]?.member?.mtime
  const newer = new Set<string>()
  for (const { path } of entries) {
    const [pattern, ending = ''] = CLASS_OF_SOURCE.find(([ofSource]) => ofSource.test(path)) ?? []
    const compiled = pattern && path.replace(pattern, ending)
    const lead = compiled ? (timeOf(compiled) ?? Number.NaN) - (timeOf(path) ?? Number.NaN) : 0
    if (compiled && lead > 0) newer.add(compiled)
    // For Clojure, equal times already mean the source.
    else if (lead < 0 && ending === '.class') newer.add(path)
  }
  return entries.map((entry) => (newer.has(entry.path) ? { ...entry, mtime: later } : entry))
}

function directoriesOf(files: readonly JarEntry[]): Set<string> {
  const directories = new Set<string>()
  for (const { path } of files) {
    for (let end = path.indexOf('/'); end > 0; end = path.indexOf('/', end + 1)) directories.add(path.slice(0, end))
  }
  return directories
}

/** Frameworks that scan a package find it only through its directory's entry. */
function withDirectories(files: readonly JarEntry[]): JarEntry[] {
  const directories = directoriesOf(files)
  directories.delete('META-INF')
  return [...[...directories].map(impliedDirectory), ...files].sort((a, b) => comparePaths(a.path, b.path))
}

function mergedManifest(sources: readonly Source[], { mainClass, manifest }: Assembly): string {
  const headers = [...(sources[0]?.manifest ?? [])]
    .filter(([name]) => !STALE_HEADERS.test(name))
    .map(([name, value]): [string, string] => [
      name,
      (CLASS_HEADERS.test(name) && sources[0]?.shading.className(value)) || value,
    ])
  if (mainClass !== null) headers.push(['Main-Class', mainClass])
  if (sources.some((source) => isMultiRelease(source.manifest))) headers.push(['Multi-Release', 'true'])
  return formatManifest([...headers, ...Object.entries(manifest)])
}

function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key)
  if (list) list.push(item)
  else lists.set(key, [item])
}
