import { createHash } from 'node:crypto'
import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { sharedCacheDirectory } from '@lading/model/cache-directory'

const DIGEST_BYTES = 32

/**
 * Compiled code, kept under `name` for as long as it is made from the same `source` by the same Lading.
 * It holds the paths of the files that it came from, so each `copy` of Lading, named by its path, has its own.
 */
export class CompiledCache {
  private readonly name: string
  private readonly source: string

  constructor(copy: string, name: string, source = '') {
    this.name = `${copy}\0${name}`
    this.source = source
  }

  read(): Buffer | undefined {
    try {
      // It is about to be run, so it counts only if it is whole and nobody else put it there.
      if (statSync(this.file).uid !== (process.getuid?.() ?? 0)) return undefined
      const bytes = readFileSync(this.file)
      const body = bytes.subarray(DIGEST_BYTES)
      return this.digestOf(body).equals(bytes.subarray(0, DIGEST_BYTES)) ? body : undefined
    } catch {
      return undefined
    }
  }

  write(body: Uint8Array): void {
    try {
      mkdirSync(dirname(this.file), { recursive: true })
      writeFileSync(this.file, Buffer.concat([this.digestOf(body), body]), { mode: 0o600 })
    } catch {
      // A full or read-only cache only makes the next start slower.
    }
  }

  private get file(): string {
    return join(sharedCacheDirectory(), 'compiled', createHash('sha256').update(this.name).digest('hex').slice(0, 32))
  }

  private digestOf(body: Uint8Array): Buffer {
    return createHash('sha256').update(`${LADING.build}\0${this.source}\0`).update(body).digest()
  }
}
