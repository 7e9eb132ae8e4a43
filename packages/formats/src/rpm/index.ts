import type { Entry } from '../entry.ts'
import type { Signer } from '../pgp/types.ts'
import type { RpmMetadata, RpmOptions } from './types.ts'

export * from './changelog.ts'
export { brokenBooleanRule, isRpmDependency } from './dependency.ts'
export type * from './types.ts'

/** Writes an .rpm, whole or not at all. The package owns every entry, so leave out the system's directories. */
export async function writeRpm(
  entries: readonly Entry[],
  file: string,
  metadata: RpmMetadata,
  options: RpmOptions,
): Promise<void> {
  return (await import('./writer.ts')).writeRpm(entries, file, metadata, options)
}

/** Adds a signature of the header, which holds the payload's digest. */
export async function signRpm(file: string, signer: Signer): Promise<void> {
  return (await import('./signature.ts')).signRpm(file, signer)
}
