import { rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { BuildError, isFile } from '@lading/common'
import { digestFile } from '../digests/index.ts'
import { type Manifest, manifestOf, manifestValue } from '../jvm/manifest.ts'
import { parseLeniently } from '../xml/index.ts'
import { openZip, type ZipReader } from '../zip/index.ts'
import { identifyByPlace, licencesOf, type MavenIdentity, type PomFinder, readPom } from './pom.ts'
import { packageUrl } from './purl.ts'
import type { Component, Licence, ScanOptions } from './types.ts'

export const JAR_NAME = /\.[jwe]ar$/i
const POM_PROPERTIES = /(^|\/)META-INF\/maven\/[^/]+\/[^/]+\/pom\.properties$/
const DEEPEST = 4

/** A jar and all that is inside it, itself first. Locations start at the jar: '' is the jar, and the rest start with `!/`. */
type Findings = [Component, ...Component[]]

export class JarReader {
  readonly #options: ScanOptions
  readonly #known = new Map<string, Findings>()
  #unpacked = 0

  constructor(options: ScanOptions) {
    this.#options = options
  }

  async ofFile(file: string): Promise<Findings> {
    const findings = this.#known.get(file) ?? (await this.#withIngredients(file))
    this.#known.set(file, findings)
    return findings
  }

  async ofBytes(bytes: Uint8Array, name: string, depth = 0): Promise<Findings> {
    const file = join(this.#options.scratchDirectory, `${this.#unpacked++}.jar`)
    writeFileSync(file, bytes)
    return this.#read(file, name, depth).finally(() => rmSync(file))
  }

  /** Merging keeps no trace of a library that has no Maven metadata, and nesting none of where a jar came from. */
  async #withIngredients(file: string): Promise<Findings> {
    let [jar, ...inner] = await this.#read(file, basename(file), 0)
    const isNesting = inner.some(({ location }) => /^!\/(BOOT|WEB)-INF\/lib/.test(location))
    for (const source of this.#options.ingredientsOf(file).filter((path) => path !== file && isFile(path))) {
      const [own, ...held] = await this.ofFile(source)
      const nested = inner.find(({ hashes }) => hashes['SHA-256'] === own.hashes['SHA-256'])
      if (nested) inner[inner.indexOf(nested)] = { ...own, location: nested.location, uses: nested.uses }
      if (nested || isNesting) continue
      // Its hash is that of the jar that went in, by which it is known elsewhere.
      const merged = [own, ...held].map((each) => within(`!/(${basename(source)})`, each))
      const same = ({ group, name, version }: Component): boolean =>
        merged.some((each) => each.group === group && each.name === name && each.version === version)
      inner = [...inner.filter((each) => !POM_PROPERTIES.test(each.location) || !same(each)), ...merged]
      jar = { ...jar, uses: [...jar.uses, `!/(${basename(source)})`] }
    }
    return [jar, ...inner]
  }

  async #read(file: string, name: string, depth: number): Promise<Findings> {
    this.#options.signal.throwIfAborted()
    const place = identifyByPlace(file)
    const hashes = await hashesOf(file)
    const { poms, manifest, nested } = await this.#lookInside(file, depth, place?.findPom)
    const own = place
      ? poms.find(({ group, artifact }) => group === place.identity.group && artifact === place.identity.artifact)
      : ownPom(poms, name, manifest)
    const identity = place?.identity ?? own
    const licences = [identity?.licences, own?.licences].find((list) => list?.length) ?? bundleLicences(manifest)
    const shaded = poms
      .filter((pom) => pom !== own)
      .map((pom) => ({ ...described(pom), hashes: {}, location: pom.location, uses: [] }))
    const uses = [...shaded, ...nested.map(([first]) => first)].map(({ location }) => location)
    const jar = { ...(identity ? described(identity) : guessed(name, manifest)), licences, hashes, location: '', uses }
    return [jar, ...shaded, ...nested.flat()]
  }

  async #lookInside(file: string, depth: number, findPom: PomFinder | undefined): Promise<Inside> {
    const inside: Inside = { poms: [], manifest: new Map(), nested: [] }
    let zip: ZipReader | undefined
    try {
      zip = await openZip(file)
      for (const member of zip.members.filter(({ isDirectory }) => !isDirectory)) {
        if (POM_PROPERTIES.test(member.name)) inside.poms.push(...(await embeddedPom(zip, member.name, findPom)))
        if (!JAR_NAME.test(member.name) || depth >= DEEPEST) continue
        const found = await this.ofBytes(await zip.read(member), basename(member.name), depth + 1)
        inside.nested.push(found.map((each) => within(`!/${member.name}`, each)) as Findings)
      }
      inside.manifest = await manifestOf(zip)
    } catch (error) {
      // It is then listed by its name, and reported as unidentified.
      if (!(error instanceof BuildError)) throw error
    } finally {
      zip?.close()
    }
    return inside
  }
}

