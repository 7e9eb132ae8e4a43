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

/** Lets a class add its private fields to an object that exists already. */
class Existing {
  constructor(object: object) {
    // biome-ignore lint/correctness/noConstructorReturn: that is its purpose
    return object
  }
}

/** A private field is as unseen as a WeakMap's entry, and costs the collector far less over thousands of mappings. */
class Traced extends Existing {
  #provenance: Provenance | undefined

  static get(mapping: Mapping): Provenance | undefined {
    return #provenance in mapping ? mapping.#provenance : undefined
  }

  static set(mapping: Mapping, provenance: Provenance): void {
    const traced = #provenance in mapping ? mapping : new Traced(mapping)
    traced.#provenance = provenance
  }
}

export const provenanceOf: {
  get(mapping: Mapping): Provenance | undefined
  set(mapping: Mapping, provenance: Provenance): void
  has(mapping: Mapping): boolean
} = { get: Traced.get, set: Traced.set, has: (mapping) => Traced.get(mapping) !== undefined }

export function writtenAt(ctx: Context): Provenance {
  return { place: () => ctx.definedAt, isFromEnvironment: ctx.definedBy === 'environment' }
}

/** A changed copy that errors still trace to the line that added the original. */
export function remap(mapping: Mapping, changes: Partial<Mapping>): Mapping {
  const changed = Object.assign({}, mapping, changes)
  const provenance = provenanceOf.get(mapping)
  if (provenance) provenanceOf.set(changed, provenance)
  return changed
}
