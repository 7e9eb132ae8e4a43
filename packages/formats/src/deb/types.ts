import type { WriteOptions } from '../entry.ts'
import type { Codec } from '../tar/options.ts'

/** What a deb says about itself. Values are valid for their fields, and on one line except the description. */
export interface DebMetadata {
  readonly name: string
  readonly version: string
  readonly architecture: string
  readonly maintainer: string
  readonly summary: string
  readonly description: string
  readonly section: string
  readonly priority: string
  /** Further control fields, such as `Depends`. Empty ones are left out. */
  readonly fields: Readonly<Record<string, string>>
  /** Maintainer scripts and other members of the control archive. `conffiles` adds to the generated list. */
  readonly controlFiles: Readonly<Record<string, string>>
}

export type DebOptions = WriteOptions & { readonly codec: Codec }
