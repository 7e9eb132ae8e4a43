import { createHash } from 'node:crypto'
import { HttpError, withRetries } from '../../http/failure.ts'
import { type Body, chunksOf, locationOf, type Reply, type Request, readBody, Transport } from '../../http/transport.ts'
import { writeAtomically } from '../../io/atomic.ts'
import { observedSink } from '../../io/sink.ts'
import { algorithmOf, finishDigest, shortDigest } from '../digest.ts'
import { canonicalRegistry, DIGEST, DOCKER_HUB, type ImageReference } from '../reference.ts'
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
  readonly #scopes: readonly string[]
  /** By origin, for the registries that this one redirects to. Each gets only its own credentials. */
  readonly #otherLogins = new Map<string, Login>()
  #origin: URL
  #mayTryPlainHttp: boolean

  /** `scopes` are what a token is asked for, such as `repository:team/app:pull`. */
  constructor(reference: ImageReference, scopes: readonly string[], options: RegistryOptions) {
    const { registry, repository } = reference
    this.name = `${registry}/${repository}`
    this.#repository = repository
    this.#options = options
    this.#scopes = scopes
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
    const login = this.#loginAt(reply.url)
    const isManifest = call.method === 'PUT' && call.headers?.['content-type']?.includes('.oci.') === true
    const remedy = !login
      ? `${this.#origin.host} sent the request on to that host, so its login is not at fault. Check that the network allows the host, and this machine's clock.`
      : reply.status === 401 || reply.status === 403
        ? await login.remedy()
        : remedyFor(reply.status, isManifest)
    throw await this.#transport.refusal(reply, action, remedy)
  }

  #loginAt({ origin }: URL): Login | undefined {
    return origin === this.#origin.origin ? this.#login : this.#otherLogins.get(origin)
  }

  /** A name may stand for another registry, which has challenges of its own. Those of a store of blobs get no answer. */
  #challenger({ url, message }: Reply): Login | undefined {
    const [, repository] = /^\/v2\/(.+)\/(?:manifests|blobs)\//.exec(url.pathname) ?? []
    if (repository && message.headers['www-authenticate'] && !this.#loginAt(url)) {
      const reference = { registry: canonicalRegistry(url.host), repository, tag: undefined, digest: undefined }
      const scopes = this.#scopes.map((scope) => scope.replace(`:${this.#repository}:`, `:${repository}:`))
      this.#otherLogins.set(url.origin, new Login(reference, scopes, this.#transport, this.#options))
    }
    return this.#loginAt(url)
  }

  /** Answers each host's challenge once. */
  async #send(call: Call, answered: readonly Login[] = []): Promise<Reply> {
    const sent = new Map([this.#login, ...this.#otherLogins.values()].map((login) => [login, login.authorization]))
    const reply = await this.#sendAs((url) => sent.get(this.#loginAt(url) as Login), call)
    const login = reply.status === 401 ? this.#challenger(reply) : undefined
    if (!login || answered.includes(login)) return reply
    try {
      await login.renew(sent.get(login), reply.message.headers['www-authenticate'] ?? '')
    } catch (error) {
      reply.message.resume()
      throw error
    }
    if (login.authorization === sent.get(login)) return reply
    reply.message.resume()
    return this.#send(call, [...answered, login])
  }

  /** HTTPS comes first even where plain HTTP is allowed, and a registry that has once answered in it stays in it. */
  async #sendAs(authorizationAt: (url: URL) => string | undefined, call: Call): Promise<Reply> {
    const origin = this.#origin
    const url = call.path instanceof URL ? call.path : new URL(`/v2/${this.#repository}/${call.path}`, origin)
    const mayFallBack = this.#mayTryPlainHttp && origin.protocol === 'https:'
    try {
      const reply = await this.#transport.send({ ...call, url, authorization: authorizationAt(url), authorizationAt })
      this.#mayTryPlainHttp = false
      return reply
    } catch (error) {
      const code = error instanceof HttpError ? error.details.code : undefined
      // Proxies often allow tunnels to port 443 alone.
      const isClosed = (origin.port === '' && code === 'ECONNREFUSED') || (origin.port !== '' && code === 'EPROXY')
      if (!mayFallBack || !(isClosed || (error instanceof HttpError && error.speaksNoTls))) throw error
      this.#origin = new URL(`http://${origin.host}`)
      return this.#sendAs(authorizationAt, call)
    }
  }
}

export function wrongContent(name: string, digest: string): HttpError {
  return new HttpError(
    `What ${name} sent for ${digest} does not have that digest.`,
    "Nothing was kept. Try again; if it persists, the registry's storage or a proxy is damaging it.",
  )
}

function remedyFor(status: number, isOciManifest: boolean): string {
  if (isOciManifest && (status === 400 || status === 415))
    return "If the registry takes only Docker's own kind of image, add dockerMediaTypes.set('docker')."
  if (status === 404) return 'Check the name and the tag. Some registries need a repository to be created first.'
  if (status === 413) return 'Raise the limit of the registry or its proxy, or split the layer with dockerGroupLayers.'
  if (status === 429) return "Wait for the registry's rate limit to pass. Logging in often raises it."
  return status >= 500 ? "Try again later, or see the registry's log." : 'Check what the registry allows there.'
}
