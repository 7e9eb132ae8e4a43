import { lstatSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { type JarFacts, manifestOf, manifestValue } from '@lading/formats/jvm'
import { baseDirectory, type Context, cached, from, openZip, outputDirectory, validator, walk } from 'lading/plugin'
import { appJarFacts } from './inspect.ts'
import { type Jar, readManifest, withDistinctNames } from './jars.ts'
import { mainClass, packagedClasspath } from './keys.ts'

/** A jar as a folder, which Spring Boot's launcher starts from just as well. */
export interface UnpackedJar {
  /** Below `lib`, as the names of the files are. */
  readonly folder: string
  readonly files: readonly Jar[]
}

const BOOT_LOADER = 'org.springframework.boot.loader.'

export function startsByBootLoader(facts: JarFacts | null): boolean {
  return facts?.manifestMainClass?.startsWith(BOOT_LOADER) ?? false
}

export const checkBootLauncher = validator({ mainClass, facts: appJarFacts }, (values) =>
  startsByBootLoader(values.facts) && values.mainClass?.startsWith(BOOT_LOADER) === false
    ? [
        {
          message: `Java cannot find ${values.mainClass} in a Spring Boot executable jar, which starts through its own launcher.`,
          remedy: "Remove the mainClass setting. Name the class to Spring Boot's Maven or Gradle plugin instead.",
          key: mainClass,
        },
      ]
    : [],
)

/** Spring Boot's executable jar holds its dependencies, and only its own launcher can find them. */
export async function isSpringBootJar(file: string): Promise<boolean> {
  const header = await readManifest(file)
  return header('Start-Class') !== null && header('Spring-Boot-Lib') !== null
}

/** With no version in it, so that the libraries' paths, and so their layer, stay the same from release to release. */
const FOLDER = 'boot'
const OUTSIDE = /^\/|(^|\/)\.\.(\/|$)|[\\:]/

const directory = from({ baseDirectory, outputDirectory }, (values) =>
  resolve(values.baseDirectory, values.outputDirectory, 'unpacked'),
)

/** The first packaged jar, or null if that is not Spring Boot's. */
export const unpackedBootJar = cached(
  from({ jars: packagedClasspath, directory }, async ({ jars, directory }, ctx): Promise<UnpackedJar | null> => {
    const [first] = withDistinctNames(jars)
    const isBoots = first && /\.[jw]ar$/.test(first.path) && (await isSpringBootJar(first.path))
    const unpacked = isBoots ? await unpack(first, directory, ctx) : null
    if (!unpacked) keepOnly(new Set(), directory)
    return unpacked
  }),
  {
    inputs: ({ jars }) => jars.slice(0, 1).map(({ path }) => path),
    outputs: ({ directory }) => [directory],
    outputKind: 'intermediate',
  },
)

/** A file that is there already with the same bytes is not touched, so that a layer of such files stays up to date. */
async function unpack(jar: Jar, directory: string, ctx: Context): Promise<UnpackedJar | null> {
  const zip = await openZip(jar.path)
  try {
    const manifest = await manifestOf(zip)
    const indexAt = (header: string) => zip.find(manifestValue(manifest, header) ?? '')
    if (!indexAt('Spring-Boot-Classpath-Index')) {
      ctx.log.warn(
        `${jar.name} stays whole, in one layer, since only a newer Spring Boot records the order of its libraries.`,
      )
      return null
    }
    const layers = indexAt('Spring-Boot-Layers-Index')
    const changeable = layers ? changeablePaths(Buffer.from(await zip.read(layers)).toString()) : []
    const members = zip.members.filter(({ isDirectory, name }) => !isDirectory && !OUTSIDE.test(name))
    const kept = keepOnly(new Set(members.map(({ name }) => name)), directory)
    const files = new Map<string, Jar>()
    for (const member of members) {
      ctx.signal.throwIfAborted()
      const path = join(directory, member.name)
      const bytes = await zip.read(member)
      if (!kept.has(member.name) || !readFileSync(path).equals(bytes)) {
        mkdirSync(dirname(path), { recursive: true })
        // A new file, in case the old one has a hard link elsewhere or is read-only.
        rmSync(path, { force: true })
        writeFileSync(path, bytes)
      }
      const isStable = /^org\/springframework\/boot\/loader\/|^(BOOT|WEB)-INF\/lib(-provided)?\//.test(member.name)
      const changes =
        !isStable || member.name.includes('-SNAPSHOT') || changeable.some((start) => member.name.startsWith(start))
      files.set(path, { path, name: `${FOLDER}/${member.name}`, layer: changes ? 'app' : 'dependencies' })
    }
    return { folder: FOLDER, files: [...files.values()] }
  } finally {
    zip.close()
  }
}

/** Leaves a directory with nothing but plain files of these names, and tells which of them are there. */
function keepOnly(names: ReadonlySet<string>, directory: string): Set<string> {
  const folders = new Set(
    [...names].flatMap((name) => [...name.matchAll(/\//g)].map(({ index }) => name.slice(0, index))),
  )
  const kept = new Set<string>()
  if (!lstatSync(directory, { throwIfNoEntry: false })?.isDirectory()) rmSync(directory, { force: true })
  mkdirSync(directory, { recursive: true })
  walk(directory, ({ path, relative, dirent }) => {
    if (dirent.isDirectory() && folders.has(relative)) return true
    if (dirent.isFile() && names.has(relative)) kept.add(relative)
    else rmSync(path, { recursive: true, force: true })
    return false
  })
  return kept
}

/** In layers.idx, the layer `application` also lists the jars of the build's other modules. */
function changeablePaths(index: string): string[] {
  const lines = /^- "application":\r?\n((?: +- .*\r?\n?)*)/m.exec(index)?.[1] ?? ''
  return [...lines.matchAll(/"(.+)"/g)].map(([, path = '']) => path)
}
