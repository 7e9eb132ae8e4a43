import { createReadStream } from 'node:fs'
import { pipeline } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { createGunzip } from 'node:zlib'
import { extract } from 'tar-stream'

export async function fileInTarball(tarball: string, path: string): Promise<Uint8Array | undefined> {
  const entries = extract()
  // A failure reaches the loop below.
  pipeline(createReadStream(tarball), createGunzip(), entries, () => {})
  for await (const entry of entries) {
    if (entry.header.name === path) return await buffer(entry)
    entry.resume()
  }
  return undefined
}
