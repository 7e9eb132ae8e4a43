export type SignedData = Uint8Array | AsyncIterable<Uint8Array>

/** Makes OpenPGP signatures. Its functions are not enumerable, so that to the cache it is only its public facts. */
export interface Signer {
  /** Of the primary key, in upper-case hex. */
  readonly fingerprint: string
  /** Of the key or subkey that signs. */
  readonly signingFingerprint: string
  /** Of the primary key and every subkey, as 16 hex digits. */
  readonly keyIds: readonly string[]
  readonly algorithm: 'rsa' | 'ed25519'
  /** Armored. */
  readonly publicKey: string
  /** The private key's file, if it has one. */
  readonly file: string | null
  /** The date of its signatures, in seconds since 1970, unless a call gives another. */
  readonly time: number
  /** A detached signature in binary. The same data and time give the same bytes. */
  sign(data: SignedData, time?: number): Promise<Uint8Array>
  /** The text and its signature in one, as in apt's InRelease. */
  clearSign(text: string, time?: number): Promise<string>
}

export type KeySource = ({ readonly bytes: Uint8Array; readonly file: string | null } | { readonly gpg: string }) & {
  /** What errors call it, such as `The key in release.asc`. */
  readonly label: string
  readonly passphrase: string | undefined
}

export interface KeyOptions {
  /** The wanted date of signatures. It is moved up to that of the key's newest certification. */
  readonly time: number
  readonly signal: AbortSignal
  warn(message: string): void
}

/** Signs with SHA-512. `isText` makes a signature of canonical text. */
export type SignFunction = (data: SignedData, time: number, isText: boolean) => Promise<Uint8Array>
