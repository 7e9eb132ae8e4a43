import type { ZipLimits } from '../zip/index.ts'
import type { ModuleDescriptor } from './class-file.ts'

export interface MainClass {
  readonly name: string
  /** The oldest Java that starts it. */
  readonly javaVersion: number
  /** Java starts it only with JavaFX on the module path. */
  readonly isJavaFx?: true
}

export interface JarFacts {
  readonly manifestMainClass: string | null
  /** The JVM options that do what the manifest would under `java -jar`, such as `--add-opens`. */
  readonly manifestOptions: readonly string[]
  /** The manifest's headers that only `java -jar` applies, since no option does the same. */
  readonly jarOnlyHeaders: readonly string[]
  /** Sorted by name. */
  readonly mainClasses: readonly MainClass[]
  /** The newest Java that any class was compiled for, or 0 for a jar with no classes. */
  readonly javaVersion: number
  /** Some class was compiled with `--enable-preview`. */
  readonly preview: boolean
  /** What is wrong with each class file that could not be read. */
  readonly skipped: readonly string[]
}

/** A jar as the module system would see it. */
export interface JarModule {
  /** Null for a plain jar, which becomes an automatic module. */
  readonly descriptor: ModuleDescriptor | null
  /** The descriptor's, or else the manifest's `Automatic-Module-Name`. Without either, Java goes by the file's name. */
  readonly name: string | null
  /** Those that hold classes, with dots. */
  readonly packages: readonly string[]
  /** The names of the files in META-INF/services. */
  readonly services: readonly string[]
  /** The files at the top, where JavaFX keeps its native libraries. */
  readonly topFiles: readonly string[]
}

/** Only class files and the manifest are read into memory, and the largest real ones take a few MiB. */
export const JAR_LIMITS: Partial<ZipLimits> = { entrySize: 64 * 2 ** 20 }

/** Not one for a later Java in a multi-release jar, a module or package descriptor, or the `._` file that macOS adds. */
export function isOrdinaryClass(path: string): boolean {
  return path.endsWith('.class') && !/(^|\/)(META-INF\/versions\/|(module|package)-info\.class$|\._)/.test(path)
}
