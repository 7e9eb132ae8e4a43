import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError } from '@lading/common'
import { readUserText } from '../../text/decode.ts'
import { blobPath, fileMatchesDigest, jsonBlob } from '../digest.ts'
import { type Descriptor, MEDIA_TYPES, type RegistryOptions } from '../types.ts'
import { indexSchema, parseDocument } from './documents.ts'
import type { BaseSource } from './source.ts'

const NAME_ANNOTATION = 'org.opencontainers.image.ref.name'

/** A base image in an OCI layout directory. */
export class LayoutSource implements BaseSource {
  readonly name: string
  readonly #directory: string
  readonly #tag: string | undefined
  readonly #signal: AbortSignal | undefined
  /** index.json is no blob, but it can itself be the index of one image's platforms. */
  #ownIndex: { digest: string; text: string } | undefined

  constructor(directory: string, tag: string | undefined, { signal }: RegistryOptions) {
    this.name = `oci:${directory}${tag ? `:${tag}` : ''}`
    this.#directory = directory
    this.#tag = tag
    this.#signal = signal
  }

  async root(): Promise<string> {
    const file = join(this.#directory, 'index.json')
    if (!existsSync(file)) {
      throw new BuildError(`${this.#directory} is not an OCI layout: it has no index.json.`, {
        remedy: this.#copyRemedy(),
      })
    }
    const all = parseDocument(indexSchema, readUserText(file), `The index ${file}`).manifests
    const manifests = all.filter(({ annotations }) => !this.#tag || annotations?.[NAME_ANNOTATION] === this.#tag)
    const [first, ...others] = manifests
    if (first && others.every(({ digest }) => digest === first.digest)) return first.digest
    const platforms = new Set(manifests.map(({ platform }) => platform && JSON.stringify(platform)).filter(Boolean))
    if (first && platforms.size === manifests.length) {
      this.#ownIndex = jsonBlob(MEDIA_TYPES.index, { manifests })
      return this.#ownIndex.digest
    }
    const tags = all.flatMap(({ annotations }) => annotations?.[NAME_ANNOTATION] ?? [])
    const held = first ? 'several images' : this.#tag ? `no image named ${this.#tag}` : 'no image'
    throw new BuildError(`${this.#directory} holds ${held}.`, {
      remedy: tags.length > 0 ? `Write oci:<directory>:<name>, with one of: ${tags.join(', ')}.` : this.#copyRemedy(),
    })
  }

  async document(_kind: string, digest: string): Promise<string> {
    if (digest === this.#ownIndex?.digest) return this.#ownIndex.text
    return readFileSync(await this.layerFile({ digest }), 'utf8')
  }

  async layerFile({ digest }: Pick<Descriptor, 'digest'>): Promise<string> {
    const file = join(this.#directory, blobPath(digest))
    if (await fileMatchesDigest(file, digest, this.#signal)) return file
    const fault = existsSync(file) ? 'does not have the digest that it is named for' : 'is missing'
    throw new BuildError(`The base image is damaged: ${file} ${fault}.`, { remedy: this.#copyRemedy() })
  }

  #copyRemedy(): string {
    return `Make it with: skopeo copy --all docker://<image> oci:${this.#directory}`
  }
}
