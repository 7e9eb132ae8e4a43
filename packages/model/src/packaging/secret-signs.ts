import { closeSync, openSync, readSync } from 'node:fs'

/** Only this much of a file is searched. Keys and settings are far smaller. */
const HEAD_SIZE = 256 * 1024
/** Compressed files, in which nothing can be seen. */
const OPAQUE = /\.([jwe]ar|zip|t?gz|t?xz|bz2|zst|br|png|jpe?g|gif|webp|avif|ico|woff2?|mp[34]|webm|ogg)$/i

/** `.env`, `.env.production` and `prod.env`, but not the `.env.example` that documents them. */
const ENV_FILE = /(^|\/)(\.env(rc|\.[^/]+)?|[^/]+\.env)$/i
const SAMPLE = /(^|[/._-])(example|sample|template|dist|schema)(\.env)?$/i
const KEY_FILE =
  /(^|\/)id_(rsa|dsa|ecdsa|ed25519)(_sk)?$|\.(key|ppk|p8)$|(^|[/._-])(priv(ate)?|(priv(ate)?)?key)\.pem$/i
const PUBLIC_MATERIAL = /-----BEGIN [A-Z ]*(PUBLIC KEY|CERTIFICATE)|^(ssh-|ecdsa-sha2-)/
const LOGIN_FILE = /(^|\/)([._]netrc|\.git-credentials|\.pgpass|\.vault-token|\.aws\/credentials)$/

/** Tools' settings are secret only with a value in them, and `${NPM_TOKEN}` is none. */
const LOGIN_SETTINGS: readonly (readonly [name: RegExp, content: RegExp])[] = [
  [/(^|\/)\.(npmrc|yarnrc)$/, /^[^#;\n]*(_authToken|_auth|_password)"?[ \t]*[= ][ \t]*["']?[^\s$"'=]/m],
  [/(^|\/)\.yarnrc\.yml$/, /^[^#\n]*npmAuth(Token|Ident):[ \t]*["']?[^\s$"']/m],
  [/(^|\/)\.pypirc$/, /^password[ \t]*[=:][ \t]*\S/m],
  [/(^|\/)(\.docker\/config\.json|auth\.json|\.dockercfg|\.dockerconfigjson)$/, /"(auth|identitytoken)"\s*:\s*"[^"]/],
  [/(^|\/)settings\.xml$/, /<server>[\s\S]*<password>\s*[^\s$<]/],
  [/(^|\/)(kubeconfig[^/]*|\.kube\/config)$/, /^\s*(client-key-data|token):[ \t]*[^\s$]/m],
]

/** The header and then a body, so that code which merely looks for the header is no key. JSON escapes the line break. */
const PEM_KEY = /-----BEGIN [A-Z0-9 ]*PRIVATE KEY(?: BLOCK)?-----(?:\s|\\+[rn]|\\$)+(?:[A-Za-z0-9+/]{4}|[A-Z][\w-]+: )/m
const OTHER_KEY = /^PuTTY-User-Key-File-\d|^AGE-SECRET-KEY-1/m

/** Tokens whose issuers give them a form of their own. */
const TOKEN = new RegExp(
  [
    /(?:AKIA|ASIA)[A-Z2-7]{16}(?<!EXAMPLE)/,
    /(?:npm|gh[pousr])_[A-Za-z0-9]{36}/,
    /github_pat_\w{82}/,
    /(?:glpat-|dckr_pat_)[\w-]{20,}/,
    /pypi-AgE[\w-]{50,}/,
    /dop_v1_[0-9a-f]{64}/,
    /(?:aws_secret_access_key|AWS_SECRET_ACCESS_KEY)["']? ?[=:] ?["']?[A-Za-z0-9+/]{40}(?<!EXAMPLEKEY)/,
    /AccountKey=[A-Za-z0-9+/]{86}/,
  ]
    .map(({ source }) => `\\b${source}(?![A-Za-z0-9+/])`)
    .join('|'),
  'g',
)
/** Manuals write `ghp_xxxx…`. */
const PLACEHOLDER = /(.)\1{9}/

/** The object identifiers of a key inside a JKS, JCEKS or PKCS #12 store. A store of certificates has none. */
const STORE_STARTS = ['feedfeed', 'cececece', '30']
const STORED_KEYS = ['2b060104012a02110101', '2b060104012a021301', '2a864886f70d010c0a0101', '2a864886f70d010c0a0102']
/** PKCS #8, PKCS #1 and SEC 1 in DER: a sequence, a version, and then the algorithm, modulus or scalar. */
const DER_KEY = /^30(?:82....|81..|[0-7].)02010(?:[01]30..06|0028[12]|104[234])/

/** What makes a file a secret, as words to follow its name, or nothing. `paths` are its source's and its own. */
export function signOfSecret(paths: readonly string[], source: string | Uint8Array): string | undefined {
  const isNamed = (pattern: RegExp): boolean => paths.some((path) => pattern.test(path))
  if (paths.some((path) => ENV_FILE.test(path) && !SAMPLE.test(path))) return 'is an env file'
  if (isNamed(LOGIN_FILE)) return 'holds logins'
  if (paths.every((path) => OPAQUE.test(path))) return undefined
  const bytes = headOf(source)
  const text = bytes.toString('latin1')
  if (PEM_KEY.test(text) || OTHER_KEY.test(text.slice(0, 256)) || isBinaryKey(bytes)) return 'holds a private key'
  if (isNamed(KEY_FILE) && !PUBLIC_MATERIAL.test(text)) return 'is named like a private key'
  const hasToken =
    LOGIN_SETTINGS.some(([name, content]) => isNamed(name) && content.test(text)) ||
    text.match(TOKEN)?.some((token) => !PLACEHOLDER.test(token))
  return hasToken ? 'holds a registry or cloud token' : undefined
}

function isBinaryKey(bytes: Buffer): boolean {
  const start = bytes.toString('hex', 0, 12)
  if (!STORE_STARTS.some((magic) => start.startsWith(magic))) return false
  return DER_KEY.test(start) || STORED_KEYS.some((identifier) => bytes.includes(identifier, 0, 'hex'))
}

let buffer: Buffer | undefined

/** Valid until the next call. */
function headOf(source: string | Uint8Array): Buffer {
  if (typeof source !== 'string') return Buffer.from(source.subarray(0, HEAD_SIZE))
  buffer ??= Buffer.allocUnsafe(HEAD_SIZE)
  let descriptor: number | undefined
  try {
    descriptor = openSync(source, 'r')
    return buffer.subarray(0, readSync(descriptor, buffer, 0, HEAD_SIZE, 0))
  } catch {
    // The writer cannot read it either, and says why.
    return buffer.subarray(0, 0)
  } finally {
    if (descriptor !== undefined) closeSync(descriptor)
  }
}
