import type { Entry, WriteOptions } from '../entry.ts'

/**
 * Makes `directory` hold exactly `entries`, with their modes, and removes all else in it but `spare`. With a
 * `cacheDirectory`, files whose source and copy are both untouched since the last time are left alone.
 */
export async function syncDirectory(
  entries: readonly Entry[],
  directory: string,
  options: Omit<WriteOptions, 'compression'> & Partial<WriteOptions>,
): Promise<void> {
  return (await import('./sync.ts')).syncDirectory(entries, directory, options)
}
