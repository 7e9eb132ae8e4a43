import { posix } from 'node:path'
import type { Entry, FileEntry } from '../entry.ts'
import { FileReader } from './files.ts'
import { JAR_NAME, JarReader, within } from './jars.ts'
import { npmPackages } from './npm.ts'
import { runtimes } from './runtimes.ts'
import type { Component, Inventory, ScanOptions } from './types.ts'

export class Scanner {
  readonly #files: FileReader
  readonly #jars: JarReader

  constructor(options: ScanOptions) {
    this.#files = new FileReader(options.signal)
    this.#jars = new JarReader(options)
  }

  async scan(entries: readonly Entry[]): Promise<Inventory> {
    const files = entries.filter((entry) => entry.type === 'file')
    const platforms = await runtimes(files, this.#files)
    const npm = await npmPackages(files, this.#files)
    const inRuntime = ({ path }: FileEntry): boolean =>
      platforms.some(({ location }) => path.startsWith(`${location}/`))
    const gaps = [...npm.gaps]
    const found: Component[] = []
    for (const file of files.filter((entry) => JAR_NAME.test(entry.path) && !inRuntime(entry))) {
      found.push(...(await this.#jarsIn(file)))
    }
    const jars = withKnownCopies(found)
    // The project's own jar, and those that a merged one was made of, may well have no coordinates.
    const unknown = jars.filter((jar) => jar.type === 'library' && !jar.purl && !isIngredient(jar))
    gaps.push(...unknown.map(({ location }) => `${location} has no Maven coordinates.`))
    const runtime = files.find(({ layer }) => layer === 'runtime')
    if (runtime && platforms.length === 0) gaps.push(`The runtime at ${posix.dirname(runtime.path)} is not identified.`)
    return { components: [...platforms, ...jars, ...npm.components], direct: npm.direct, gaps }
  }

  async #jarsIn({ path, content, layer }: FileEntry): Promise<Component[]> {
    const [jar, ...inner] = await (content.kind === 'disk'
      ? this.#jars.ofFile(content.file)
      : this.#jars.ofBytes(content.bytes, posix.basename(path)))
    const own: Component = layer === 'app' ? { ...jar, type: 'application' } : jar
    return [own, ...inner].map((component) => within(path, component))
  }
}

const isIngredient = ({ location }: Component): boolean => location.includes('!/(')

/** A tool may copy a library beside its jar, as Quarkus does. The copy is then known by the original. */
function withKnownCopies(jars: readonly Component[]): Component[] {
  const digestOf = ({ hashes }: Component): string | undefined => hashes['SHA-256']
  const originals = new Map(
    jars.filter((jar) => isIngredient(jar) && jar.purl && digestOf(jar)).map((jar) => [digestOf(jar), jar]),
  )
  const shipped = new Set(jars.filter((jar) => !isIngredient(jar)).flatMap((jar) => digestOf(jar) ?? []))
  return jars.flatMap((jar) => {
    if (isIngredient(jar)) return shipped.has(digestOf(jar) ?? '') ? [] : [jar]
    return [{ ...(originals.get(digestOf(jar)) ?? jar), type: jar.type, location: jar.location, uses: jar.uses }]
  })
}
