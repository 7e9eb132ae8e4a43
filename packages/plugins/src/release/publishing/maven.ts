import { extname } from 'node:path'
import {
  type MavenCoordinates,
  mavenPom,
  mavenTime,
  readSnapshotMetadata,
  type SnapshotFile,
  snapshotMetadata,
  withMavenVersion,
} from '@lading/formats/repository'
import { armorSignature, BuildError, type Context } from 'lading/plugin'
import { extensionOf } from '../folder/manifest.ts'
import { type Delivery, isSnapshot, type Parcel, type Publisher } from './delivery.ts'
import { type Content, Remote, textContent } from './remote.ts'
import type { MavenTarget } from './targets.ts'

const METADATA = 'maven-metadata.xml'

/** A file under its Maven name. */
interface Attachment extends Pick<SnapshotFile, 'classifier' | 'extension'> {
  readonly file: string
  readonly content: Content
}

export function mavenPublisher(target: MavenTarget, delivery: Delivery, ctx: Context): Publisher {
  const layout = new Layout(target, delivery)
  const attachments = attachmentsOf(delivery.parcels, target.classifier)
  const { version } = layout.coordinates
  const pom = { file: 'a pom', classifier: undefined, extension: 'pom' }
  const planned = version.replace(/-SNAPSHOT$/, '-(time)-(number)')
  return {
    plan: [
      ...[...attachments, pom].map((each) => ({ file: each.file, url: layout.urlOf(each, planned) })),
      { file: 'the version', url: layout.artifactMetadata },
    ],
    async send() {
      if (delivery.parcels.some(({ role }) => role === 'index')) {
        ctx.log.info(
          'A Maven repository has names and checksums of its own, so SHA256SUMS and release.json do not go there.',
        )
      }
      const upload = new Upload(new Remote(target, delivery.parcels, ctx), layout, ctx)
      const poms = await pomsOf(layout.coordinates, delivery)
      const urls = await (isSnapshot(version)
        ? upload.snapshot(attachments, poms)
        : upload.release(attachments, poms, target.overwrite ?? false))
      await upload.listVersion()
      return urls
    },
  }
}

class Layout {
  readonly coordinates: MavenCoordinates
  readonly artifactMetadata: string
  readonly versionMetadata: string
  readonly #folder: string

  constructor({ url, group, artifact }: MavenTarget, { project }: Delivery) {
    this.coordinates = { groupId: group, artifactId: artifact ?? project.name, version: project.version }
    const { artifactId, version } = this.coordinates
    if (!/^[\w.-]+$/.test(artifactId) || !/^\w[\w.+~-]*$/.test(version)) {
      throw new BuildError(`Maven cannot name ${artifactId} ${version}.`, {
        remedy:
          'Keep the version to letters, digits and . _ + -, and give mavenRepository() an artifact of the same but for +.',
      })
    }
    const base = `${url}/${group.replaceAll('.', '/')}/${artifactId}`
    this.#folder = `${base}/${version}`
    this.artifactMetadata = `${base}/${METADATA}`
    this.versionMetadata = `${this.#folder}/${METADATA}`
  }

  urlOf({ classifier, extension }: Pick<Attachment, 'classifier' | 'extension'>, version: string): string {
    return `${this.#folder}/${this.coordinates.artifactId}-${version}${classifier ? `-${classifier}` : ''}.${extension}`
  }
}

function attachmentsOf(parcels: readonly Parcel[], own: string | undefined): Attachment[] {
  const classifier = (...parts: (string | undefined)[]): string | undefined =>
    [own, ...parts].filter(Boolean).join('-') || undefined
  const sboms = parcels.filter(({ role }) => role === 'sbom')
  const attachments = parcels.flatMap((parcel): Attachment[] => {
    const { file, role, variant } = parcel
    if (role === 'sbom') {
      const subject = sboms.length > 1 ? parcels.find((other) => `${other.file}.cdx.json` === file) : undefined
      return [
        {
          file,
          content: parcel,
          classifier: classifier(subject?.variant, subject?.format, 'cyclonedx'),
          extension: 'json',
        },
      ]
    }
    if (role !== 'package') return []
    const main = { file, content: parcel, classifier: classifier(variant), extension: extensionOf(file) || 'bin' }
    const signature = parcels.find((other) => other.file === parcel.signature)
    return signature
      ? [
          main,
          { ...main, file: signature.file, content: signature, extension: main.extension + extname(signature.file) },
        ]
      : [main]
  })
  for (const each of attachments) {
    const rival = attachments.find((other) => other !== each && isSameSlot(other, each))
    if (!rival) continue
    throw new BuildError(`${each.file} and ${rival.file} would have the same Maven coordinates.`, {
      remedy:
        'Build each in a configuration of its own, whose name becomes its classifier, or publish each project by itself.',
    })
  }
  return attachments
}

