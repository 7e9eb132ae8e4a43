import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { formatManifest, MANIFEST_PATH } from '@lading/formats/jvm'
import {
  BuildError,
  cached,
  dynamic,
  from,
  isAscii,
  type Mapping,
  makeBatScripts,
  memoryFile,
  packageName,
  packageTimestamp,
  text,
  writeZip,
} from 'lading/plugin'
import { appJarFacts } from '../inspect.ts'
import { appJar, mainClass, scriptClasspath } from '../keys.ts'
import { libFolder } from '../lib-folder.ts'
import { scriptClasspathStyle } from './keys.ts'

/** A jar in `lib` that holds only a manifest, whose Class-Path stands in for a long list. Any Java reads one. */
interface ManifestJar {
  readonly name: string
  readonly entries: readonly string[]
  readonly mainClass: string | null
}

/** The classpath that each kind of script gives to Java. Entries are absolute, or relative to `lib`. */
export interface ClasspathPlan {
  readonly sh: readonly string[]
  readonly bat: readonly string[]
  /** The main script starts the one entry with `-jar`. */
  readonly startsWithJar: boolean
  readonly jar: ManifestJar | null
}

/** Each entry repeats the path of `lib`, which is not known until the package is installed. */
const LIKELY_LIB_PATH = 160
/** Half of cmd's line, which leaves the other half to options and arguments. */
const BAT_BUDGET = 4096
/** Linux takes 128 KiB in one argument. */
const SH_BUDGET = 120_000

/** The app's jar, if it is the whole classpath and its manifest says something that only `java -jar` applies. */
const runnableJar = from(
  { facts: appJarFacts, appJar, libFolder, entries: scriptClasspath, mainClass },
  ({ facts, appJar, libFolder, entries, mainClass }) => {
    const name = libFolder.files.find(({ path }) => path === appJar)?.name
    const isAlone = entries.length === 1 && entries[0] === name
    return isAlone && facts?.manifestMainClass === mainClass && facts.jarOnlyHeaders.length > 0 ? name : undefined
  },
)

export const classpathPlan = from(
  { entries: scriptClasspath, style: scriptClasspathStyle, packageName, mainClass, runnableJar },
  ({ entries, style, packageName, mainClass, runnableJar }): ClasspathPlan => {
    if (style === 'list' && runnableJar && isAscii(runnableJar))
      return { sh: entries, bat: entries, startsWithJar: true, jar: null }
    if (style === 'launcher-jar') {
      refuseWildcards(entries)
      const jar = { name: freeName(`${packageName}-launcher`, entries), entries, mainClass }
      return { sh: [jar.name], bat: [jar.name], startsWithJar: true, jar }
    }
    const { start, end } = longestRunOfJars(entries)
    const jar = {
      name: freeName(`${packageName}-classpath`, entries),
      entries: entries.slice(start, end),
      mainClass: null,
    }
    const short = entries.toSpliced(start, end - start, jar.name)
    const length = entries.reduce((sum, entry) => sum + LIKELY_LIB_PATH + entry.length, 0)
    const isForced = style === 'classpath-jar'
    if (start === end || !(isForced || length > BAT_BUDGET || !jar.entries.every(isAscii))) {
      return { sh: entries, bat: entries, startsWithJar: false, jar: null }
    }
    return { sh: isForced || length > SH_BUDGET ? short : entries, bat: short, startsWithJar: false, jar }
  },
)

function freeName(stem: string, entries: readonly string[]): string {
  const isTaken = entries.some((entry) => entry.toLowerCase() === `${stem}.jar`.toLowerCase())
  return isTaken ? freeName(`${stem}-2`, entries) : `${stem}.jar`
}

export function isAbsoluteEntry(entry: string): boolean {
  return /^([/\\]|[A-Za-z]:[/\\])/.test(entry)
}

/** A manifest has no wildcards, so these, and directories, stay on the command line around the jar. */
function longestRunOfJars(entries: readonly string[]): { start: number; end: number } {
  let longest = { start: 0, end: 0 }
  let start = 0
  for (const [index, entry] of entries.entries()) {
    if (!/\.(jar|zip|war)$/i.test(entry) || isAbsoluteEntry(entry)) start = index + 1
    else if (index + 1 - start > longest.end - longest.start) longest = { start, end: index + 1 }
  }
  return longest
}

function refuseWildcards(entries: readonly string[]): void {
  const wildcard = entries.find((entry) => entry.endsWith('*'))
  if (wildcard === undefined) return
  throw new BuildError(`scriptClasspath holds ${wildcard}, and a launcher jar cannot hold a wildcard.`, {
    key: scriptClasspath,
    remedy: 'List the jars, or use ClasspathJarPlugin, which leaves wildcards on the command line.',
  })
}

/** Class-Path takes URLs, and a directory must end in a slash. */
function urlOf(entry: string): string {
  const path = entry
    .replaceAll('\\', '/')
    .split('/')
    .map(encodeURIComponent)
    .join('/')
    .replace(/^(\w)%3A/, 'file:/$1:')
  return /(\.(jar|zip|war)|\/)$/i.test(path) ? path : `${path}/`
}

const buildManifestJar = cached(
  from({ plan: classpathPlan, mtime: packageTimestamp }, async ({ plan: { jar }, mtime }, ctx): Promise<Mapping[]> => {
    if (jar === null) return []
    const headers = new Map([['Class-Path', jar.entries.map(urlOf).join(' ')]])
    if (jar.mainClass !== null) headers.set('Main-Class', jar.mainClass)
    const file = join(ctx.scratchDirectory, 'manifest.jar')
    await writeZip([memoryFile(MANIFEST_PATH, formatManifest(headers))], file, { mtime, compression: 'best' })
    return [text(readFileSync(file), `lib/${jar.name}`, { layer: 'app' })]
  }),
)

const nothing = from({}, (): Mapping[] => [])

/** The classpath or launcher jar, if any script of this configuration names it. */
export const manifestJarMappings = dynamic(
  { plan: classpathPlan, bats: makeBatScripts },
  ({ plan: { jar, sh }, bats }) => (jar && (bats.length > 0 || sh.includes(jar.name)) ? buildManifestJar : nothing),
  { branches: [buildManifestJar] },
)
