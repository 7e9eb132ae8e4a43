import type { Context } from '@lading/engine'
import type { Mapping } from './mapping.ts'

/** How a mapping came about, for messages and for the check of secrets. It is kept beside the mapping, which stays plain data. */
export interface Provenance {
  /** The line of the build that added it. Read only when needed, since formatting a position is slow. */
  readonly place: () => string
  readonly isFromEnvironment?: boolean
  /** For a mapping found by a directory or a glob: where the search started. */
  readonly searchRoot?: string
  /** It came along with the project's files, and nothing names it or its folder. */
  readonly isSwept?: boolean
  /** The app cannot start without it. */
  readonly isStarted?: boolean
  /** Its mode was asked for, and is no default of a layout. */
  readonly hasOwnMode?: boolean
  /** What the search found wrong. It waits for validation, so that all problems are told at once. */
  readonly problem?: { readonly message: string; readonly remedy: string }
}

export const provenanceOf = new WeakMap<Mapping, Provenance>()

export function writtenAt(ctx: Context): Provenance {
  return { place: () => ctx.definedAt, isFromEnvironment: ctx.definedBy === 'environment' }
}

/** A changed copy that errors still trace to the line that added the original. */
export function remap(mapping: Mapping, changes: Partial<Mapping>): Mapping {
  const changed = { ...mapping, ...changes }
  const provenance = provenanceOf.get(mapping)
  if (provenance) provenanceOf.set(changed, provenance)
  return changed
}
