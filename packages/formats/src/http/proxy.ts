import type { Agent } from 'node:http'
import { BlockList, isIP } from 'node:net'
import { HttpError } from './failure.ts'
import { isLoopback } from './loopback.ts'

// The variables mean what they do to Go's HTTP client, and so to docker, podman and skopeo.

export interface ProxyChoice {
  readonly url: URL
  /** For messages: where it is and what named it, without its password. */
  readonly name: string
}

export function proxyFor(url: URL): ProxyChoice | undefined {
  const variable = firstSet(url.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY', 'ALL_PROXY')
  if (variable === undefined || isLoopback(url) || isExempt(url)) return undefined
  const given = process.env[variable]?.trim() ?? ''
  const text = given.includes('://') ? given : `http://${given}`
  if (!/^(https?|socks(4a?|5h?)?):/i.test(text) || !URL.canParse(text) || !hasWholeLogin(text)) {
    throw new HttpError(
      `${variable} is not the address of an HTTP or SOCKS proxy.`,
      `Give it a value such as http://user:password@proxy.example.org:3128, with % escapes in the password, or add ${url.hostname} to NO_PROXY.`,
    )
  }
  // Go leaves names to a SOCKS proxy, which is often the only one that can look them up.
  const proxy = new URL(text.replace(/^socks5?:/i, 'socks5h:'))
  return { url: proxy, name: `the proxy ${proxy.host} from ${variable}` }
}

/** After a bare `#`, `?` or `/`, the start of a password would pass for a port, and be shown. A bare `%` cannot be decoded. */
function hasWholeLogin(address: string): boolean {
  const login = /\/\/(.*)@/.exec(address)?.[1] ?? ''
  return !/[#?/]|%(?![0-9a-f]{2})/i.test(login)
}

function firstSet(...names: string[]): string | undefined {
  return names.flatMap((name) => [name, name.toLowerCase()]).find((name) => process.env[name]?.trim())
}

const unbracketed = (host: string): string => host.replace(/^\[(.*)\]$/, '$1')

function isExempt(url: URL): boolean {
  const [host, port] = [unbracketed(url.hostname), url.port || (url.protocol === 'https:' ? '443' : '80')]
  const items = process.env[firstSet('NO_PROXY') ?? '']?.toLowerCase().match(/[^\s,]+/g) ?? []
  return items.some((item) => {
    const [, name = item, onlyPort = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(item) ?? []
    return item === '*' || (onlyPort === port && covers(unbracketed(name), host))
  })
}

/** `example.org` covers itself and all below it, and `.example.org` only what is below. */
function covers(pattern: string, host: string): boolean {
  const [address = '', bits] = pattern.split('/')
  if (!isIP(address)) return host === pattern || host.endsWith(pattern.replace(/^\*?\.?/, '.'))
  const [family, most] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const)
  const prefix = bits === undefined ? most : /^\d+$/.test(bits) ? Number(bits) : Infinity
  if (isIP(host) !== isIP(address) || prefix > most) return false
  const range = new BlockList()
  range.addSubnet(address, prefix, family)
  return range.check(host, family)
}

export async function agentOf({ url: proxy }: ProxyChoice, url: URL, options: object): Promise<Agent> {
  if (proxy.protocol.startsWith('socks')) return new (await import('socks-proxy-agent')).SocksProxyAgent(proxy)
  return url.protocol === 'https:'
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy, options)
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy, options)
}

export function proxyRefusal({ name }: ProxyChoice, url: URL, status: number): HttpError {
  // tinyproxy answers a wrong password with 401.
  const isLogin = status === 407 || status === 401
  return new HttpError(
    `Cannot reach ${url.host}: ${name} answered ${status}.`,
    isLogin
      ? "Put the proxy's own login in that variable, as in http://user:password@proxy.example.org:3128."
      : `Have the proxy allow ${url.host}, or add ${url.hostname} to NO_PROXY.`,
    // A refusal of the proxy's must not pass for the server's.
    { code: isLogin ? 'EPROXYLOGIN' : 'EPROXY', status: status >= 500 ? status : undefined },
  )
}

export function proxyFailure({ name, url: proxy }: ProxyChoice, url: URL, failure: HttpError): HttpError {
  // A plain proxy may take a TLS greeting for the start of a request, and wait for the rest.
  const isPlain = failure.speaksNoTls || (proxy.protocol === 'https:' && failure.details.code === 'ETIMEDOUT')
  return new HttpError(
    failure.message.replace(`${url.host}:`, `${url.host} through ${name}:`),
    isPlain
      ? 'Unless the proxy itself speaks TLS, start its address with http://, also for HTTPS.'
      : `Check that variable and the proxy, or add ${url.hostname} to NO_PROXY.`,
    { code: isPlain ? 'EPROXY' : failure.details.code },
  )
}
