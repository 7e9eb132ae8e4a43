import { createReadStream } from 'node:fs'
import { type Agent, type ClientRequest, request as httpRequest, type IncomingMessage } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { getProxyForUrl } from 'proxy-from-env'
import { explainReadFailure } from '../io/errors.ts'
import { connectionFailure, errorText, HttpError, type HttpOptions } from './failure.ts'
import { isLoopback } from './loopback.ts'

export type Body =
  | string
  | {
      readonly file: string
      readonly size: number
      /** Told how many bytes have gone out, from 0 again in each attempt. */
      onProgress?(sent: number): void
    }

export interface Request {
  readonly method: 'GET' | 'HEAD' | 'POST' | 'PUT' | 'PATCH' | 'DELETE'
  readonly url: URL
  readonly headers?: Readonly<Record<string, string>>
  readonly body?: Body | undefined
  /** Sent to the origin of `url` and to no other. */
  readonly authorization?: string | undefined
  /** As `authorization`, for a login in other headers. */
  readonly privateHeaders?: Readonly<Record<string, string>>
  /** The body holds a secret, so it may not follow a redirect to another origin. */
  readonly isConfidential?: boolean
}

export interface Reply {
  /** Where it came from, after redirects. */
  readonly url: URL
  readonly status: number
  readonly message: IncomingMessage
}

const MOST_REDIRECTS = 10
/** A server is silent while it moves a large upload into its storage. */
const SILENCE_MS = 120_000
/** Four times the size of manifest that the distribution spec asks clients to take. */
const LARGEST_DOCUMENT = 16 * 1024 * 1024
const LONGEST_QUOTE = 600

/** HTTP on behalf of one server: where it may go, what it may carry there, and what may be said of it. */
export class Transport {
  readonly #home: URL
  readonly #options: HttpOptions
  readonly #secrets = new Set<string>()
  readonly #warned = new Set<string>()

  constructor(home: URL, options: HttpOptions) {
    this.#home = home
    this.#options = options
  }

  /** A distant server does not get to send the client to this machine's own ports. */
  allowsPlainHttp(url: URL): boolean {
    const isListed = this.#options.insecureHosts.some((host) => new URL(`${url.protocol}//${host}`).host === url.host)
    return isListed || (isLoopback(url) && isLoopback(this.#home))
  }

  /** Keeps these out of messages, should a server repeat them. */
  conceal(...secrets: (string | undefined)[]): void {
    for (const secret of secrets) if (secret) this.#secrets.add(secret)
  }

  /** Follows redirects. The caller must read or discard the reply. */
  async send(request: Request): Promise<Reply> {
    let { url } = request
    for (let hops = 0; hops <= MOST_REDIRECTS; hops++) {
      const isHome = url.origin === request.url.origin
      if (!isHome && request.isConfidential) {
        throw new HttpError(
          `${request.url.host} redirected a login to ${url.host}.`,
          'Credentials go to no other host. Have the registry name its token service directly.',
        )
      }
      const headers = { ...request.headers, ...(isHome && request.privateHeaders) }
      const authorization = isHome ? request.authorization : undefined
      const reply = await this.#exchange({ ...request, url, headers, authorization })
      if (![301, 302, 303, 307, 308].includes(reply.status)) return reply
      url = locationOf(reply)
      reply.message.resume()
    }
    throw new HttpError(
      `${request.url.host} redirected more than ${MOST_REDIRECTS} times.`,
      "Check the server's address, and any proxy in front of it.",
    )
  }

  /** The error for a reply that refuses `action`, in the server's own words. */
  async refusal(reply: Reply, action: string, remedy: string | undefined): Promise<HttpError> {
    const body = await readBody(reply).then(String, () => '')
    const { status, message, url } = reply
    const said = this.#printable(errorText(body)) || this.#printable(message.statusMessage ?? '')
    return new HttpError(`Cannot ${action}: ${url.host} answered ${status}, ${said.replace(/\.$/, '')}.`, remedy, {
      status,
      retryAfter: message.headers['retry-after'],
    })
  }

  #printable(text: string): string {
    const longestFirst = [...this.#secrets].sort((a, b) => b.length - a.length)
    return longestFirst
      .reduce((rest, secret) => rest.replaceAll(secret, '***'), text)
      .replace(/[\s\p{Cc}]+/gu, ' ')
      .trim()
      .slice(0, LONGEST_QUOTE)
  }

  async #exchange({ method, url, headers, body, authorization }: Request): Promise<Reply> {
    const { log, signal } = this.#options
    if (url.protocol !== 'https:' && !(url.protocol === 'http:' && this.allowsPlainHttp(url))) {
      throw new HttpError(
        `${this.#home.host} pointed to ${url.protocol}//${url.host}, which is not HTTPS.`,
        `To allow plain HTTP there, add ${this.#options.lineToAllow(url.host)}.`,
      )
    }
    const length = typeof body === 'object' ? body.size : Buffer.byteLength(body ?? '')
    const outgoing = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method,
      signal,
      agent: await proxyAgentFor(url),
      timeout: SILENCE_MS,
      headers: {
        'user-agent': 'lading',
        ...headers,
        ...(authorization && { authorization }),
        ...(/^(POST|PUT|PATCH)$/.test(method) && { 'content-length': length }),
      },
    })
    const message = await complete(outgoing, body, url, this.#options)
    const status = message.statusCode ?? 0
    // The query is left out: that of a storage URL is its signature.
    log.debug(`${method} ${url.origin}${url.pathname}: ${status}`)
    this.#passOnWarnings(message, url)
    return { url, status, message }
  }

