/** For work that waits in a queue: a failure surfaces when its turn comes, and must not count as unhandled until then. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined)
  return promise
}
