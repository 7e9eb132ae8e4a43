import { createHash } from 'node:crypto'
import { createReadStream } from 'node:fs'

/** In hexadecimal, from one reading of the file. */
export async function digestFile<Algorithm extends string>(
  file: string,
  ...algorithms: Algorithm[]
): Promise<Record<Algorithm, string> & { size: number }> {
  const hashes = algorithms.map((algorithm) => [algorithm, createHash(algorithm)] as const)
  let size = 0
  for await (const chunk of createReadStream(file, { highWaterMark: 1 << 20 })) {
    size += chunk.length
    for (const [, hash] of hashes) hash.update(chunk)
  }
  const digests = Object.fromEntries(hashes.map(([algorithm, hash]) => [algorithm, hash.digest('hex')]))
  return { ...(digests as Record<Algorithm, string>), size }
}
