import { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { gunzipSync, gzipSync } from 'node:zlib'
import { extract } from 'tar-stream'
import { contentOfMembers, debMembers, notADeb } from '../deb/ar.ts'
import { stanza } from '../deb/control.ts'
import { decompressXz } from '../xz/index.ts'
import { sha256 } from './sha256.ts'
import type { IndexFile, PoolFile } from './types.ts'

const SUITE = 'stable'
const COMPONENT = 'main'
const DIST = `dists/${SUITE}/`

/** All that the index needs of a deb. */
export interface DebRecord {
  readonly name: string
  readonly version: string
  readonly architecture: string
  readonly control: string
}

export async function readDebRecord(file: string): Promise<DebRecord> {
  const control = (await controlOf(file)).trimEnd()
  const [name, version, architecture] = ['Package', 'Version', 'Architecture'].map(
    (field) => new RegExp(`^${field}:[ \\t]*(\\S+)`, 'im').exec(control)?.[1],
  )
  if (!name || !version || !architecture) throw notADeb(file)
  return { name, version, architecture, control }
}

async function controlOf(file: string): Promise<string> {
  const member = debMembers(file).find(({ name }) => name.startsWith('control.tar'))
  if (!member) throw notADeb(file)
  const packed = await buffer(Readable.from(contentOfMembers(file, [member])))
  const tar = await decompress(packed, member.name)
  if (!tar) throw notADeb(file)
  const archive = extract()
  archive.end(tar)
  for await (const entry of archive) {
    const content = await buffer(entry)
    if (/^(\.\/)?control$/.test(entry.header.name)) return content.toString()
  }
  throw notADeb(file)
}

/** Lading writes gzip, but a release may hold a deb that dpkg-deb made. */
async function decompress(bytes: Buffer, name: string): Promise<Buffer | undefined> {
  if (name.endsWith('.gz')) return gunzipSync(bytes)
  if (name.endsWith('.zst')) return Buffer.from((await import('fzstd')).decompress(bytes))
  return name.endsWith('.xz') ? decompressXz(bytes) : bytes
}

/** The lists of packages, each under its digest and then under its plain name, for tools that do not ask by hash. */
export function aptIndexes(packages: readonly (PoolFile & { readonly record: DebRecord })[]): IndexFile[] {
  const architectures = [...new Set(['all', ...packages.map(({ record }) => record.architecture)])].sort()
  return architectures.flatMap((architecture) => {
    const stanzas = packages
      .filter(({ record }) => record.architecture === architecture)
      .map(
        ({ record, path, size, sha256 }) =>
          `${record.control}\n${stanza({ Filename: path, Size: `${size}`, SHA256: sha256 })}\n`,
      )
    const folder = `${DIST}${COMPONENT}/binary-${architecture}`
    const plain = Buffer.from(stanzas.join(''))
    return Object.entries({ Packages: plain, 'Packages.gz': gzipSync(plain) }).flatMap(([name, bytes]) => [
      { path: `${folder}/by-hash/SHA256/${sha256(bytes)}`, bytes },
      { path: `${folder}/${name}`, bytes },
    ])
  })
}

/** The text of `dists/stable/Release`. apt makes users confirm a change of `origin`. */
export function aptRelease(indexes: readonly IndexFile[], origin: string, time: number): string {
  const listed = indexes.filter(({ path }) => !path.includes('/by-hash/'))
  return stanza({
    Origin: origin,
    Label: origin,
    Suite: SUITE,
    Codename: SUITE,
    Date: new Date(time * 1000).toUTCString().replace('GMT', 'UTC'),
    'Acquire-By-Hash': 'yes',
    Architectures: [...new Set(listed.map(({ path }) => /binary-([^/]+)/.exec(path)?.[1]))].join(' '),
    Components: COMPONENT,
    SHA256: listed.map(({ path, bytes }) => `\n ${sha256(bytes)} ${bytes.length} ${path.slice(DIST.length)}`).join(''),
  })
}
