import type { Digests } from '../digests/file-digests.ts'
import { comparePaths, type Entry, type FileEntry, memoryFile } from '../entry.ts'
import type { DebMetadata } from './types.ts'

const SCRIPTS = ['preinst', 'postinst', 'prerm', 'postrm', 'config']
const WIDTH = 79
const LINES_AT_ONCE = 512

/** The members of the control archive, sorted. `md5sums` holds the `md5sumsLines`. */
export function controlEntries(entries: readonly Entry[], metadata: DebMetadata, md5sums: FileEntry): FileEntry[] {
  const texts = {
    ...metadata.controlFiles,
    control: controlText(entries, metadata),
    conffiles: [...conffilesOf(entries, metadata)].map((line) => `${line}\n`).join(''),
  }
  return Object.entries(texts)
    .map(([name, text]) => memoryFile(name, text, SCRIPTS.includes(name) ? 0o755 : 0o644))
    .concat(md5sums)
    .filter(({ size }) => size > 0)
    .sort((a, b) => comparePaths(a.path, b.path))
}

/** Many lines at a time, since the list can run to many megabytes. dpkg keeps the digests of conffiles by itself. */
export function* md5sumsLines(entries: readonly Entry[], metadata: DebMetadata, digests: Digests): Iterable<Buffer> {
  const conffiles = conffilesOf(entries, metadata)
  for (let start = 0; start < entries.length; start += LINES_AT_ONCE) {
    const lines = entries
      .slice(start, start + LINES_AT_ONCE)
      .filter(({ type, path }) => type === 'file' && !(conffiles.size > 0 && conffiles.has(`/${path}`)))
      .map((file) => `${digests.get(file)}  ${file.path}\n`)
    yield Buffer.from(lines.join(''))
  }
}

function conffilesOf(entries: readonly Entry[], { controlFiles }: DebMetadata): Set<string> {
  const mapped = entries.filter(({ type, config }) => type === 'file' && config).map(({ path }) => `/${path}`)
  const listed = controlFiles.conffiles?.split('\n').map((line) => line.trim()) ?? []
  return new Set([...mapped, ...listed.filter(Boolean)])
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
