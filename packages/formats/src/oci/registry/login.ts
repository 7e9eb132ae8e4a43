import * as z from 'zod/mini'
import { HttpError } from '../../http/failure.ts'
import { type Request, readBody, type Transport } from '../../http/transport.ts'
import type { ImageReference } from '../reference.ts'
import type { RegistryOptions } from '../types.ts'
import { type Challenge, parseChallenges } from './challenge.ts'
import type { Credentials } from './credential-helper.ts'
import { findCredentials } from './credentials.ts'

const tokenSchema = z.object({ token: z.nullish(z.string()), access_token: z.nullish(z.string()) })

/** Answers a registry's challenges for one repository. Credentials are not looked for until one comes. */
export class Login {
  /** The Authorization header to send. */
  authorization: string | undefined
  readonly #reference: ImageReference
  readonly #scopes: readonly string[]
  readonly #transport: Transport
  readonly #options: RegistryOptions
  #credentials: Promise<Credentials | undefined> | undefined
  #renewal: Promise<void> | undefined

  constructor(reference: ImageReference, scopes: readonly string[], transport: Transport, options: RegistryOptions) {
    this.#reference = reference
    this.#scopes = scopes
    this.#transport = transport
    this.#options = options
  }

  /** Replaces a header that was refused. Requests that were refused together share one renewal. */
  async renew(refused: string | undefined, challenges: string): Promise<void> {
    if (this.authorization !== refused) return
    this.#renewal ??= this.#answer(parseChallenges(challenges)).finally(() => {
      this.#renewal = undefined
    })
    await this.#renewal
  }

  /** What to do about a 401 or a 403. */
  async remedy(): Promise<string> {
    const { registry, repository } = this.#reference
    const credentials = await this.#credentials
    const login = `docker login ${registry}`
    return credentials
      ? `The credentials came from ${credentials.source}. Check that they give access to ${repository}, or run: ${login}`
      : `No credentials for ${registry} were found. Check the name ${repository}, or run: ${login} (podman and skopeo log in the same way).`
  }

  async #answer(challenges: readonly Challenge[]): Promise<void> {
    this.#credentials ??= findCredentials(this.#reference, this.#options)
    const credentials = await this.#credentials
    const basic = basicHeader(credentials)
    this.#transport.conceal(credentials?.secret, basic?.slice('Basic '.length))
    const bearer = challenges.find(({ scheme }) => scheme === 'bearer')
    if (bearer) this.authorization = `Bearer ${await this.#token(bearer, credentials)}`
    else if (challenges.some(({ scheme }) => scheme === 'basic')) this.authorization = basic
  }

  async #token(challenge: Challenge, credentials: Credentials | undefined): Promise<string> {
    if (credentials?.kind === 'access-token') return credentials.secret
    const reply = await this.#transport.send(this.#tokenRequest(challenge, credentials))
    if (reply.status !== 200) {
      const remedy = reply.status < 500 ? await this.remedy() : 'Try again later.'
      throw await this.#transport.refusal(reply, `log in to ${this.#reference.registry}`, remedy)
    }
    const token = tokenIn(String(await readBody(reply)))
    if (!token) throw new HttpError(`${reply.url.host} answered a login with no token.`, await this.remedy())
    this.#transport.conceal(token)
    return token
  }

  #tokenRequest({ parameters }: Challenge, credentials: Credentials | undefined): Request {
    const realm = parameters.get('realm') ?? ''
    if (!URL.canParse(realm)) {
      throw new HttpError(
        `${this.#reference.registry} asks for a token, but gives no address to get one from.`,
        "Have the realm corrected in the registry's configuration.",
      )
    }
    const url = new URL(realm)
    const service = parameters.get('service')
    const scopes = [...new Set([...this.#scopes, ...(parameters.get('scope')?.match(/\S+/g) ?? [])])]
    if (credentials?.kind === 'refresh-token') {
      const form = { grant_type: 'refresh_token', refresh_token: credentials.secret, client_id: 'lading' }
      const body = String(new URLSearchParams({ ...form, ...(service && { service }), scope: scopes.join(' ') }))
      const headers = { 'content-type': 'application/x-www-form-urlencoded' }
      return { method: 'POST', url, headers, body, isConfidential: true }
    }
    if (service) url.searchParams.set('service', service)
    for (const scope of scopes) url.searchParams.append('scope', scope)
    return { method: 'GET', url, authorization: basicHeader(credentials) }
  }
}

function basicHeader(credentials: Credentials | undefined): string | undefined {
  if (credentials?.kind !== 'password') return undefined
  return `Basic ${Buffer.from(`${credentials.username}:${credentials.secret}`).toString('base64')}`
}

function tokenIn(body: string): string | null | undefined {
  try {
    const { token, access_token } = tokenSchema.parse(JSON.parse(body))
    return token || access_token
  } catch {
    return undefined
  }
}
