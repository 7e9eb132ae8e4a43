import { createHash } from 'node:crypto'
import {
  type Body,
  chunksOf,
  HttpError,
  isLoopback,
  type Reply,
  type Request,
  readBody,
  Transport,
  withRetries,
} from '@lading/formats/http'
import { BuildError, type Context, revealed } from 'lading/plugin'
import type { Parcel } from './delivery.ts'
import type { Access, PublishTarget } from './targets.ts'

export type Call = Pick<Request, 'method' | 'headers' | 'body'>

/** What can be uploaded: a file, or a small text. */
export type Content = Pick<Parcel, 'size' | 'md5' | 'sha1' | 'sha256'> &
  ({ readonly path: string } | { readonly text: string })

export function textContent(text: string): Content {
  const digest = (algorithm: string): string => createHash(algorithm).update(text).digest('hex')
  return { text, size: Buffer.byteLength(text), md5: digest('md5'), sha1: digest('sha1'), sha256: digest('sha256') }
}

export function refusePlainHttp(target: PublishTarget): void {
  const home = new URL(target.url)
  if (home.protocol === 'http:' && !isLoopback(home) && !target.insecure) {
    throw new BuildError(`${home.origin} is not HTTPS, so the login and the files would travel in the clear.`, {
      remedy: `Use https, or add insecure: true to ${target.kind}().`,
    })
  }
}

/** A server that files go to, with its login, its retries and the progress bar. */
export class Remote {
  readonly #target: PublishTarget & Access
  readonly #ctx: Context
  readonly #transport: Transport
  readonly #login: Pick<Request, 'authorization' | 'privateHeaders'>
  readonly #total: number
  #done = 0

