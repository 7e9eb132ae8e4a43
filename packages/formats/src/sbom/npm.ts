import { readFileSync } from 'node:fs'
import { dirname, join, relative, sep } from 'node:path'
import { isFile } from '@lading/common'
import type { FileEntry } from '../entry.ts'
import { type FileReader, textOf } from './files.ts'
import { packageUrl } from './purl.ts'
import type { Component, Inventory, Licence } from './types.ts'

/** The innermost package that holds a path. A package.json deeper inside one is a fixture or a module marker. */
const PACKAGE_FOLDER = /^(?:.*\/)?node_modules\/(?:@[^/]+\/)?[^/@.][^/]*\//

type Json = Readonly<Record<string, unknown>>

export async function npmPackages(files: readonly FileEntry[], reader: FileReader): Promise<Inventory> {
  const folders = new Map<string, FileEntry[]>()
  const appManifests: FileEntry[] = []
  for (const file of files) {
    const folder = PACKAGE_FOLDER.exec(file.path)?.[0]
    if (folder !== undefined) folders.get(folder)?.push(file) ?? folders.set(folder, [file])
    else if (/(^|\/)package\.json$/.test(file.path)) appManifests.push(file)
  }
  const needsOf = (folder: string, manifest: Json): string[] =>
    ['dependencies', 'optionalDependencies', 'peerDependencies']
      .flatMap((field) => Object.keys(Object(manifest[field])))
      .flatMap((name) => resolveModule(folder, name, folders) ?? [])

  const locks = new LockFiles()
  const components: Component[] = []
  const gaps: string[] = []
  for (const [folder, held] of folders) {
    const entry = held.find(({ path }) => path === `${folder}package.json`)
    const manifest = entry ? parseJson(await textOf(entry)) : {}
    const { name, version } = manifest
    if (!entry || typeof name !== 'string' || name === '') {
      gaps.push(`${folder} has no package.json with a name.`)
      continue
    }
    const [, scope, bare = name] = /^(@[^/]+)\/(.+)$/.exec(name) ?? []
    const known = typeof version === 'string' && version !== '' ? version : undefined
    const filesDigest = await reader.folderDigest(folder, held)
    const integrity =
      entry.content.kind === 'disk' ? locks.sha512Of(dirname(entry.content.file), name, known) : undefined
    components.push({
      type: 'library',
      group: scope,
      name: bare,
      version: known,
      purl: packageUrl('npm', [scope, bare], known),
      licences: licencesOf(manifest),
      // Scanners compare a hash with the registry's, so that one is given where it is known.
      hashes: integrity ? { 'SHA-512': integrity } : { 'SHA-256': filesDigest },
      filesDigest,
      location: folder.slice(0, -1),
      uses: needsOf(folder, manifest),
    })
  }
  const direct: string[] = []
  for (const entry of folders.size > 0 ? appManifests : []) {
    direct.push(...needsOf(entry.path.replace(/package\.json$/, ''), parseJson(await textOf(entry))))
  }
  return { components, direct, gaps }
}

function resolveModule(from: string, name: string, folders: ReadonlyMap<string, unknown>): string | undefined {
  for (let folder = from; ; folder = folder.replace(/[^/]+\/$/, '')) {
    if (folders.has(`${folder}node_modules/${name}/`)) return `${folder}node_modules/${name}`
    if (folder === '') return undefined
  }
}

function parseJson(text: string): Json {
  try {
    return Object(JSON.parse(text))
  } catch {
    return {}
  }
}

/** Old packages have `{ type, url }`, or a list of those. */
function licencesOf({ license, licenses }: Json): Licence[] {
  return [license ?? licenses].flat().flatMap((item) => {
    const { type = item, url }: Json = Object(item)
    return typeof type === 'string' && type.trim()
      ? [{ name: type, url: typeof url === 'string' ? url : undefined }]
      : []
  })
}

/** What npm, pnpm and yarn 1 noted of the tarballs that they installed. */
class LockFiles {
  readonly #byFolder = new Map<string, ReadonlyMap<string, string>>()

  sha512Of(installed: string, name: string, version: string | undefined): string | undefined {
    for (let folder = dirname(installed); folder !== dirname(folder); folder = dirname(folder)) {
      const noted = this.#byFolder.get(folder) ?? readLocks(folder)
      this.#byFolder.set(folder, noted)
      const place = relative(folder, installed).replaceAll(sep, '/')
      const base64 = /sha512-(\S{86}==)/.exec(noted.get(`${place}@${version}`) ?? noted.get(`${name}@${version}`) ?? '')
      if (base64?.[1]) return Buffer.from(base64[1], 'base64').toString('hex')
    }
    return undefined
  }
}

function readLocks(folder: string): Map<string, string> {
  const read = (path: string): string => (isFile(join(folder, path)) ? readFileSync(join(folder, path), 'utf8') : '')
  const noted = new Map<string, string>()
  for (const [place, item] of Object.entries<Json>(
    Object(parseJson(read('node_modules/.package-lock.json')).packages),
  )) {
    noted.set(`${place}@${item?.version}`, String(item?.integrity))
  }
  const pnpm = /^ {2}'?\/?(@?[^@\s]+@[^\s'(:]+).*:\r?\n {4}resolution: \{integrity: ([^\s,}]+)/gm
  for (const [, id = '', integrity = ''] of read('node_modules/.pnpm/lock.yaml').matchAll(pnpm))
    noted.set(id, integrity)
  const yarn = /^"?(@?[^@\s]+)@.*:\r?\n {2}version "(.+)"\r?\n {2}resolved .*\r?\n {2}integrity (.+)/gm
  for (const [, name, version, integrity = ''] of read('yarn.lock').matchAll(yarn))
    noted.set(`${name}@${version}`, integrity)
  return noted
}