type EmbeddedPom = MavenIdentity & { readonly location: string }

interface Inside {
  poms: EmbeddedPom[]
  manifest: Manifest
  nested: Findings[]
}

export function within(prefix: string, component: Component): Component {
  return { ...component, location: prefix + component.location, uses: component.uses.map((used) => prefix + used) }
}

async function hashesOf(file: string): Promise<Record<string, string>> {
  // Maven Central is searched by SHA-1.
  const { sha1, sha256 } = await digestFile(file, 'sha1', 'sha256')
  return { 'SHA-1': sha1, 'SHA-256': sha256 }
}

async function embeddedPom(zip: ZipReader, path: string, findPom: PomFinder | undefined): Promise<EmbeddedPom[]> {
  const textAt = async (name: string): Promise<string> => {
    const member = zip.find(name)
    return member ? new TextDecoder().decode(await zip.read(member)) : ''
  }
  const properties = await textAt(path)
  const [group, artifact, version] = ['groupId', 'artifactId', 'version'].map((key) =>
    new RegExp(`^${key}[ \\t]*[=:](.+)`, 'm').exec(properties)?.[1]?.trim().replaceAll('\\', ''),
  )
  if (!group || !artifact || !version) return []
  const pom =
    parseLeniently(await textAt(path.replace(/properties$/, 'xml'))) ?? readPom(findPom?.({ group, artifact, version }))
  return [{ group, artifact, version, licences: licencesOf(pom, findPom), location: `!/${path}` }]
}

/** A shaded jar holds the metadata of all that went into it, and its own is the one that it is named after. */
function ownPom(poms: readonly EmbeddedPom[], name: string, manifest: Manifest): EmbeddedPom | undefined {
  const longestFirst = poms.toSorted((a, b) => b.artifact.length - a.artifact.length)
  const named = longestFirst.find(({ artifact, version }) => `.${name}`.includes(`.${artifact}-${version}`))
  const stated = manifestValue(manifest, 'Implementation-Version') ?? manifestValue(manifest, 'Bundle-Version')
  const [only, other] = poms
  return (
    named ??
    longestFirst.find(({ artifact }) => `${artifact}.jar` === name) ??
    (!other && only?.version === stated ? only : undefined)
  )
}

type Description = Omit<Component, 'hashes' | 'location' | 'uses'>

function described({ group, artifact, version, classifier, licences }: MavenIdentity): Description {
  const purl = packageUrl('maven', [group, artifact], version, classifier)
  return { type: 'library', group, name: artifact, version, purl, licences }
}

/** With no group, a package URL would be a guess, and a wrong one hides vulnerabilities as well as none does. */
function guessed(file: string, manifest: Manifest): Description {
  const stem = file.replace(JAR_NAME, '')
  const [, name = stem, version] = /^(.+?)-(\d+(?:\..*)?)$/.exec(stem) ?? []
  const stated = manifestValue(manifest, 'Implementation-Version') ?? manifestValue(manifest, 'Bundle-Version')
  return { type: 'library', name, version: version ?? stated ?? undefined, licences: [] }
}

function bundleLicences(manifest: Manifest): Licence[] {
  const stated = manifestValue(manifest, 'Bundle-License')
  const name = stated?.replace(/;.*/, '').replaceAll('"', '').trim()
  return name ? [{ name, url: /https?:\/\/[^\s",;]+/.exec(stated ?? '')?.[0] }] : []
}
