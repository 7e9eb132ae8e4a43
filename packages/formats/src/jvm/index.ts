import type { JarFacts } from './types.ts'

export { formatManifest, MANIFEST_PATH, type Manifest, manifestOf, manifestValue, parseManifest } from './manifest.ts'
export type { JarFacts, MainClass } from './types.ts'

/** Reads a jar's manifest and every class in it. */
export async function inspectJar(file: string, signal?: AbortSignal): Promise<JarFacts> {
  return (await import('./inspect.ts')).inspectJar(file, signal)
}

/** Fails for a jar that is missing, cut short or not a jar. It does not read the entries. */
export async function checkJar(file: string): Promise<void> {
  return (await import('./probe.ts')).checkJar(file)
}

/** The Java that the first classes of a jar need, or 0 if it has none. */
export async function sampleJavaVersion(file: string): Promise<number> {
  return (await import('./probe.ts')).sampleJavaVersion(file)
}

/** Whether any of the jars has an entry at `path`. */
export async function jarHolds(files: readonly string[], path: string): Promise<boolean> {
  return (await import('./probe.ts')).jarHolds(files, path)
}
