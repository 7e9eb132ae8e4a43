/** Deflate blocks, or a stretch of the run that is to be stored. */
export type Part = Uint8Array | { readonly start: number; readonly end: number }

export interface DeflatedRun {
  readonly crc: number
  readonly parts: readonly Part[]
}

/** A writer that falls further behind the others than this finds their work in the cache on disk. */
const MOST_HELD_BYTES = 32 * 1024 * 1024
const BYTES_PER_RUN = 1024

const runs = new Map<string, Promise<DeflatedRun>>()
/** The finished ones, oldest first. */
const sizes = new Map<string, number>()
let held = 0
let writers = 0

/** Runs are kept only while several writers are at work. Call what this returns when done. */
export function joinSharing(): () => void {
  writers++
  let hasLeft = false
  return () => {
    if (!hasLeft) writers--
    hasLeft = true
    if (writers === 0) dropDownTo(0)
  }
}

/** What `work` gives, or gave another writer for the same `id`. */
export function deflateOnce(id: string, work: () => Promise<DeflatedRun>): Promise<DeflatedRun> {
  const known = runs.get(id)
  if (known) return known
  const run = work()
  runs.set(id, run)
  run.then(
    ({ parts }) => {
      const size = parts.reduce((sum, part) => sum + ('start' in part ? 0 : part.length), BYTES_PER_RUN)
      sizes.set(id, size)
      held += size
      dropDownTo(writers > 1 ? MOST_HELD_BYTES : 0)
    },
    () => runs.delete(id),
  )
  return run
}

function dropDownTo(limit: number): void {
  for (const [id, size] of sizes) {
    if (held <= limit) return
    runs.delete(id)
    sizes.delete(id)
    held -= size
  }
}
