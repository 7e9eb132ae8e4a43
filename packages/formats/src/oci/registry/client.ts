import { createHash } from 'node:crypto'
import { HttpError, withRetries } from '../../http/failure.ts'
import { type Body, chunksOf, locationOf, type Reply, type Request, readBody, Transport } from '../../http/transport.ts'
import { writeAtomically } from '../../io/atomic.ts'
import { observedSink } from '../../io/sink.ts'
import { algorithmOf, finishDigest, shortDigest } from '../digest.ts'
import { DIGEST, DOCKER_HUB, type ImageReference } from '../reference.ts'
import { type Descriptor, type JsonBlob, MEDIA_TYPES, type RegistryOptions } from '../types.ts'
import { Login } from './login.ts'

const ACCEPT_MANIFESTS = {
  accept: [MEDIA_TYPES.index, MEDIA_TYPES.manifest, MEDIA_TYPES.dockerIndex, MEDIA_TYPES.dockerManifest].join(', '),
}

type Call = Pick<Request, 'method' | 'headers' | 'body'> & {
  /** Below the repository, or an address that the registry gave. */
  readonly path: string | URL
}

/** One repository of a registry, by the OCI distribution spec. Each method is retried as a whole. */
export class RegistryClient {
  readonly name: string
  readonly #repository: string
  readonly #options: RegistryOptions
  readonly #transport: Transport
  readonly #login: Login
  #origin: URL
  #mayTryPlainHttp: boolean

