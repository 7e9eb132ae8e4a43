// Which key of a certificate signs, and whether the package managers will accept it.

import { BuildError } from '@lading/common'
import { enums, type Key, readKey, readKeys, type SignaturePacket, type Subkey } from 'openpgp'
import { decodeText } from '../text/decode.ts'
import type { KeyOptions, Signer } from './types.ts'

const WARNING_DAYS = 30
const WEAK_HASHES = [enums.hash.md5, enums.hash.sha1, enums.hash.ripemd]
const MAKE_KEY = 'Make one with: gpg --quick-generate-key "Name <address>" rsa4096 sign 3y'

export type SigningKey = Key | Subkey

export const fingerprintOf = (key: SigningKey): string => key.getFingerprint().toUpperCase()

export async function readCertificate(bytes: Uint8Array, label: string): Promise<Key> {
  // The library's own words are left out, lest they quote the key.
  const keys = await parseKeys(bytes).catch((): Key[] => [])
  const [only, other] = keys
  if (only && !other) return only
  throw new BuildError(
    only
      ? `${label} is ${keys.length} keys: ${keys.map(fingerprintOf).join(', ')}.`
      : `${label} is not an OpenPGP key, or is damaged.`,
    {
      remedy: only
        ? 'Export or name just one, by its fingerprint.'
        : 'Give all that this prints: gpg --armor --export-secret-keys KEYID. For a smartcard, use { gpg: KEYID }.',
    },
  )
}

async function parseKeys(bytes: Uint8Array): Promise<Key[]> {
  const [first = 0] = bytes
  // A byte-order mark starts higher than any key packet.
  if (first >= 0x80 && first < 0xef) return readKeys({ binaryKeys: bytes })
  // CI settings often keep line breaks as \n, and YAML indents.
  const text = decodeText(bytes, '')
    .replace(/(\\r)?\\n/g, '\n')
    .replace(/^[ \t]+/gm, '')
  const blocks = text.match(/-----BEGIN PGP [\s\S]*?-----END PGP [A-Z ]+-----/g) ?? []
  const secret = blocks.filter((block) => block.startsWith('-----BEGIN PGP PRIVATE'))
  const read = (secret.length > 0 ? secret : blocks).map((armoredKeys) => readKeys({ armoredKeys }))
  return (await Promise.all(read)).flat()
}

/** The newest subkey that can sign now and whose secret is at hand, or else the primary key. */
export async function chooseSigningKey(
  certificate: Key,
  isAtHand: (key: SigningKey) => boolean,
  label: string,
): Promise<SigningKey> {
  const primary = fingerprintOf(certificate)
  if (certificate.keyPacket.version !== 4) {
    throw new BuildError(
      `${label} is of OpenPGP version ${certificate.keyPacket.version}, and gpgv and rpm 4 need 4.`,
      {
        remedy: MAKE_KEY,
      },
    )
  }
  if (await certificate.isRevoked()) throw new BuildError(`${label} has been revoked.`, { remedy: MAKE_KEY })
  if (certificate.getCreationTime() > new Date()) {
    throw new BuildError(`${label} was made in the future.`, { remedy: "Correct this machine's clock." })
  }
  await refuseExpired(certificate, label, primary)

  const newestFirst = certificate.subkeys.toSorted((a, b) => +b.getCreationTime() - +a.getCreationTime())
  const candidates = [...newestFirst, certificate].filter(isAtHand)
  const canSign = (key: SigningKey): Promise<unknown> => certificate.getSigningKey(key.getKeyID()).catch(() => false)
  const usable: SigningKey[] = []
  for (const key of candidates) if (await canSign(key)) usable.push(key)
  const chosen = usable.find(algorithmOf)
  if (chosen) return chosen

  for (const key of candidates.filter(algorithmOf)) await refuseExpired(key, label, primary)
  throw new BuildError(
    `${label} has no RSA (2048 bits or more) or Ed25519 key that can sign and whose secret is there.`,
    {
      remedy: `Add one with: gpg --quick-add-key ${primary} rsa4096 sign 3y`,
    },
  )
}

