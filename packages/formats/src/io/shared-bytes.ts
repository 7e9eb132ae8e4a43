/**
 * Memory that threads use in turn. V8 counts a buffer that is handed over as newly allocated each time, and answers with
 * a full collection every 64 MB. Pages that are never written take no memory.
 */
export function sharedBytes(size: number): Uint8Array {
  return new Uint8Array(new SharedArrayBuffer(size))
}

/** As `set`, which goes byte by byte where either side is shared. The two must not overlap. */
export function copyBytes(source: Uint8Array, target: Uint8Array, at = 0): void {
  if (source.length < 1024 || at + source.length > target.length) target.set(source, at)
  else Buffer.from(target.buffer, target.byteOffset + at, source.length).fill(source)
}
