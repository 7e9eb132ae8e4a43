import type { Entry, WriteOptions } from '../entry.ts'
import type { PacmanMetadata } from './metadata.ts'

export { type PacmanMetadata, pacmanVersionOf } from './metadata.ts'

/**
 * Writes a .pkg.tar.zst, whole or not at all. pacman goes by numbers and ignores the names of owners, so every entry is
 * unpacked as root's. Other owners, and their setuid and setgid bits, are for the install script to set.
 */
export async function writePacman(
  entries: readonly Entry[],
  file: string,
  metadata: PacmanMetadata,
  options: WriteOptions,
): Promise<void> {
  return (await import('./writer.ts')).writePacman(entries, file, metadata, options)
}
