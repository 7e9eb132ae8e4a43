import type { FileEntry } from '../entry.ts'
import { type FileReader, textOf } from './files.ts'
import { packageUrl } from './purl.ts'
import type { Component } from './types.ts'

const SMALLEST_NODE = 1024 * 1024
/** Release builds hold the address of their own source, and every build its inspector's greeting. */
const NODE_VERSION = /(?:\/download\/release\/|node\.js\/)v(\d+\.\d+\.\d+)[^\d]/

/** Java runtimes, by their `release` file, and Node binaries. */
export async function runtimes(files: readonly FileEntry[], reader: FileReader): Promise<Component[]> {
  const found: (Component | undefined)[] = []
  for (const file of files) {
    if (/(^|\/)release$/.test(file.path)) found.push(await javaRuntime(file, files, reader))
    if (/(^|\/)node(\.exe)?$/.test(file.path) && file.size > SMALLEST_NODE) found.push(await nodeRuntime(file, reader))
  }
  return found.filter((component) => component !== undefined)
}

async function javaRuntime(
  release: FileEntry,
  files: readonly FileEntry[],
  reader: FileReader,
): Promise<Component | undefined> {
  const version = release.size < 65_536 && /^JAVA_VERSION="(.+)"/m.exec(await textOf(release))?.[1]
  const folder = release.path.replace(/release$/, '')
  const held = version ? files.filter(({ path }) => path.startsWith(folder)) : []
  if (!version || !held.some(({ path }) => /^lib\/(modules|rt\.jar)$|^bin\/java/.test(path.slice(folder.length)))) {
    return undefined
  }
  const filesDigest = await reader.folderDigest(folder, held)
  const licence = held.find(({ path }) => /^(legal\/java\.base\/)?LICENSE$/.test(path.slice(folder.length)))
  const isGpl = licence && /General Public License[\s\S]*"CLASSPATH" EXCEPTION/.test(await textOf(licence))
  return {
    ...platform('openjdk', version, 'oracle:openjdk'),
    licences: isGpl ? [{ name: 'GPL-2.0-only WITH Classpath-exception-2.0' }] : [],
    hashes: { 'SHA-256': filesDigest },
    filesDigest,
    location: folder.slice(0, -1),
  }
}

async function nodeRuntime(binary: FileEntry, reader: FileReader): Promise<Component | undefined> {
  let version: string | undefined
  let tail = ''
  await reader.read(binary, (bytes) => {
    if (version !== undefined) return
    const text = tail + Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString('latin1')
    version = NODE_VERSION.exec(text)?.[1]
    tail = text.slice(-64)
  })
  if (version === undefined) return undefined
  const hashes = { 'SHA-256': await reader.sha256(binary) }
  return { ...platform('node', version, 'nodejs:node.js'), licences: [{ name: 'MIT' }], hashes, location: binary.path }
}

/** Vulnerabilities of runtimes are filed by CPE. */
function platform(name: string, version: string, product: string): Omit<Component, 'licences' | 'hashes' | 'location'> {
  const cpe = `cpe:2.3:a:${product}:${version.replace(/[^\w.-]/g, '\\$&')}:*:*:*:*:*:*:*`
  return { type: 'platform', name, version, purl: packageUrl('generic', [name], version), cpe, uses: [] }
}
