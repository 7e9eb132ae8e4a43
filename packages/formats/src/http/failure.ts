import { setTimeout as sleep } from 'node:timers/promises'
import { BuildError, codeOf } from '@lading/common'

/** The waits double, so these tries span about half a minute. */
const ATTEMPTS = 8
/** Where nothing listens, there is no network, or each try has taken minutes, more waiting seldom helps. */
const ATTEMPTS_WHEN_ABSENT = 4
const FIRST_WAIT_MS = 250
const LONGEST_WAIT_MS = 60_000
const PASSING_STATUSES = [408, 429, 500, 502, 503, 504]
const PASSING_CODES = ['ECONNRESET', 'ECONNREFUSED', 'ECONNABORTED', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN']

export interface HttpOptions {
  readonly log: Readonly<Record<'debug' | 'info' | 'warn', (message: string) => void>>
  readonly signal?: AbortSignal | undefined
  /** Hosts, besides loopback, that may be spoken to in plain HTTP. */
  readonly insecureHosts: readonly string[]
  /** What a build adds to put a host among those, for a remedy. */
  lineToAllow(host: string): string
}

interface FailureDetails {
  /** The HTTP status, when there was an answer. */
  readonly status?: number | undefined
  /** The system's error code, when there was none. */
  readonly code?: string | undefined
  readonly retryAfter?: string | undefined
}

/** It carries no `cause`: `--debug` prints that, and a request's error can hold its headers. */
export class HttpError extends BuildError {
  readonly details: FailureDetails

  constructor(message: string, remedy: string | undefined, details: FailureDetails = {}) {
    super(message, { remedy })
    this.details = details
  }

  get mayPass(): boolean {
    const { status = 0, code = '' } = this.details
    return PASSING_STATUSES.includes(status) || PASSING_CODES.includes(code)
  }

  /** The server answered a TLS greeting with something else. */
  get speaksNoTls(): boolean {
    return speaksNoTls(this.details.code ?? '')
  }
}

/** Runs `attempt` again after a failure that may pass, a few times, waiting longer each time. */
export async function withRetries<T>(
  attempt: () => Promise<T>,
  { log, signal }: Pick<HttpOptions, 'log' | 'signal'>,
): Promise<T> {
  for (let tried = 1; ; tried++) {
    try {
      return await attempt()
    } catch (error) {
      signal?.throwIfAborted()
      if (!(error instanceof HttpError) || !error.mayPass) throw error
      const isAbsent = ['ECONNREFUSED', 'EAI_AGAIN', 'ETIMEDOUT'].includes(error.details.code ?? '')
      if (tried >= (isAbsent ? ATTEMPTS_WHEN_ABSENT : ATTEMPTS)) {
        throw new HttpError(`${error.message} It was tried ${tried} times.`, error.remedy, error.details)
      }
      const wait = Math.min(Math.max(askedWait(error.details), FIRST_WAIT_MS * 2 ** (tried - 1)), LONGEST_WAIT_MS)
      log.info(`${error.message} Trying again in ${wait / 1000} s.`)
      await sleep(wait, undefined, { signal })
    }
  }
}

function askedWait({ retryAfter = '' }: FailureDetails): number {
  return (/^\d+$/.test(retryAfter) ? Number(retryAfter) * 1000 : Date.parse(retryAfter) - Date.now()) || 0
}

export function connectionFailure(error: unknown, host: string, options?: HttpOptions): HttpError {
  // The SOCKS client keeps only the message of the system's error.
  const code = codeOf(error) || (PASSING_CODES.find((one) => String(error).includes(one)) ?? '')
  const failure = (reason: string, remedy: string): HttpError =>
    new HttpError(`Cannot reach ${host}: ${reason}.`, remedy, { code })
  if (options && speaksNoTls(code)) {
    return failure('it does not speak HTTPS', `To allow plain HTTP, add ${options.lineToAllow(host)}.`)
  }
  const causes: unknown[] = error instanceof AggregateError ? error.errors : [error]
  const reason = causes.map((cause) => (cause instanceof Error && cause.message) || code).join(', ')
  if (/CERT|SELF_SIGNED|UNABLE_TO_(GET|VERIFY)/.test(code)) {
    return failure(reason, 'If a private authority signed its certificate, name that in NODE_EXTRA_CA_CERTS.')
  }
  return failure(reason, 'Check the name and the network. Behind a proxy, set HTTPS_PROXY.')
}

function speaksNoTls(code: string): boolean {
  return /^(EPROTO|ERR_SSL_(WRONG_VERSION_NUMBER|PACKET_LENGTH_TOO_LONG))$/.test(code)
}

/** The server's own words: a registry's list of errors, a token service's, or whatever text came. */
export function errorText(body: string): string {
  try {
    const { errors, details, error_description, error, message } = JSON.parse(body)
    const text = Array.isArray(errors)
      ? [message, ...errors.map(describeError)].filter(Boolean).join('; ')
      : (details ?? error_description ?? error ?? message)
    return typeof text === 'string' ? text : body
  } catch {
    return body.replace(/<[^>]*>/g, ' ')
  }
}

function describeError({ code, message, detail, field }: Record<string, unknown>): string {
  const extra = typeof detail === 'string' ? detail : JSON.stringify(detail ?? field ?? {})
  return [code, message].filter(Boolean).join(': ') + (extra === '{}' || extra === '' ? '' : ` (${extra})`)
}