  /** `scopes` are what a token is asked for, such as `repository:team/app:pull`. */
  constructor(reference: ImageReference, scopes: readonly string[], options: RegistryOptions) {
    const { registry, repository } = reference
    this.name = `${registry}/${repository}`
    this.#repository = repository
    this.#options = options
    this.#origin = new URL(`https://${registry === DOCKER_HUB ? 'registry-1.docker.io' : registry}`)
    this.#transport = new Transport(this.#origin, {
      ...options,
      insecureHosts: options.insecureRegistries,
      lineToAllow: (host) => `dockerInsecureRegistries.append('${host}')`,
    })
    this.#login = new Login(reference, scopes, this.#transport, options)
    this.#mayTryPlainHttp = this.#transport.allowsPlainHttp(this.#origin)
  }

  /** What a tag names now, if the registry says. Unlike a download, this counts against no pull limit. */
  digestOfTag(tag: string): Promise<string | undefined> {
    return this.#retrying(async () => {
      const reply = await this.#send({ method: 'HEAD', path: `manifests/${tag}`, headers: ACCEPT_MANIFESTS })
      const digest = String(reply.message.resume().headers['docker-content-digest'])
      return reply.status === 200 && DIGEST.test(digest) ? digest : undefined
    })
  }

  /** A manifest, an index or a config. The caller checks its digest. */
  read(kind: 'manifests' | 'blobs', tagOrDigest: string): Promise<Buffer> {
    const call: Call = { method: 'GET', path: `${kind}/${tagOrDigest}`, headers: ACCEPT_MANIFESTS }
    const action = `read ${this.name}${tagOrDigest.includes(':') ? '@' : ':'}${tagOrDigest}`
    return this.#retrying(async () => readBody(await this.#expect([200], call, action)))
  }

  /** `file` appears only once its content has the blob's digest. */
  download({ digest, size }: Descriptor, file: string): Promise<void> {
    const fill: Parameters<typeof writeAtomically<void>>[1] = async (output) => {
      const action = `download ${shortDigest(digest)} of ${this.name}`
      const reply = await this.#expect([200], { method: 'GET', path: `blobs/${digest}` }, action)
      const hash = createHash(algorithmOf(digest))
      const sink = observedSink(output, hash)
      for await (const chunk of chunksOf(reply)) {
        await sink.write(chunk)
        if (sink.size > size) break
      }
      if (finishDigest(hash, algorithmOf(digest)) !== digest) throw wrongContent(this.name, digest)
    }
    return this.#retrying(() => writeAtomically(file, fill, this.#options))
  }

  /** Makes the repository hold a blob, by the cheapest way. `content` is called only if the bytes must be sent. */
  async provide(
    { digest }: Descriptor,
    content: () => Promise<Body>,
    mountFrom?: string,
  ): Promise<'present' | 'mounted' | 'uploaded'> {
    const action = `upload ${shortDigest(digest)} to ${this.name}`
    return this.#retrying(async () => {
      // A refusal of HEAD has no body, so the POST that follows is left to explain it.
      const probe = await this.#send({ method: 'HEAD', path: `blobs/${digest}` })
      probe.message.resume()
      if (probe.status === 200) return 'present'
      const offer = mountFrom === undefined ? undefined : await this.#offerMount(digest, mountFrom)
      if (offer?.status === 201) return 'mounted'
      const session = offer ?? (await this.#expect([202], { method: 'POST', path: 'blobs/uploads/' }, action))
      session.message.resume()
      const path = locationOf(session)
      // The query may be signed, so it is added to and not encoded again.
      path.search += `${path.search ? '&' : ''}digest=${encodeURIComponent(digest)}`
      const headers = { 'content-type': 'application/octet-stream' }
      const stored = await this.#expect([201, 204], { method: 'PUT', path, headers, body: await content() }, action)
      stored.message.resume()
      return 'uploaded'
    })
  }

  putManifest({ mediaType, text }: JsonBlob, tagOrDigest: string): Promise<void> {
    const headers = { 'content-type': mediaType }
    const call: Call = { method: 'PUT', path: `manifests/${tagOrDigest}`, headers, body: text }
    return this.#retrying(async () => {
      const reply = await this.#expect([200, 201], call, `publish ${tagOrDigest} in ${this.name}`)
      reply.message.resume()
    })
  }

  /** A registry that will not mount opens an upload instead, or refuses; neither is a failure. */
  async #offerMount(digest: string, from: string): Promise<Reply | undefined> {
    const reply = await this.#send({
      method: 'POST',
      path: `blobs/uploads/?${new URLSearchParams({ mount: digest, from })}`,
    })
    reply.message.resume()
    return reply.status === 201 || reply.status === 202 ? reply : undefined
  }

  #retrying<T>(attempt: () => Promise<T>): Promise<T> {
    return withRetries(attempt, this.#options)
  }

  async #expect(statuses: readonly number[], call: Call, action: string): Promise<Reply> {
    const reply = await this.#send(call)
    if (statuses.includes(reply.status)) return reply
    const isDenied = reply.status === 401 || reply.status === 403
    throw await this.#transport.refusal(reply, action, isDenied ? await this.#login.remedy() : remedyFor(reply.status))
  }

  async #send(call: Call): Promise<Reply> {
    const { authorization } = this.#login
    const reply = await this.#sendAs(authorization, call)
    // A challenge from a host that the registry only pointed to gets no answer.
    if (reply.status !== 401 || reply.url.origin !== this.#origin.origin) return reply
    try {
      await this.#login.renew(authorization, reply.message.headers['www-authenticate'] ?? '')
    } catch (error) {
      reply.message.resume()
      throw error
    }
    if (this.#login.authorization === authorization) return reply
    reply.message.resume()
    return this.#sendAs(this.#login.authorization, call)
  }

  /** HTTPS comes first even where plain HTTP is allowed, and a registry that has once answered in it stays in it. */
  async #sendAs(authorization: string | undefined, call: Call): Promise<Reply> {
    const origin = this.#origin
    const url = call.path instanceof URL ? call.path : new URL(`/v2/${this.#repository}/${call.path}`, origin)
    const mayFallBack = this.#mayTryPlainHttp && origin.protocol === 'https:'
    try {
      const own = url.origin === origin.origin ? authorization : undefined
      const reply = await this.#transport.send({ ...call, url, authorization: own })
      this.#mayTryPlainHttp = false
      return reply
    } catch (error) {
      const isClosed = error instanceof HttpError && origin.port === '' && error.details.code === 'ECONNREFUSED'
      if (!mayFallBack || !(isClosed || (error instanceof HttpError && error.speaksNoTls))) throw error
      this.#origin = new URL(`http://${origin.host}`)
      return this.#sendAs(authorization, call)
    }
  }
}

export function wrongContent(name: string, digest: string): HttpError {
  return new HttpError(
    `What ${name} sent for ${digest} does not have that digest.`,
    "Nothing was kept. Try again; if it persists, the registry's storage or a proxy is damaging it.",
  )
}

function remedyFor(status: number): string {
  if (status === 404) return 'Check the name and the tag. Some registries need a repository to be created first.'
  if (status === 413) return 'Raise the limit of the registry or its proxy, or split the layer with dockerGroupLayers.'
  if (status === 429) return "Wait for the registry's rate limit to pass. Logging in often raises it."
  return status >= 500 ? "Try again later, or see the registry's log." : 'Check what the registry allows there.'
}
