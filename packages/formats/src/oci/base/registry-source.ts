import { readFileSync } from 'node:fs'
import { HttpError } from '../../http/failure.ts'
import { writeAtomically } from '../../io/atomic.ts'
import { BlobCache, cacheKey } from '../../io/cache.ts'
import { digestOf, matchesDigest, shortDigest } from '../digest.ts'
import { formatReference, type ImageReference } from '../reference.ts'
import { RegistryClient, wrongContent } from '../registry/client.ts'
import type { Descriptor, RegistryOptions } from '../types.ts'
import { BlobStore } from './blob-store.ts'
import type { BaseSource } from './source.ts'

/** A base image in a registry, behind the cache. Only a tag is always asked about; all else goes by digest. */
export class RegistrySource implements BaseSource {
  readonly name: string
  readonly #reference: ImageReference
  readonly #options: RegistryOptions
  readonly #client: RegistryClient
  readonly #store: BlobStore

  constructor(reference: ImageReference, options: RegistryOptions) {
    this.name = formatReference(reference)
    this.#reference = reference
    this.#options = options
    this.#client = new RegistryClient(reference, [`repository:${reference.repository}:pull`], options)
    this.#store = new BlobStore(options)
  }

  async root(): Promise<string> {
    const { digest: pinned, tag = 'latest' } = this.#reference
    if (pinned) return pinned
    const memory = new BlobCache(this.#options.cacheDirectory)
    const key = cacheKey('base tag', this.name)
    const last = memory.get(key)?.toString()
    const digest = await this.#resolve(tag).catch((error: unknown) => {
      throw last === undefined ? error : this.#withPinningAdvice(error, last)
    })
    if (digest !== last) {
      this.#options.log.info(`The base image ${this.name} ${last ? 'has moved to' : 'is'} ${digest}.`)
      await memory.put(key, Buffer.from(digest))
    }
    return digest
  }

  async document(kind: 'manifests' | 'blobs', digest: string): Promise<string> {
    const file = await this.#store.obtain(digest, async (path) => {
      const bytes = await this.#client.read(kind, digest)
      if (!matchesDigest(bytes, digest)) throw wrongContent(this.#client.name, digest)
      await save(bytes, path)
    })
    return readFileSync(file, 'utf8')
  }

  layerFile(layer: Descriptor): Promise<string> {
    return this.#store.obtain(layer.digest, async (path) => {
      const { log } = this.#options
      log.info(`Downloading ${shortDigest(layer.digest)} of ${this.#client.name}, ${megabytes(layer.size)}.`)
      await this.#client.download(layer, path)
      this.#store.removeUnused()
    })
  }

  async #resolve(tag: string): Promise<string> {
    const announced = await this.#client.digestOfTag(tag)
    if (announced) return announced
    const bytes = await this.#client.read('manifests', tag)
    await this.#store.obtain(digestOf(bytes), (path) => save(bytes, path))
    return digestOf(bytes)
  }

  /** Falling back to the last digest by itself would build on a stale base without anyone having chosen to. */
  #withPinningAdvice(error: unknown, last: string): unknown {
    if (!(error instanceof HttpError)) return error
    const advice = `A tag is looked up on every build. To use the image that it last named: dockerBaseImage.set('${this.name}@${last}')`
    return new HttpError(error.message, `${error.remedy}\n${advice}`, error.details)
  }
}

function save(bytes: Uint8Array, file: string): Promise<void> {
  return writeAtomically(file, (output) => output.write(bytes))
}

export function megabytes(size: number): string {
  return size < 100_000 ? `${Math.ceil(size / 1000)} kB` : `${(size / 1e6).toFixed(1)} MB`
}