/** Others are unknown to some rpm in use, or sign differently each time. */
function algorithmOf({ keyPacket: { algorithm } }: SigningKey): Signer['algorithm'] | undefined {
  if (algorithm === enums.publicKey.eddsaLegacy) return 'ed25519'
  return algorithm === enums.publicKey.rsaEncryptSign || algorithm === enums.publicKey.rsaSign ? 'rsa' : undefined
}

async function expiryOf(key: SigningKey): Promise<Date | undefined> {
  const expiry = await key.getExpirationTime()
  return expiry instanceof Date ? expiry : undefined
}

function renewal(key: SigningKey, primary: string): string {
  const subkey = fingerprintOf(key) === primary ? '' : ` ${fingerprintOf(key)}`
  return `Renew it with: gpg --quick-set-expire ${primary} 2y${subkey}`
}

const dayOf = (date: Date): string => date.toISOString().slice(0, 10)

async function refuseExpired(key: SigningKey, label: string, primary: string): Promise<void> {
  const expiry = await expiryOf(key)
  if (!expiry || expiry > new Date()) return
  const what = fingerprintOf(key) === primary ? label : `${label} has a subkey that`
  throw new BuildError(`${what} expired on ${dayOf(expiry)}.`, {
    remedy: `${renewal(key, primary)}, and give Lading and your users the renewed key.`,
  })
}

export async function describeKey(
  certificate: Key,
  key: SigningKey,
  label: string,
  options: KeyOptions,
): Promise<Omit<Signer, 'file' | 'sign' | 'clearSign'>> {
  const fingerprint = fingerprintOf(certificate)
  const bindings: [SigningKey, SignaturePacket | undefined][] = [
    [certificate, (await certificate.getPrimaryUser()).selfCertification],
  ]
  if ('bindingSignatures' in key) {
    bindings.push([key, key.bindingSignatures.toSorted((a, b) => secondsOf(a) - secondsOf(b)).at(-1)])
  }
  for (const [bound, signature] of bindings) {
    if (signature?.hashAlgorithm && WEAK_HASHES.includes(signature.hashAlgorithm)) {
      throw new BuildError(`${label} is certified with SHA-1 or weaker, which newer apt and rpm refuse.`, {
        remedy: renewal(bound, fingerprint).replace('gpg', 'gpg --cert-digest-algo SHA512'),
      })
    }
    const expiry = await expiryOf(bound)
    if (expiry && +expiry - Date.now() < WARNING_DAYS * 86_400_000) {
      options.warn(`${label} expires on ${dayOf(expiry)}, and its signatures with it. ${renewal(bound, fingerprint)}`)
    }
  }
  // Sequoia, in newer apt and rpm, asks whether the key was certified when the signature was made.
  const certified = bindings.map(([bound, signature]) =>
    Math.max(+bound.getCreationTime() / 1000, secondsOf(signature)),
  )
  return {
    fingerprint,
    signingFingerprint: fingerprintOf(key),
    keyIds: certificate.getKeyIDs().map((id) => id.toHex().toUpperCase()),
    algorithm: algorithmOf(key) ?? 'rsa',
    publicKey: certificate.toPublic().armor(),
    time: Math.max(Math.min(options.time, Math.floor(Date.now() / 1000)), ...certified),
  }
}

export async function withEarlierCertifications(current: string, former: string): Promise<string> {
  const [key, old] = [await readKey({ armoredKey: current }), await readKey({ armoredKey: former })]
  const extend = (own: SignaturePacket[], others: readonly SignaturePacket[] = []): void => {
    const oldest = Math.min(...own.map(secondsOf))
    own.unshift(...others.filter((each) => secondsOf(each) < oldest))
  }
  for (const { userID, selfCertifications } of key.users) {
    extend(selfCertifications, old.users.find((user) => user.userID?.userID === userID?.userID)?.selfCertifications)
  }
  for (const subkey of key.subkeys) {
    const before = old.subkeys.find((each) => fingerprintOf(each) === fingerprintOf(subkey))
    extend(subkey.bindingSignatures, before?.bindingSignatures)
  }
  return key.armor()
}

function secondsOf(signature: SignaturePacket | undefined): number {
  return Number(signature?.created ?? 0) / 1000
}
