export interface Licence {
  /** An SPDX id or expression, or any other name. */
  readonly name: string
  readonly url?: string | undefined
}

/** A piece of software that was found in a package. */
export interface Component {
  readonly type: 'library' | 'application' | 'platform'
  readonly name: string
  readonly group?: string | undefined
  readonly version?: string | undefined
  readonly purl?: string | undefined
  readonly cpe?: string | undefined
  readonly licences: readonly Licence[]
  /** In hex, by CycloneDX's name for the algorithm. */
  readonly hashes: Readonly<Record<string, string>>
  /** For a folder: the SHA-256 of what `sha256sum` prints for its files, in the order of their paths. */
  readonly filesDigest?: string
  /** Its path in the package. `!/` leads into a jar. */
  readonly location: string
  /** What it holds or needs, by location. */
  readonly uses: readonly string[]
}

export interface Inventory {
  readonly components: readonly Component[]
  /** The locations of those that the app is known to ask for itself. */
  readonly direct: readonly string[]
  /** What could not be identified, as whole sentences. */
  readonly gaps: readonly string[]
}

export interface ScanOptions {
  readonly scratchDirectory: string
  readonly signal: AbortSignal
  /** The files that a file on disk was merged from. */
  ingredientsOf(file: string): readonly string[]
}

/** What the SBOM is of. */
export interface Subject {
  readonly name: string
  readonly version: string
  readonly description: string
  readonly license: string | null
  readonly homepage: string | null
  readonly maintainer: string | null
  /** In seconds since 1970. */
  readonly time: number
}

/** A component that a build states itself. */
export interface StatedComponent {
  readonly name: string
  readonly version: string
  readonly purl?: string
  readonly license?: string
}

/** A stated component completes one of its name and version that was found with no package URL. */
export function completes({ name, version }: StatedComponent, found: Component): boolean {
  return !found.purl && found.name === name && (found.version ?? version) === version
}
