import type { Platform, Signer } from 'lading/plugin'

/** A file to upload. */
export interface Parcel {
  readonly path: string
  /** The name that it gets. */
  readonly file: string
  readonly role: 'package' | 'signature' | 'sbom' | 'index'
  readonly format: string
  readonly platform: Platform
  readonly variant?: string | undefined
  /** The name of its detached signature, which is a parcel too. */
  readonly signature?: string | undefined
  /** The name of its SBOM. */
  readonly sbom?: string | undefined
  readonly size: number
  readonly md5: string
  readonly sha1: string
  readonly sha256: string
}

export interface Project {
  readonly name: string
  readonly version: string
  readonly title: string
  readonly summary: string
  readonly homepage: string | null
  readonly license: string | null
}

/** What goes to each target. Checksums and release.json come last, so whoever sees those can fetch the rest. */
export interface Delivery {
  readonly project: Project
  readonly parcels: readonly Parcel[]
  readonly signer: Signer | null
}

/** One kind of target, made ready for one delivery. Making it reaches no server and reads no secret. */
export interface Publisher {
  /** What would go where. */
  readonly plan: readonly { readonly file: string; readonly url: string }[]
  /** Gives the addresses of the files. It can be called again after any failure. */
  send(): Promise<string[]>
}

export const isSnapshot = (version: string): boolean => version.endsWith('-SNAPSHOT')
