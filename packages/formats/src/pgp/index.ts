import type { KeyOptions, KeySource, Signer } from './types.ts'

export { armorSignature } from './armor.ts'
export type * from './types.ts'

/** Opens a key and checks that apt, rpm and gpg will all accept its signatures. */
export async function openSigner(source: KeySource, options: KeyOptions): Promise<Signer> {
  return (await import('./signer.ts')).openSigner(source, options)
}

/**
 * The armored public key `current`, with the certifications that a renewal dropped from `former`. Without them,
 * Sequoia refuses all that was signed before. A subkey or a name that was removed stays removed.
 */
export async function withEarlierCertifications(current: string, former: string): Promise<string> {
  return (await import('./certificate.ts')).withEarlierCertifications(current, former)
}
