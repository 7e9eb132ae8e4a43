import { createCipheriv, randomBytes } from 'node:crypto'
import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { blobsIn, cacheKey } from './cache.ts'

const SALT_SIZE = 16
const NONCE = new Uint8Array(12)

/**
 * Keys for large contents in one cache. GMAC takes a tenth of SHA-256's time, and no two contents can be made to collide
 * under it without the salt, which is random and stays with the cache.
 */
export class ContentKeys {
  readonly #directory: string
  #salt: Uint8Array | undefined

  constructor(cacheDirectory: string) {
    this.#directory = blobsIn(cacheDirectory)
  }

  keyOf(label: string, content: Uint8Array): string {
    this.#salt ??= saltIn(this.#directory)
    const mac = createCipheriv('aes-128-gcm', this.#salt, NONCE).setAAD(content)
    mac.final()
    return cacheKey(`${label} ${content.length}`, mac.getAuthTag())
  }
}

/** A salt that is lost, or that another build replaces, costs only what was kept under it. */
function saltIn(directory: string): Uint8Array {
  const file = join(directory, 'salt')
  try {
    if (statSync(file).size === SALT_SIZE) return Buffer.concat([readFileSync(file)], SALT_SIZE)
  } catch {
    // A new one is made.
  }
  const salt = randomBytes(SALT_SIZE)
  try {
    mkdirSync(directory, { recursive: true })
    rmSync(file, { force: true })
    writeFileSync(file, salt, { flag: 'wx' })
  } catch {
    // No later build will find what this one keeps.
  }
  return salt
}
