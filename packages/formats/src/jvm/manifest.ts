import { BuildError } from '@lading/common'
import type { ZipReader } from '../zip/types.ts'

export const MANIFEST_PATH = 'META-INF/MANIFEST.MF'

/** The main section of a manifest, in its order and with its own spelling of the names. */
export type Manifest = ReadonlyMap<string, string>

const HEADER = /^([\w-]{1,70}):(?: (.*))?$/s
const MOST_BYTES_IN_LINE = 72

/** Java ignores the case of this name. */
export function isManifestPath(path: string): boolean {
  return path.length === MANIFEST_PATH.length && path.toUpperCase() === MANIFEST_PATH
}

/** The manifest that Java would read, which is the last of several. It is empty for a jar that has none. */
export async function manifestOf(jar: ZipReader): Promise<Manifest> {
  const member = jar.members.findLast(({ name }) => isManifestPath(name))
  return member ? parseManifest(await jar.read(member), `${member.name} in ${jar.file}`) : new Map()
}

export function parseManifest(bytes: Uint8Array, source: string): Manifest {
  // Lines are joined as bytes, because a writer may break one in the middle of a character.
  const text = Buffer.from(bytes)
    .toString('latin1')
    .replace(/^\xef\xbb\xbf/, '')
  const headers: { name: string; value: string }[] = []
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    if (line === '') break
    const [, name, value = ''] = HEADER.exec(line) ?? []
    const last = headers.at(-1)
    if (name !== undefined) headers.push({ name, value })
    else if (last && line.startsWith(' ')) last.value += line.slice(1)
    else {
      throw new BuildError(`${source}, line ${index + 1}, is not a manifest header.`, {
        remedy:
          'Write it as "Name: value", with a space after the colon. A line that continues another starts with a space.',
      })
    }
  }
  return new Map(headers.map(({ name, value }) => [name, Buffer.from(value, 'latin1').toString()]))
}

/** Java ignores the case of names, and takes the last of two. */
export function manifestValue(manifest: Manifest, name: string): string | null {
  return [...manifest].findLast(([other]) => other.toLowerCase() === name.toLowerCase())?.[1].trim() || null
}

export function isMultiRelease(manifest: Manifest): boolean {
  return manifestValue(manifest, 'Multi-Release')?.toLowerCase() === 'true'
}

/** A manifest with these headers after its version. A later header replaces an earlier one of the same name. */
export function formatManifest(headers: Iterable<readonly [string, string]>): string {
  const lines = new Map<string, string>()
  for (const [name, value] of [['Manifest-Version', '1.0'] as const, ...headers]) {
    if (!/^[\w-]{1,70}$/.test(name) || /[\0\r\n]/.test(value)) {
      throw new BuildError(`A manifest cannot hold the header ${JSON.stringify(`${name}: ${value}`)}.`, {
        remedy: 'Use letters, digits, dashes and underscores in its name, and keep its value on one line.',
      })
    }
    lines.set(name.toLowerCase(), wrapped(`${name}: ${value}`))
  }
  return `${[...lines.values()].join('')}\r\n`
}

function wrapped(header: string): string {
  let text = ''
  let used = 0
  for (const character of header) {
    const size = Buffer.byteLength(character)
    if (used + size > MOST_BYTES_IN_LINE) {
      text += '\r\n '
      used = 1
    }
    text += character
    used += size
  }
  return `${text}\r\n`
}
