import { BuildError } from '@lading/common'
import { type Digests, FileDigests } from '../digests/file-digests.ts'
import { comparePaths, type Entry, memoryFile, type WriteOptions } from '../entry.ts'
import { ContentReader } from '../io/content.ts'
import { memorySink, NOWHERE, observedSink } from '../io/sink.ts'
import { writeCompressed, writeTarball } from '../tar/index.ts'
import { buildInfo, type PacmanMetadata, packageInfo } from './metadata.ts'

const ROOT = { user: 'root', group: 'root', uid: 0, gid: 0 }
const SET_ID = 0o6000
const MTREE_TYPES = { file: 'file', directory: 'dir', symlink: 'link' }

export async function writePacman(
  entries: readonly Entry[],
  file: string,
  metadata: PacmanMetadata,
  options: WriteOptions,
): Promise<void> {
  entries.forEach(checkPath)
  const members = [
    memoryFile('.BUILDINFO', buildInfo(metadata, options.mtime)),
    ...(metadata.install === null ? [] : [memoryFile('.INSTALL', metadata.install)]),
    memoryFile('.PKGINFO', packageInfo(entries, metadata, options.mtime)),
  ]
  // pacman stops reading once it has seen these, so they come first, and the files are read for their digests before.
  const mtree = memoryFile('.MTREE', await mtreeOf([...members, ...entries], metadata, options))
  const head = [...members, mtree].sort((a, b) => comparePaths(a.path, b.path))
  // GNU's names are plain bytes. pacman cannot read a PAX name that the administrator's locale cannot spell.
  await writeTarball([...head, ...entries.map(asRoots)], file, {
    ...options,
    codec: 'zstd',
    format: 'gnu',
    owner: ROOT,
  })
}

/** A program that should run as its owner must not run as root until the install script has given it away. */
function asRoots(entry: Entry): Entry {
  const isForeign = entry.type === 'file' && (entry.user !== 'root' || entry.group !== 'root')
  return isForeign ? { ...entry, mode: entry.mode & ~SET_ID } : entry
}

function checkPath({ path }: Entry): void {
  if (path.startsWith('.')) {
    throw new BuildError(`pacman skips /${path}, as it does every name in / that starts with a dot.`, {
      remedy: 'Map it elsewhere.',
    })
  }
  if (/[\r\n]/.test(path)) {
    throw new BuildError(`pacman cannot record ${JSON.stringify(`/${path}`)}, which has a line break.`, {
      remedy: 'Rename it.',
    })
  }
}

/** ALPM-MTREE(5), gzipped: what `pacman -Qkk` checks against. It has MD5 too, which pacman before 6.1 insists on. */
async function mtreeOf(entries: readonly Entry[], { ids }: PacmanMetadata, options: WriteOptions): Promise<Uint8Array> {
  const [md5, sha256] = await digestsOf(entries, options)
  const detailsOf = (entry: Entry): string => {
    if (entry.type === 'file')
      return ` size=${entry.size} md5digest=${md5?.get(entry)} sha256digest=${sha256?.get(entry)}`
    return entry.type === 'symlink' ? ` link=${escaped(entry.target)}` : ''
  }
  const compressed = memorySink()
  // Digests do not compress, so a higher level gains next to nothing.
  await writeCompressed(compressed, { codec: 'gzip', compression: 'best', level: 2 }, async (sink) => {
    await sink.write(Buffer.from('#mtree\n/set uid=0 gid=0\n'))
    for (const entry of entries) {
      // Linux shows every link with all permissions.
      const mode = (entry.type === 'symlink' ? 0o777 : entry.mode).toString(8).padStart(3, '0')
      const owner = idOf('uid', ids.users, entry.user) + idOf('gid', ids.groups, entry.group)
      const common = `time=${entry.mtime ?? options.mtime}.0 mode=${mode}${owner} type=${MTREE_TYPES[entry.type]}`
      await sink.write(Buffer.from(`./${escaped(entry.path)} ${common}${detailsOf(entry)}\n`))
    }
  })
  return compressed.bytes()
}

function idOf(keyword: string, ids: Readonly<Record<string, number>>, name: string): string {
  return Object.hasOwn(ids, name) ? ` ${keyword}=${ids[name]}` : ''
}

/** By MD5 and by SHA-256. Small files are read once for both, while large ones are hashed on other threads. */
async function digestsOf(entries: readonly Entry[], { signal }: WriteOptions): Promise<Digests[]> {
  const hashers = [new FileDigests(entries, 'md5'), new FileDigests(entries, 'sha256')]
  const reader = new ContentReader(entries, { signal })
  try {
    for (const file of entries.filter((entry) => entry.type === 'file')) {
      const observers = hashers.flatMap((hasher) => hasher.observe(file) ?? [])
      if (observers.length > 0) await reader.copy(file, observedSink(NOWHERE, ...observers))
    }
    return await Promise.all(hashers.map((hasher) => hasher.finish({ signal })))
  } finally {
    for (const hasher of hashers) hasher.stop()
  }
}

/** Each byte of what is not plain ASCII, or means something to mtree, is three octal digits after a backslash. */
function escaped(text: string): string {
  return text.replace(/[^!-~]+|[#=\\]/g, (found) =>
    [...Buffer.from(found)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join(''),
  )
}