  /** Registries announce such things as a deprecation this way. */
  #passOnWarnings({ headers }: IncomingMessage, url: URL): void {
    for (const [, text = ''] of headers.warning?.matchAll(/299 - "((?:[^"\\]|\\.)*)"/g) ?? []) {
      if (!this.#warned.has(text)) this.#options.log.warn(`${url.host} warns: ${this.#printable(text)}`)
      this.#warned.add(text)
    }
  }
}

function complete(
  outgoing: ClientRequest,
  body: Body | undefined,
  url: URL,
  options: HttpOptions,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    outgoing.on('error', (error) => reject(connectionFailure(error, url.host, options)))
    outgoing.on('timeout', () => {
      outgoing.destroy(Object.assign(new Error(`it was silent for ${SILENCE_MS / 1000} s`), { code: 'ETIMEDOUT' }))
    })
    outgoing.on('response', (message) => {
      // A server may refuse an upload that is still under way.
      message.on('close', () => outgoing.writableEnded || outgoing.destroy())
      resolve(message)
    })
    if (typeof body !== 'object') return void outgoing.end(body)
    const source = createReadStream(body.file).on('error', (error) => {
      reject(explainReadFailure(error, body.file))
      outgoing.destroy()
    })
    source.pipe(outgoing).on('close', () => source.destroy())
    source.on('data', () => body.onProgress?.(source.bytesRead))
  })
}

async function proxyAgentFor(url: URL): Promise<Agent | undefined> {
  const proxy = isLoopback(url) ? '' : getProxyForUrl(url.href)
  if (!proxy) return undefined
  if (!/^https?:/i.test(proxy) || !URL.canParse(proxy)) {
    throw new HttpError(
      `The proxy for ${url.host} is not an HTTP address.`,
      'Set HTTPS_PROXY to a value such as http://proxy.example.org:3128, or add the host to NO_PROXY.',
    )
  }
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy)
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy)
}

export function locationOf({ url, status, message }: Reply): URL {
  const { location } = message.headers
  if (location !== undefined && URL.canParse(location, url.href)) return new URL(location, url)
  message.resume()
  throw new HttpError(
    `${url.host} answered ${status} with no usable Location.`,
    "Check the server's address, and any proxy in front of it.",
  )
}

export async function* chunksOf({ url, message }: Reply): AsyncGenerator<Buffer> {
  try {
    yield* message
  } catch (error) {
    throw connectionFailure(error, url.host)
  }
}

export async function readBody(reply: Reply): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of chunksOf(reply)) {
    size += chunk.length
    if (size > LARGEST_DOCUMENT) {
      throw new HttpError(`${reply.url.host} sent a document of over 16 MiB.`, "Check the server's address.")
    }
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}
