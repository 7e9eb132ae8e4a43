import { BuildError } from './errors.ts'

/** Stands for the value of an environment variable. It holds only the name, so it is safe to show and to digest. */
export interface Secret {
  readonly '~secret': true
  readonly variable: string
  /** The value. Call it inside a task, and hand it straight to what needs it. */
  reveal(): string
}

const MASK = '***'
/** Masking anything shorter would garble ordinary output, and so give the value away. */
const SHORTEST_MASKED = 4
/** A shorter value may well be in a file, or in a line of a longer one, by chance. */
const SHORTEST_DISTINCT = 8
/** A long value that was cut short is still known by this much of its start. */
const TELLING_LENGTH = 24

const variables = new Set<string>()

/** An environment variable that is read only when a task needs it, and masked in all that Lading prints. */
export function secret(variable: string): Secret {
  if (typeof variable !== 'string' || !/^[A-Za-z_]\w*$/.test(variable) || isValueOfAnother(variable)) {
    // Not quoted: it may be the value.
    throw new BuildError('secret() was given something that is not the name of an environment variable.', {
      remedy: "Give the name, and not the value: secret('PGP_PASSPHRASE').",
    })
  }
  variables.add(variable)
  const label = (): string => `secret('${variable}')`
  const refuse = (): never => {
    throw new BuildError(`${label()} cannot be made into text.`, {
      remedy: 'Pass it as it is to a key that takes a secret. In a task of your own, call its reveal().',
    })
  }
  const made: Secret = { '~secret': true, variable, reveal: () => readSecret(variable) }
  return Object.defineProperties(made, {
    toJSON: { value: label },
    [Symbol.for('nodejs.util.inspect.custom')]: { value: label },
    [Symbol.toPrimitive]: { value: refuse },
  })
}

/** As in `secret(process.env.TOKEN)`. One in capitals may be a name that another variable holds. */
function isValueOfAnother(name: string): boolean {
  return (
    !(name in process.env) &&
    name.length >= SHORTEST_DISTINCT &&
    /[a-z]/.test(name) &&
    Object.values(process.env).includes(name)
  )
}

export function isSecret(value: unknown): value is Secret {
  return typeof value === 'object' && value !== null && '~secret' in value
}

/** For an option that may be either. */
export function revealed(value: Secret | string): string {
  return isSecret(value) ? value.reveal() : value
}

function readSecret(variable: string): string {
  const fault = faultOfSecret(variable)
  if (fault?.isMissing) throw new BuildError(fault.message, { remedy: fault.remedy })
  return process.env[variable] ?? ''
}

export function faultOfSecret(variable: string): { message: string; remedy: string; isMissing: boolean } | undefined {
  const value = process.env[variable]
  if (!value) {
    return {
      message: `The secret ${variable} is needed, and that environment variable is ${value === '' ? 'empty' : 'not set'}.`,
      remedy: "Set it for this command. In CI, check that the job is given it: a fork's pull request often is not.",
      isMissing: true,
    }
  }
  if (value.length >= SHORTEST_MASKED) return undefined
  return {
    message: `The secret ${variable} is too short to be masked in output.`,
    remedy: `Give it at least ${SHORTEST_MASKED} characters, or write it as plain text.`,
    isMissing: false,
  }
}

/** Whether the build names any. */
export function hasSecrets(): boolean {
  return variables.size > 0
}

/** Those in a value, through lists and plain objects. */
export function secretsIn(value: unknown, seen = new Set<unknown>()): Secret[] {
  if (isSecret(value)) return [value]
  if (typeof value !== 'object' || value === null || seen.has(value)) return []
  seen.add(value)
  const isPlain = Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype
  return isPlain ? Object.values(value).flatMap((item) => secretsIn(item, seen)) : []
}

/** The text without the value of any secret that the build names: as it is, line by line, or in a common encoding. */
export function maskSecrets(text: string): string {
  const spellings = [...variables].flatMap((variable) => spellingsOf(process.env[variable] ?? ''))
  return spellings.sort((a, b) => b.length - a.length).reduce(mask, text)
}

function spellingsOf(value: string): string[] {
  if (value.length < SHORTEST_MASKED) return []
  const lines = value.split(/\r?\n/).map((line) => line.trim())
  const quoted = JSON.stringify(value).slice(1, -1)
  const encoded = [quoted, quoted.replaceAll('\\"', '"'), encodeURIComponent(value)]
  const own = lines.filter((line) => !line.startsWith('-----') && line.length >= SHORTEST_DISTINCT)
  // The first line of an armored key is that of every other.
  const whole = value.startsWith('-----') && own.length > 1 ? [] : [value, value.trim(), ...encoded]
  const spellings = [...whole, ...own, Buffer.from(value).toString('base64').replace(/=+$/, '')]
  return [...new Set(spellings)].filter((spelling) => spelling.length >= SHORTEST_MASKED)
}

function mask(text: string, spelling: string): string {
  const start = spelling.slice(0, TELLING_LENGTH)
  let masked = ''
  let done = 0
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, done)) {
    let length = start.length
    while (length < spelling.length && text[at + length] === spelling[length]) length++
    masked += text.slice(done, at) + MASK
    done = at + length
  }
  return masked + text.slice(done)
}

/** Names a secret whose value is in these bytes, as `the secret NAME`. */
export function secretAmong(bytes: Uint8Array): string | undefined {
  const haystack = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength)
  const found = [...variables].find((variable) => {
    const value = process.env[variable]?.trim() ?? ''
    const encodings = ['utf8', 'latin1', 'utf16le'] as const
    return value.length >= SHORTEST_DISTINCT && encodings.some((encoding) => haystack.includes(value, 0, encoding))
  })
  return found && `the secret ${found}`
}
