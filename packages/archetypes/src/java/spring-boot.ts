import { mkdirSync, rmSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { type JarFacts, manifestOf, manifestValue } from '@lading/formats/jvm'
import { baseDirectory, cached, from, openZip, outputDirectory, validator } from 'lading/plugin'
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
    rmSync(directory, { recursive: true, force: true })
    mkdirSync(directory, { recursive: true })
    const [first] = withDistinctNames(jars)
    if (!first || !/\.[jw]ar$/.test(first.path) || !(await isSpringBootJar(first.path))) return null
    const zip = await openZip(first.path)
    try {
      const manifest = await manifestOf(zip)
      const indexAt = (header: string) => zip.find(manifestValue(manifest, header) ?? '')
      if (!indexAt('Spring-Boot-Classpath-Index')) {
        ctx.log.warn(
          `${first.name} stays whole, in one layer, since only a newer Spring Boot records the order of its libraries.`,
        )
        return null
      }
      const layers = indexAt('Spring-Boot-Layers-Index')
      const changeable = layers ? changeablePaths(Buffer.from(await zip.read(layers)).toString()) : []
      const files = new Map<string, Jar>()
      for (const member of zip.members.filter(({ isDirectory, name }) => !isDirectory && !OUTSIDE.test(name))) {
        ctx.signal.throwIfAborted()
        const path = join(directory, member.name)
        mkdirSync(dirname(path), { recursive: true })
        writeFileSync(path, await zip.read(member))
        const isStable = /^org\/springframework\/boot\/loader\/|^(BOOT|WEB)-INF\/lib(-provided)?\//.test(member.name)
        const changes =
          !isStable || member.name.includes('-SNAPSHOT') || changeable.some((start) => member.name.startsWith(start))
        files.set(path, { path, name: `${FOLDER}/${member.name}`, layer: changes ? 'app' : 'dependencies' })
      }
      return { folder: FOLDER, files: [...files.values()] }
    } finally {
      zip.close()
    }
  }),
  {
    inputs: ({ jars }) => jars.slice(0, 1).map(({ path }) => path),
    outputs: ({ directory }) => [directory],
    outputKind: 'intermediate',
  },
)

/** In layers.idx, the layer `application` also lists the jars of the build's other modules. */
function changeablePaths(index: string): string[] {
  const lines = /^- "application":\r?\n((?: +- .*\r?\n?)*)/m.exec(index)?.[1] ?? ''
  return [...lines.matchAll(/"(.+)"/g)].map(([, path = '']) => path)
}
