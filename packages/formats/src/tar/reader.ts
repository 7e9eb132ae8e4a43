import { createReadStream, createWriteStream } from 'node:fs'
import { pipeline } from 'node:stream/promises'
import { createGunzip } from 'node:zlib'
import { extract } from 'tar-stream'

export async function copyFromTarball(tarball: string, destinations: ReadonlyMap<string, string>): Promise<void> {
  const entries = extract()
  // A failure reaches the loop below.
  pipeline(createReadStream(tarball), createGunzip(), entries).catch(() => {})
  for await (const entry of entries) {
    const destination = entry.header.type === 'file' ? destinations.get(entry.header.name) : undefined
    if (destination === undefined) entry.resume()
    else await pipeline(entry, createWriteStream(destination))
  }
}
