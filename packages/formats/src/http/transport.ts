import { createReadStream } from 'node:fs'
import { type ClientRequest, request as httpRequest, type IncomingMessage } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { codeOf } from '@lading/common'
import { explainReadFailure } from '../io/errors.ts'
import { connectionFailure, errorText, HttpError, type HttpOptions } from './failure.ts'
import { isLoopback } from './loopback.ts'
import { agentOf, type ProxyChoice, proxyFailure, proxyFor, proxyRefusal } from './proxy.ts'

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
  /** What to send to another origin that a redirect leads to. */
  authorizationAt?(url: URL): string | undefined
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
/** For a proxy to open a tunnel. Go's client gives a connection as long. */
const TUNNEL_MS = 30_000
/** Four times the size of manifest that the distribution spec asks clients to take. */
const LARGEST_DOCUMENT = 16 * 1024 * 1024
/** Node does not race a host's addresses. It gives up on each but the last after this long, so a slow host gets longer. */
const FIRST_CONNECT_MS = 500
const PATIENT_CONNECT_MS = 15_000
const LONGEST_QUOTE = 600

/** HTTP on behalf of one server: where it may go, what it may carry there, and what may be said of it. */
export class Transport {
  readonly #home: URL
  readonly #options: HttpOptions
  readonly #secrets = new Set<string>()
  readonly #warned = new Set<string>()
  #connectMs = FIRST_CONNECT_MS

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
      const authorization = isHome ? request.authorization : request.authorizationAt?.(url)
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

  async #exchange(request: Request): Promise<Reply> {
    const { method, url, headers, body, authorization } = request
    const { log, signal } = this.#options
    if (url.protocol !== 'https:' && !(url.protocol === 'http:' && this.allowsPlainHttp(url))) {
      throw new HttpError(
        `${this.#home.host} pointed to ${url.protocol}//${url.host}, which is not HTTPS.`,
        `To allow plain HTTP there, add ${this.#options.lineToAllow(url.host)}.`,
      )
    }
    const length = typeof body === 'object' ? body.size : Buffer.byteLength(body ?? '')
    const proxy = proxyFor(url)
    const connecting = { autoSelectFamilyAttemptTimeout: this.#connectMs }
    // Destroying a request leaves its unfinished tunnel open, which would keep the process alive.
    const tunnel = new AbortController()
    const outgoing = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, {
      method,
      signal,
      ...connecting,
      agent: proxy && (await agentOf(proxy, url, { ...connecting, signal: tunnel.signal })),
      timeout: SILENCE_MS,
      headers: {
        'user-agent': 'lading',
        ...headers,
        ...(authorization && { authorization }),
        ...(/^(POST|PUT|PATCH)$/.test(method) && { 'content-length': length }),
      },
    })
    let wasHasty = false
    outgoing.on('error', (error) => {
      wasHasty = error instanceof AggregateError && error.errors.some((one) => codeOf(one) === 'ETIMEDOUT')
    })
    let message: IncomingMessage
    try {
      message = await complete(outgoing, body, { url, proxy }, this.#options)
    } catch (error) {
      if (!outgoing.socket) tunnel.abort()
      if (wasHasty || (error instanceof HttpError && error.details.code === 'ETIMEDOUT'))
        this.#connectMs = PATIENT_CONNECT_MS
      if (wasHasty && connecting.autoSelectFamilyAttemptTimeout < this.#connectMs) return this.#exchange(request)
      throw error
    }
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
  { url, proxy }: { url: URL; proxy: ProxyChoice | undefined },
  options: HttpOptions,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    // Until a tunnel stands, and all along where there is none, the other end is the proxy.
    let [atProxy, tunnelStatus] = [proxy, 200]
    const fail = (error: Error): void => {
      const failure = connectionFailure(error, url.host, options)
      reject(atProxy ? proxyFailure(atProxy, url, failure) : failure)
    }
    const giveUp = (waited = SILENCE_MS): void => {
      const silence = Object.assign(new Error(`it was silent for ${waited / 1000} s`), { code: 'ETIMEDOUT' })
      fail(silence)
      outgoing.destroy(silence)
    }
    // The request's own timeout starts only once the proxy has given it a socket.
    const waiting = setTimeout(giveUp, TUNNEL_MS, TUNNEL_MS).unref()
    outgoing.on('socket', () => {
      clearTimeout(waiting)
      if (url.protocol === 'https:') atProxy = undefined
    })
    outgoing.on('proxyConnect', ({ statusCode }: { statusCode: number }) => {
      tunnelStatus = statusCode
      if (proxy && statusCode !== 200) reject(proxyRefusal(proxy, url, statusCode))
    })
    outgoing
      .on('error', fail)
      .on('timeout', () => giveUp())
      .on('close', () => clearTimeout(waiting))
    outgoing.on('response', (message) => {
      if (proxy && (tunnelStatus !== 200 || message.statusCode === 407)) {
        reject(proxyRefusal(proxy, url, message.statusCode ?? 0))
        return void outgoing.destroy()
      }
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
