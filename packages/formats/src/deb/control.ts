import { comparePaths, type Entry, type FileEntry, memoryFile } from '../entry.ts'
import type { DebMetadata } from './types.ts'

const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config']
const WIDTH = 79

/** The members of the control archive, sorted. */
export function controlEntries(
  entries: readonly Entry[],
  metadata: DebMetadata,
  digestOf: (file: Entry) => string | undefined,
): FileEntry[] {
  const files = entries.filter((entry) => entry.type === 'file')
  const conffiles = new Set(files.filter(({ config }) => config).map(({ path }) => `/${path}`))
  for (const line of metadata.controlFiles.conffiles?.split('\n') ?? []) if (line.trim()) conffiles.add(line.trim())
  const members = {
    ...metadata.controlFiles,
    control: controlText(entries, metadata),
    conffiles: [...conffiles].map((line) => `${line}\n`).join(''),
    // dpkg keeps the digests of conffiles by itself.
    md5sums: md5sumsOf(conffiles.size > 0 ? files.filter(({ path }) => !conffiles.has(`/${path}`)) : files, digestOf),
  }
  return Object.entries(members)
    .filter(([, text]) => text.length > 0)
    .sort(([a], [b]) => comparePaths(a, b))
    .map(([name, text]) => memoryFile(name, text, SCRIPTS.includes(name) ? 0o755 : 0o644))
}

/** Written straight into bytes, since the list can run to many megabytes. */
function md5sumsOf(files: readonly FileEntry[], digestOf: (file: Entry) => string | undefined): Buffer {
  const lineOf = (file: FileEntry): string => `${digestOf(file)}  ${file.path}\n`
  const bytes = Buffer.allocUnsafe(files.reduce((sum, file) => sum + Buffer.byteLength(lineOf(file)), 0))
  files.reduce((at, file) => at + bytes.write(lineOf(file), at), 0)
  return bytes
}

function controlText(entries: readonly Entry[], metadata: DebMetadata): string {
  return stanza({
    Package: metadata.name,
    Version: metadata.version,
    Architecture: metadata.architecture,
    Maintainer: metadata.maintainer,
    'Installed-Size': String(installedSize(entries)),
    Section: metadata.section,
    Priority: metadata.priority,
    ...metadata.fields,
    Description: metadata.summary + continuation(metadata.description.split(/\r\n?|\n/).flatMap(wrap)),
  })
}

/** In KiB, as deb-substvars(5) counts it: files and links rounded up, and 1 for each directory, the root included. */
function installedSize(entries: readonly Entry[]): number {
  const sizeOf = (entry: Entry): number =>
    entry.type === 'directory' ? 1 : Math.ceil((entry.type === 'file' ? entry.size : entry.target.length) / 1024)
  return entries.reduce((sum, entry) => sum + sizeOf(entry), 1)
}

export function stanza(fields: Readonly<Record<string, string>>): string {
  return Object.entries(fields)
    .filter(([, value]) => value !== '')
    .map(([name, value]) => `${name}:${value.startsWith('\n') ? '' : ' '}${value}\n`)
    .join('')
}

/** The further lines of a field. A lone dot stands for an empty line, so a line that starts with one is indented. */
export function continuation(lines: readonly string[]): string {
  const escaped = lines.map((line) => line.replaceAll('\t', '    ').trimEnd().replace(/^\./, ' .'))
  return escaped.map((line) => `\n ${line || '.'}`).join('')
}

/** Indented lines are shown as they are, and so are left alone. */
function wrap(line: string): string[] {
  if (line.length <= WIDTH || /^\s/.test(line)) return [line]
  return line.match(new RegExp(`\\S.{0,${WIDTH - 1}}(?=\\s+[^\\s.]|\\s*$)|\\S+`, 'gs')) ?? []
}
