const stores = new Map<unknown, unknown>()
let writers = 0

/** Says that a writer is at work. Call what this returns when done. */
export function joinSharing(): () => void {
  writers++
  let hasLeft = false
  return () => {
    if (!hasLeft) writers--
    hasLeft = true
    if (writers === 0) stores.clear()
  }
}

/** The store of this kind in which writers leave their work for each other, from when two are at work until none is. */
export function sharedWork<Store>(Kind: new () => Store): Store | undefined {
  if (writers > 1 && !stores.has(Kind)) stores.set(Kind, new Kind())
  return stores.get(Kind) as Store | undefined
}
