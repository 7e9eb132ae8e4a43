import type { DirectoryEntry, Entry, FileEntry, WriteOptions } from '../entry.ts'
import { type RawZipEntry, ZIP_LIMITS, type ZipLimits, type ZipReader } from './types.ts'

export * from './types.ts'

/**
 * Writes a zip, or a jar made from other jars, whole or not at all, with exactly these entries in this order. Sizes stand in the local
 * headers, so Java's ZipInputStream reads it.
 */
export async function writeZip(
  entries: readonly (Entry | RawZipEntry)[],
  file: string,
  options: WriteOptions,
): Promise<void> {
  return (await import('./writer.ts')).writeZip(entries, file, options)
}

/** Writes a project's own jar with archiver, in the order given: put the manifest first. Each file is read whole. */
export async function writeJar(
  entries: readonly (FileEntry | DirectoryEntry)[],
  file: string,
  options: WriteOptions,
): Promise<void> {
  return (await import('./jar.ts')).writeJar(entries, file, options)
}

/** Reads the directory of a zip or a jar. Every fault in the file is a BuildError. Close the reader when done. */
export async function openZip(file: string, limits: Partial<ZipLimits> = {}): Promise<ZipReader> {
  return (await import('./reader.ts')).openZip(file, { ...ZIP_LIMITS, ...limits })
}
