/** A package where it lies. */
export interface PoolFile {
  /** From the repository's own root, the one that clients are given. */
  readonly path: string
  readonly size: number
  readonly sha256: string
}

export interface IndexFile {
  /** From the repository's own root. */
  readonly path: string
  readonly bytes: Uint8Array
}
