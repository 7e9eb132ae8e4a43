import { createHash } from 'node:crypto'
import { closeSync, openSync, readSync } from 'node:fs'
import { posix } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGunzip } from 'node:zlib'
import { BlobCache, cacheKey } from '../../io/cache.ts'
import { algorithmOf, finishDigest, readInChunks } from '../digest.ts'
import { type ImageLayer, MEDIA_TYPES, type RegistryOptions } from '../types.ts'
import { unusable } from './resolve.ts'
import type { BaseSource } from './source.ts'
import { headersIn, type LayerHeader } from './tar-headers.ts'

export type BaseNode =
  | {
      readonly type: 'directory'
      readonly mode: number
      readonly uid: number
      readonly gid: number
      readonly paxRecords?: Readonly<Record<string, string>>
    }
  | { readonly type: 'symlink'; readonly target: string }
  | { readonly type: 'file' /** For /etc/passwd, the users that have a home. */; readonly uids?: readonly number[] }

/** What a layer's tar holds, whiteouts included, by paths with no slash at either end. */
export type Listing = [path: string, node: BaseNode][]

interface ListedLayer {
  readonly listing: Listing
  /** By its bytes. Tools leave a layer's label as it was when they compress or expand it. */
  readonly mediaType: string
}

type Chunks = AsyncIterable<Uint8Array>

const INFLATE_SIZE = 256 * 1024

/** Reads a layer once, and from then on answers from the cache. */
export async function listLayer(layer: ImageLayer, source: BaseSource, options: RegistryOptions): Promise<ListedLayer> {
  const cache = new BlobCache(options.cacheDirectory)
  const key = cacheKey('layer listing 3', `${layer.digest} ${layer.diffId}`)
  const known = cache.get(key)
  if (known) return JSON.parse(known.toString())

  const file = await source.layerFile(layer)
  const { diffId, ...listed } = await readLayer(file, layer, options.signal).catch((error: Error) => {
    options.signal?.throwIfAborted()
    throw unusable(source, `its layer ${layer.digest} cannot be unpacked (${error.message})`)
  })
  if (diffId !== layer.diffId) throw unusable(source, `its layer ${layer.digest} is not the one that its config lists`)
  await cache.put(key, Buffer.from(JSON.stringify(listed)))
  cache.trim()
  return listed
}

async function readLayer(
  file: string,
  layer: ImageLayer,
  signal: AbortSignal | undefined,
): Promise<ListedLayer & { diffId: string }> {
  const listing: Listing = []
  const hash = createHash(algorithmOf(layer.diffId))
  async function* hashed(chunks: Chunks): Chunks {
    for await (const chunk of chunks) {
      hash.update(chunk)
      yield chunk
    }
  }
  const list = async (chunks: Chunks): Promise<void> => {
    for await (const header of headersIn(hashed(chunks), (name) => /(^|\/)etc\/passwd$/.test(name))) {
      listing.push([posix.join('/', header.name, '.').slice(1), nodeOf(header)])
    }
  }
  const mediaType = mediaTypeOf(file)
  const decompress =
    mediaType === MEDIA_TYPES.gzip
      ? [createGunzip({ chunkSize: INFLATE_SIZE })]
      : mediaType === MEDIA_TYPES.zstd
        ? [unzstd]
        : []
  await pipeline([readInChunks(file, signal), ...decompress, list] as unknown as NodeJS.ReadWriteStream[])
  return { listing, mediaType, diffId: finishDigest(hash, algorithmOf(layer.diffId)) }
}

function mediaTypeOf(file: string): string {
  const [start, descriptor] = [Buffer.alloc(4), openSync(file, 'r')]
  readSync(descriptor, start)
  closeSync(descriptor)
  const magic = start.toString('hex')
  if (magic.startsWith('1f8b08')) return MEDIA_TYPES.gzip
  // The second is a frame to skip.
  return /^(28b52ffd|5.2a4d18)$/.test(magic) ? MEDIA_TYPES.zstd : MEDIA_TYPES.tar
}

/** Extended attributes and access lists, in the spellings of star, GNU tar and libarchive. */
const ATTRIBUTE = /^(SCHILY\.(xattr|acl)|LIBARCHIVE\.xattr|RHT\.security)\./

function nodeOf({ type, mode, uid, gid, target, records, content }: LayerHeader): BaseNode {
  if (type === 'symlink') return { type, target }
  if (type === 'file') return { type, uids: content === undefined ? undefined : usersWithHomes(content) }
  const attributes = Object.entries(records).filter(([name]) => ATTRIBUTE.test(name))
  return { type, mode, uid, gid, ...(attributes.length > 0 && { paxRecords: Object.fromEntries(attributes) }) }
}

/** What distributions give accounts such as `nobody` in place of a home. */
const NO_HOME = /^(\/|\/nonexistent|\/dev\/null|\/var\/empty|\/var\/lib\/nobody)?$/

function usersWithHomes(passwd: string): number[] {
  const accounts = passwd.split('\n').map((line) => line.split(':'))
  return accounts.filter(([, , , , , home = '']) => !NO_HOME.test(home)).map(([, , uid]) => Number(uid))
}

/** Node's own zstd came after Node 20. */
async function* unzstd(chunks: Chunks): Chunks {
  const { Decompress } = await import('fzstd')
  const ready: Uint8Array[] = []
  const decompressor = new Decompress((bytes) => ready.push(bytes.slice()))
  for await (const chunk of chunks) {
    decompressor.push(chunk)
    yield* ready.splice(0)
  }
  decompressor.push(new Uint8Array(), true)
  yield* ready
}
