// A message to a hashing thread starts with a label that names its stream. A message with only the label ends it.

export const ALGORITHMS = ['md5', 'sha256'] as const
export type Algorithm = (typeof ALGORITHMS)[number]

/** The stream's number, and then its algorithm's. */
export const LABEL_SIZE = 8

export function labelOf(stream: number, algorithm: Algorithm): Uint8Array {
  return new Uint8Array(Uint32Array.of(stream, ALGORITHMS.indexOf(algorithm)).buffer)
}

export function readLabel({ buffer }: Uint8Array): { readonly stream: number; readonly algorithm: Algorithm } {
  const [stream = 0, algorithm = 0] = new Uint32Array(buffer, 0, 2)
  return { stream, algorithm: ALGORITHMS[algorithm] as Algorithm }
}