function isSameSlot(a: Pick<Attachment, 'classifier' | 'extension'>, b: typeof a): boolean {
  return a.classifier === b.classifier && a.extension === b.extension
}

async function pomsOf(coordinates: MavenCoordinates, { project, signer }: Delivery): Promise<Attachment[]> {
  const text = mavenPom(coordinates, {
    name: project.title,
    description: project.summary,
    url: project.homepage,
    license: project.license,
  })
  const texts = { pom: text, ...(signer && { 'pom.asc': armorSignature(await signer.sign(Buffer.from(text))) }) }
  return Object.entries(texts).map(([extension, each]) => ({
    file: extension,
    classifier: undefined,
    extension,
    content: textContent(each),
  }))
}

/** Files, then the pom, then the metadata that leads to them, so that Maven never resolves half of a version. */
class Upload {
  readonly #remote: Remote
  readonly #layout: Layout
  readonly #ctx: Context

  constructor(remote: Remote, layout: Layout, ctx: Context) {
    this.#remote = remote
    this.#layout = layout
    this.#ctx = ctx
  }

  async release(
    attachments: readonly Attachment[],
    poms: readonly Attachment[],
    overwrite: boolean,
  ): Promise<string[]> {
    const urlOf = (each: Attachment): string => this.#layout.urlOf(each, this.#layout.coordinates.version)
    for (const each of attachments) await this.#put(urlOf(each), each.content, overwrite)
    const [pom] = poms as [Attachment]
    // It may be the pom of the project's jar, with dependencies that others rely on.
    if ((await this.#compare(urlOf(pom), pom.content)) === 'other') {
      this.#ctx.log.info(`${urlOf(pom)} is there already, and stays as it is.`)
    } else for (const each of poms) await this.#put(urlOf(each), each.content, true)
    return attachments.map(urlOf)
  }

  async snapshot(attachments: readonly Attachment[], poms: readonly Attachment[]): Promise<string[]> {
    const { coordinates, versionMetadata } = this.#layout
    const text = await this.#remote.readText(versionMetadata)
    const before = readSnapshotMetadata(text, versionMetadata)
    const current = await this.#unchangedUrls(attachments, before.files)
    if (text !== undefined && current) {
      await this.#put(versionMetadata, textContent(text), true)
      return current
    }
    const updated = mavenTime(new Date())
    const [timestamp, buildNumber] = [`${updated.slice(0, 8)}.${updated.slice(8)}`, before.buildNumber + 1]
    const value = coordinates.version.replace(/SNAPSHOT$/, `${timestamp}-${buildNumber}`)
    const hasJar = before.files.some((file) => isSameSlot(file, { classifier: undefined, extension: 'jar' }))
    const sent = hasJar ? attachments : [...attachments, ...poms]
    for (const each of sent) await this.#put(this.#layout.urlOf(each, value), each.content, true)
    const files = [
      ...before.files.filter((file) => !sent.some((each) => isSameSlot(each, file))),
      ...sent.map(({ classifier, extension }) => ({ classifier, extension, value, updated })),
    ]
    await this.#put(
      versionMetadata,
      textContent(snapshotMetadata(coordinates, { timestamp, buildNumber, files })),
      true,
    )
    return attachments.map((each) => this.#layout.urlOf(each, value))
  }

  /** The addresses of the snapshot's newest files, if those are what would be sent. */
  async #unchangedUrls(
    attachments: readonly Attachment[],
    newest: readonly SnapshotFile[],
  ): Promise<string[] | undefined> {
    const urls: string[] = []
    for (const each of attachments) {
      const file = newest.find((other) => isSameSlot(other, each))
      const url = file && this.#layout.urlOf(each, file.value)
      if (!url || (await this.#compare(url, each.content)) !== 'same') return undefined
      urls.push(url)
    }
    for (const [index, url] of urls.entries())
      this.#remote.report(url, (attachments[index] as Attachment).content, true)
    return urls
  }

  async listVersion(): Promise<void> {
    const { artifactMetadata: url, coordinates } = this.#layout
    await this.#put(
      url,
      textContent(withMavenVersion(await this.#remote.readText(url), url, coordinates, new Date())),
      true,
    )
  }

  #compare(url: string, content: Content): ReturnType<Remote['compare']> {
    return this.#remote.retrying(() => this.#remote.compare(url, content))
  }

  async #put(url: string, content: Content, overwrite: boolean): Promise<void> {
    await this.#remote.ensure(url, content, overwrite)
    // As Maven itself, none for a signature.
    for (const algorithm of /\.(asc|sig)$/.test(url) ? [] : (['md5', 'sha1', 'sha256'] as const)) {
      await this.#remote.ensure(`${url}.${algorithm}`, textContent(content[algorithm]), true)
    }
  }
}
