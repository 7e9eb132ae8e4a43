import { Readable } from 'node:stream'
import { BuildError } from '@lading/common'
import { type Config, config, enums, type Key, PacketList, type SecretKeyPacket, SignaturePacket } from 'openpgp'
import { clearSigned } from './armor.ts'
import { chooseSigningKey, describeKey, fingerprintOf, readCertificate, type SigningKey } from './certificate.ts'
import { Gpg } from './gpg.ts'
import type { KeyOptions, KeySource, SignedData, Signer, SignFunction } from './types.ts'

/** Node would count its high-water mark of bytes in chunks. */
const ONE_CHUNK = { strategy: { highWaterMark: 1 } }

interface OpenKey {
  readonly certificate: Key
  readonly key: SigningKey
  readonly sign: SignFunction
}

export async function openSigner(source: KeySource, options: KeyOptions): Promise<Signer> {
  const opened = await ('gpg' in source ? openInGpg(source.gpg, source, options) : openHere(source.bytes, source))
  const facts = await describeKey(opened.certificate, opened.key, source.label, options)
  const dated = (time: number): number => Math.max(time, facts.time)
  const functions: Pick<Signer, 'sign' | 'clearSign'> = {
    sign: (data, time = 0) => opened.sign(data, dated(time), false),
    clearSign: (text, time = 0) => clearSigned(text, (data) => opened.sign(data, dated(time), true)),
  }
  return Object.defineProperties(
    { ...facts, file: 'file' in source ? source.file : null, ...functions },
    { sign: { enumerable: false }, clearSign: { enumerable: false } },
  )
}

async function openInGpg(id: string, { label, passphrase }: KeySource, { signal }: KeyOptions): Promise<OpenKey> {
  const gpg = new Gpg(passphrase, signal)
  const atHand = await gpg.secretKeys(id)
  const certificate = await readCertificate(await gpg.publicKey(id.replace(/!$/, '')), label)
  // As in gpg itself, an exclamation mark asks for that very key or subkey.
  const exact = /^(?:0x)?([0-9a-f]+)!$/i.exec(id)?.[1]?.toUpperCase() ?? ''
  const isWanted = (key: SigningKey): boolean =>
    atHand.includes(fingerprintOf(key)) && fingerprintOf(key).endsWith(exact)
  const key = await chooseSigningKey(certificate, isWanted, label)
  return { certificate, key, sign: (...args) => gpg.sign(fingerprintOf(key), ...args) }
}

async function openHere(bytes: Uint8Array, { label, passphrase }: KeySource): Promise<OpenKey> {
  const certificate = await readCertificate(bytes, label)
  if (!certificate.isPrivate()) {
    throw new BuildError(`${label} is a public key, which cannot sign.`, {
      remedy: `Export the private one: gpg --armor --export-secret-keys ${fingerprintOf(certificate)}`,
    })
  }
  const packetOf = (key: SigningKey): SecretKeyPacket => key.keyPacket as SecretKeyPacket
  const key = await chooseSigningKey(certificate, (each) => !packetOf(each).isMissingSecretKeyMaterial(), label)
  if (!packetOf(key).isDecrypted()) await unlock(packetOf(key), passphrase, label)

  return { certificate, key, sign: (...args) => signWith(packetOf(key), ...args) }
}

/** What `SignaturePacket` really takes, which its declarations get wrong. */
interface StreamSigning {
  sign(
    key: SecretKeyPacket,
    data: { text: null; getBytes(): unknown },
    date: Date,
    detached: true,
    config: Config,
  ): Promise<void>
}

/** By the packet, since the library's own `sign` keeps all of a stream in memory. */
async function signWith(key: SecretKeyPacket, data: SignedData, time: number, isText: boolean): Promise<Uint8Array> {
  const packet = Object.assign(new SignaturePacket(), {
    signatureType: isText ? enums.signature.text : enums.signature.binary,
    publicKeyAlgorithm: key.algorithm,
    hashAlgorithm: enums.hash.sha512,
  })
  const bytes =
    data instanceof Uint8Array ? data : Readable.toWeb(Readable.from(data, { objectMode: false }), ONE_CHUNK)
  const settings = { ...config, nonDeterministicSignaturesViaNotation: false }
  await (packet as unknown as StreamSigning).sign(
    key,
    { text: null, getBytes: () => bytes },
    new Date(time * 1000),
    true,
    settings,
  )
  const packets = new PacketList<SignaturePacket>()
  packets.push(packet)
  // For a stream of data this is a stream too, and Response reads either.
  return new Uint8Array(await new Response(packets.write() as Uint8Array<ArrayBuffer>).arrayBuffer())
}

async function unlock(packet: SecretKeyPacket, passphrase: string | undefined, label: string): Promise<void> {
  if (passphrase === undefined) {
    throw new BuildError(`${label} is locked with a passphrase.`, {
      remedy: "Add passphrase: secret('PGP_PASSPHRASE') to signingKey, and set that variable.",
    })
  }
  // A secret that was stored with echo ends in a line break, which no passphrase does.
  await packet.decrypt(passphrase.replace(/\r?\n$/, '')).catch(() => {
    throw new BuildError(`${label} does not open: the passphrase is wrong.`, {
      remedy: "Check the value of the variable that signingKey's passphrase names.",
    })
  })
}
