import { existsSync, readdirSync } from 'node:fs'
import { basename, join, posix, resolve } from 'node:path'
import { manifestOf, manifestValue } from '@lading/formats/jvm'
import { isDirectory, openZip, type Starter, type StarterSetting, starterSetting } from 'lading/plugin'

const JAR_FOLDERS = ['.', 'lib', 'libs', 'jars']
const NOT_FOR_RUNNING = /-(sources|javadoc|tests)\.jar$/

interface FoundJar {
  readonly path: string
  readonly name: string
  readonly version: string | undefined
  /** How much it looks like the app rather than a library. */
  readonly score: number
}

export function javaStarter(kind: string, ...plugins: string[]): Starter {
  const advice = ['For a deb or rpm that runs as a service, replace JavaApp with JavaServer.']
  return { kind, plugins: ['JavaApp', ...plugins], settings: [], advice }
}

export function sourcesStarter(directory: string): Starter | null {
  return existsSync(join(directory, 'src/main/java')) ? javaStarter('Java sources') : null
}

export async function jarsStarter(directory: string): Promise<Starter | null> {
  const paths = JAR_FOLDERS.flatMap((folder) => jarsIn(directory, folder))
  const jars: FoundJar[] = []
  for (const path of paths) if (!NOT_FOR_RUNNING.test(path)) jars.push(await describeJar(directory, path))
  const [app, ...libraries] = jars.toSorted((a, b) => b.score - a.score)
  if (!app) return null

  const settings = [
    starterSetting('name', app.name),
    ...(app.version ? [starterSetting('version', app.version)] : []),
    starterSetting('appJar', app.path),
  ]
  if (libraries.length > 0) settings.push(dependencySetting(libraries, paths))
  const rivals = libraries.filter(({ score }) => score === app.score).map(({ path }) => path)
  const doubt = `${app.path} was taken for the app, but it could be ${rivals.slice(0, 3).join(' or ')}. Check appJar.`
  const starter = javaStarter('a folder of jars')
  return { ...starter, settings, advice: [...(rivals.length > 0 ? [doubt] : []), ...starter.advice] }
}

function jarsIn(directory: string, folder: string): string[] {
  if (!isDirectory(join(directory, folder))) return []
  return readdirSync(join(directory, folder), { withFileTypes: true })
    .filter((child) => !child.isDirectory() && /^[^.].*\.jar$/.test(child.name))
    .map((child) => posix.join(folder, child.name))
    .sort()
}

async function describeJar(directory: string, path: string): Promise<FoundJar> {
  const stem = posix.basename(path, '.jar')
  const [, name = stem, version] = /^(.+?)-(\d+(?:[.-].*)?)$/.exec(stem) ?? []
  const signs = [
    await hasMainClass(join(directory, path)),
    !path.includes('/'),
    name.toLowerCase() === basename(resolve(directory)).toLowerCase(),
  ]
  // Many libraries have a Main-Class too, so no one sign decides.
  return { path, name, version, score: signs.filter(Boolean).length }
}

async function hasMainClass(file: string): Promise<boolean> {
  const zip = await openZip(file)
  try {
    // A library with a damaged manifest is not the app, and no reason to stop.
    const manifest = await manifestOf(zip).catch(() => null)
    return manifest !== null && manifestValue(manifest, 'Main-Class') !== null
  } finally {
    zip.close()
  }
}

/** Globs, so that a jar added later is picked up. JavaApp leaves the app's own jar out of them. */
function dependencySetting(libraries: readonly FoundJar[], all: readonly string[]): StarterSetting {
  const globs = new Set(libraries.map(({ path }) => posix.join(posix.dirname(path), '*.jar')))
  const exclusions = all.flatMap((path) => NOT_FOR_RUNNING.exec(path)?.[0] ?? []).map((ending) => `!**/*${ending}`)
  return { key: 'dependencyJars', operation: 'append', args: [...globs, ...new Set(exclusions)] }
}