  constructor(target: PublishTarget, parcels: readonly Parcel[], ctx: Context) {
    const home = new URL(target.url)
    this.#target = target
    this.#ctx = ctx
    this.#total = parcels.reduce((sum, { size }) => sum + size, 0)
    this.#transport = new Transport(home, {
      log: ctx.log,
      signal: ctx.signal,
      insecureHosts: target.insecure ? [home.host] : [],
      lineToAllow: (host) => `insecure: true to a ${target.kind}() whose address is http://${host}`,
    })
    const { user, password, token, headers = {} } = this.#target
    // A secret that was stored with echo ends in a line break, which no header can carry.
    const read = (value: Parameters<typeof revealed>[0]): string => revealed(value).replace(/\r?\n$/, '')
    const basic = user && password && Buffer.from(`${read(user)}:${read(password)}`).toString('base64')
    this.#transport.conceal(basic)
    this.#login = {
      authorization: basic ? `Basic ${basic}` : token && `Bearer ${read(token)}`,
      privateHeaders: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, read(value)])),
    }
  }

  retrying<T>(attempt: () => Promise<T>): Promise<T> {
    return withRetries(attempt, this.#ctx)
  }

  /** The reply if its status is among `statuses`, and otherwise an error in the server's words. */
  async expect(statuses: readonly number[], url: string, call: Call, action: string): Promise<Reply> {
    const reply = await this.#transport.send({ ...call, ...this.#login, url: new URL(url) })
    if (statuses.includes(reply.status)) return reply
    throw await this.#transport.refusal(reply, action, this.#remedyFor(reply.status))
  }

  /** Undefined if there is no such file. */
  readText(url: string): Promise<string | undefined> {
    return this.retrying(async () => {
      const reply = await this.expect([200, 404], url, { method: 'GET', headers: FRESH }, `read ${shown(url)}`)
      const text = String(await readBody(reply))
      return reply.status === 200 ? text : undefined
    })
  }

  /** Whether the address has this very content. A login that may only write learns nothing, and gets `absent`. */
  async compare(url: string, content: Content, headers: Call['headers'] = {}): Promise<'same' | 'other' | 'absent'> {
    const call: Call = { method: 'GET', headers: { ...FRESH, ...headers } }
    const reply = await this.expect([200, 400, 401, 403, 404, 405, 410, 501], url, call, `read ${shown(url)}`)
    const { 'x-checksum-sha256': stated, 'content-length': length = content.size } = reply.message.headers
    if (reply.status !== 200 || stated || Number(length) !== content.size) {
      reply.message.destroy()
      return reply.status !== 200 ? 'absent' : stated === content.sha256 ? 'same' : 'other'
    }
    const hash = createHash('sha256')
    for await (const chunk of chunksOf(reply)) hash.update(chunk)
    return hash.digest('hex') === content.sha256 ? 'same' : 'other'
  }

  /** Makes the address hold the content. Each attempt looks first, since a lost reply may have been a success. */
  async ensure(url: string, content: Content, overwrite: boolean): Promise<void> {
    const wasThere = await this.retrying(async () => {
      const found = await this.compare(url, content)
      if (found === 'other' && !overwrite) throw this.otherBytes(url)
      if (found !== 'same') await this.#put(url, content)
      return found === 'same'
    })
    this.report(url, content, wasThere)
  }

  async #put(url: string, content: Content): Promise<void> {
    // Artifactory refuses an upload that does not match these. Others pass over them.
    const checksums = { 'x-checksum-sha1': content.sha1, 'x-checksum-sha256': content.sha256 }
    const call: Call = {
      method: 'PUT',
      headers: { 'content-type': 'application/octet-stream', ...checksums },
      body: this.bodyOf(content),
    }
    const reply = await this.expect([200, 201, 202, 204], url, call, `upload ${shown(url)}`)
    reply.message.resume()
    // A login page answers 200 to anything.
    if (reply.status === 200 && reply.url.href !== new URL(url).href && (await this.compare(url, content)) !== 'same') {
      throw new HttpError(
        `The upload of ${shown(url)} was sent on to ${shown(reply.url.href)}, and did not arrive.`,
        this.#remedyFor(401),
      )
    }
  }

  bodyOf(content: Content): Body {
    if ('text' in content) return content.text
    return {
      file: content.path,
      size: content.size,
      onProgress: (sent) => this.#ctx.progress(this.#done + sent, this.#total),
    }
  }

  report(url: string, content: Content, wasThere: boolean): void {
    if ('path' in content) this.#done += content.size
    this.#ctx.progress(this.#done, this.#total)
    this.#ctx.log['path' in content ? 'info' : 'debug'](
      wasThere ? `${shown(url)} is there already.` : `Uploaded ${shown(url)}`,
    )
  }

  otherBytes(url: string): BuildError {
    const { kind, url: template } = this.#target
    // release.json and SHA256SUMS have the same names in every release.
    const lacksVersion = kind === 'httpUpload' && !template.includes('{version}')
    return new BuildError(`${shown(url)} is there already, with other bytes.`, {
      remedy: `Raise the version${lacksVersion ? ', and put {version} in the address' : ''}. To replace what was published, add overwrite: true to ${kind}().`,
    })
  }

  #remedyFor(status: number): string {
    const { kind } = this.#target
    if (status === 401 || status === 403) {
      const hasLogin = this.#login.authorization || Object.keys(this.#login.privateHeaders ?? {}).length > 0
      return hasLogin
        ? `Check the login that ${kind}() has, and that it may write there.`
        : `Give ${kind}() a user and a password, or a token.`
    }
    if (status === 404 || status === 405)
      return `Check the address in ${kind}(), and that the login may see and write it.`
    if (status === 413) return 'Raise the limit of the server or its proxy.'
    if (status >= 500 || status === 429) return 'Run the same command again later. What has arrived is not sent again.'
    return 'Check that the server takes this name and this kind of version, snapshot or release. It may never replace a file.'
  }
}

const FRESH = { 'cache-control': 'no-cache' }

/** A query may be a signature. */
export function shown(url: string): string {
  return url.replace(/\?.*/, '')
}
