import type { JarFacts, JarModule } from './types.ts'

export { formatManifest, MANIFEST_PATH, type Manifest, manifestOf, manifestValue, parseManifest } from './manifest.ts'
export type { JarFacts, JarModule, MainClass } from './types.ts'

/** Reads a jar's manifest and every class in it. `oldestJava` is what the app is known to need besides. */
export async function inspectJar(file: string, signal?: AbortSignal, oldestJava = 0): Promise<JarFacts> {
  return (await import('./inspect.ts')).inspectJar(file, signal, oldestJava)
}

export async function readJarModule(file: string): Promise<JarModule> {
  return (await import('./module.ts')).readJarModule(file)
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
