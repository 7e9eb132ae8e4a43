import type { KeyOptions, KeySource, Signer } from './types.ts'

export { armorSignature } from './armor.ts'
export type * from './types.ts'

/** Opens a key and checks that apt, rpm and gpg will all accept its signatures. */
export async function openSigner(source: KeySource, options: KeyOptions): Promise<Signer> {
  return (await import('./signer.ts')).openSigner(source, options)
}
