import type { Entry, WriteOptions } from '../entry.ts'
import type { Signer } from '../pgp/types.ts'
import type { DebMetadata, DebOptions } from './types.ts'

export { parentOf } from '../entry.ts'
export * from './changelog.ts'
export type * from './types.ts'

/** Writes a .deb, whole or not at all. */
export async function writeDeb(
  entries: readonly Entry[],
  file: string,
  metadata: DebMetadata,
  options: DebOptions,
): Promise<void> {
  return (await import('./writer.ts')).writeDeb(entries, file, metadata, options)
}

/** The entries with their `DEBIAN` directory: the tree that `dpkg-deb --raw-extract` gives. */
export async function explodeDeb(
  entries: readonly Entry[],
  metadata: DebMetadata,
  options: Pick<WriteOptions, 'signal'>,
): Promise<Entry[]> {
  return (await import('./writer.ts')).explodeDeb(entries, metadata, options)
}

/** Writes the .changes file that uploads `deb`. `changelog` is the text of a Debian changelog. */
export async function writeChanges(deb: string, file: string, metadata: DebMetadata, changelog: string): Promise<void> {
  return (await import('./changes.ts')).writeChanges(deb, file, metadata, changelog)
}

/** Adds the signature that debsig-verify checks, in place. */
export async function signDeb(file: string, signer: Signer): Promise<void> {
  return (await import('./signature.ts')).signDeb(file, signer)
}
