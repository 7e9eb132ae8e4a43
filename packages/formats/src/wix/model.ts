export type MsiArchitecture = 'x86' | 'x64' | 'arm64'

/** What a feature installs. Paths are those of the mappings. */
export type WindowsComponent =
  | { readonly kind: 'file'; readonly path: string }
  | { readonly kind: 'path'; readonly directory: string }
  | { readonly kind: 'shortcuts'; readonly paths: readonly string[] }
  | WindowsFeature

/** A part of the product that can be chosen or left out when it is installed. */
export interface WindowsFeature {
  readonly kind: 'feature'
  /** Its name for `msiexec ADDLOCAL=`. */
  readonly id: string
  readonly title: string
  readonly description: string
  readonly components: readonly WindowsComponent[]
  /** Whether the dialogs let it be left out. */
  readonly optional: boolean
  readonly installedByDefault: boolean
}

/** Holds all other features, and the files that none of them names. */
export const MAIN_FEATURE = 'Main'

export interface MsiProduct {
  /** WiX 4 changed the schema, and later versions kept it. */
  readonly schema: 3 | 4
  readonly wixMajorVersion: number
  readonly productCode: string
  readonly upgradeCode: string
  readonly version: string
  readonly title: string
  readonly manufacturer: string
  readonly description: string
  readonly comments: string
  readonly homepage: string | null
  readonly installFolder: string
  readonly installScope: 'perMachine' | 'perUser'
  readonly architecture: MsiArchitecture
  readonly language: number
  readonly installerVersion: number
}

/** Paths are those in the package. */
export interface MsiService {
  readonly name: string
  readonly description: string
  /** NSSM. */
  readonly wrapper: string
  /** The bat file that it starts. */
  readonly runner: string
  readonly workingDirectory: string
  /** The one folder of the installation in which the service may write. */
  readonly writableFolder: string
  readonly autostart: boolean
  readonly restart: 'always' | 'on-failure' | 'no'
  /** The bat file that NSSM asks before each start, if restarts are limited. */
  readonly gate: string | null
  /** In seconds. */
  readonly retryTimeout: number
  readonly stopTimeout: number
}

export interface MsiContent {
  /** Sorted, with every parent directory present, and no links. */
  readonly entries: readonly { readonly path: string; readonly type: string }[]
  readonly features: readonly WindowsFeature[]
  /** The files whose edits outlast an upgrade. */
  readonly keptFiles: readonly string[]
  readonly service: MsiService | null
  readonly icon: string | null
  readonly license: string | null
  readonly dialogs: boolean
  readonly compression: 'auto' | 'best' | 'none'
}

/** The features' components, those of nested features included. */
export function allComponents(components: readonly WindowsComponent[]): WindowsComponent[] {
  return components.flatMap((part) => (part.kind === 'feature' ? [part, ...allComponents(part.components)] : [part]))
}
