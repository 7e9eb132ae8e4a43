import { gzipSync } from 'node:zlib'
import { type RpmHeader, readRpm } from '../rpm/reader.ts'
import { PGP_TAGS } from '../rpm/signature.ts'
import { RELATION_TAGS, SIGNATURE_TAG, TAG } from '../rpm/tags.ts'
import { type Attributes, element, xmlDocument } from '../text/markup.ts'
import { sha256 } from './sha256.ts'
import type { IndexFile, PoolFile } from './types.ts'

const NAMESPACE = 'http://linux.duke.edu/metadata'
const RELATIONS = {
  ...RELATION_TAGS,
  supplements: { names: 5052, versions: 5053, flags: 5054 },
  enhances: { names: 5055, versions: 5056, flags: 5057 },
}
const COMPARISONS: Readonly<Record<number, string>> = { 2: 'LT', 4: 'GT', 8: 'EQ', 10: 'LE', 12: 'GE' }
/** A plain prerequisite, and what pretrans, pre, post and posttrans need. */
const NEEDED_TO_INSTALL = (1 << 6) | (1 << 7) | (1 << 9) | (1 << 10) | (1 << 5)
const GHOST = 1 << 6
/** Dependencies on these are resolved without the whole list of files. */
const PRIMARY_FILE = /^\/etc\/|bin\/|^\/usr\/lib\/sendmail$/

/** All that the index needs of an rpm. The lists are finished XML elements. */
export interface RpmRecord {
  readonly name: string
  readonly epoch: number
  readonly version: string
  readonly release: string
  readonly architecture: string
  /** The header's OpenPGP signature in hex, or '' for none. */
  readonly signature: string
  readonly installedSize: number
  readonly archiveSize: number
  readonly primary: readonly string[]
  readonly filelists: readonly string[]
  readonly other: readonly string[]
}

export function readRpmRecord(file: string): RpmRecord {
  const { signature, main } = readRpm(file)
  const text = (tag: number): string => main.texts(tag)[0] ?? ''
  const files = filesOf(main)
  const [buildTime = 0] = main.numbers(TAG.buildTime)
  const [times, texts] = [main.numbers(TAG.changelogTimes), main.texts(TAG.changelogTexts)]
  const changes = main
    .texts(TAG.changelogTitles)
    .map((author, index) => element('changelog', texts[index] ?? '', { author, date: times[index] }))
  const format = [
    ...Object.entries({
      license: TAG.license,
      vendor: TAG.vendor,
      group: TAG.group,
      buildhost: TAG.buildHost,
      sourcerpm: TAG.sourceRpm,
    }).map(([name, tag]) => element(`rpm:${name}`, text(tag))),
    element('rpm:header-range', undefined, { start: main.start, end: main.end }),
    ...relationsOf(main),
    ...files.filter(({ path }) => PRIMARY_FILE.test(path)).map(({ xml }) => xml),
  ]
  return {
    name: text(TAG.name),
    epoch: main.numbers(TAG.epoch)[0] ?? 0,
    version: text(TAG.version),
    release: text(TAG.release),
    architecture: text(TAG.architecture),
    signature: Buffer.concat(Object.values(PGP_TAGS).flatMap((tag) => signature.fields.get(tag)?.data ?? [])).toString(
      'hex',
    ),
    installedSize: main.numbers(TAG.longSize)[0] ?? main.numbers(TAG.size)[0] ?? 0,
    archiveSize:
      signature.numbers(SIGNATURE_TAG.longPayloadSize)[0] ?? signature.numbers(SIGNATURE_TAG.payloadSize)[0] ?? 0,
    primary: [
      ...(['summary', 'description', 'packager', 'url'] as const).map((name) => element(name, text(TAG[name]))),
      element('time', undefined, { file: buildTime, build: buildTime }),
      element('format', format),
    ],
    filelists: files.map(({ xml }) => xml),
    other: changes.reverse(),
  }
}

function filesOf(header: RpmHeader): { path: string; xml: string }[] {
  const [folders, indexes] = [header.texts(TAG.directoryNames), header.numbers(TAG.directoryIndexes)]
  const [modes, flags] = [header.numbers(TAG.fileModes), header.numbers(TAG.fileFlags)]
  return header.texts(TAG.baseNames).map((name, index) => {
    const path = `${folders[indexes[index] ?? 0]}${name}`
    const type =
      ((modes[index] ?? 0) & 0o170000) === 0o040000 ? 'dir' : (flags[index] ?? 0) & GHOST ? 'ghost' : undefined
    return { path, xml: element('file', path, { type }) }
  })
}

function relationsOf(header: RpmHeader): string[] {
  return Object.entries(RELATIONS).flatMap(([relation, tags]) => {
    const [versions, flags] = [header.texts(tags.versions), header.numbers(tags.flags)]
    const entries = header.texts(tags.names).flatMap((name, index) => {
      const flag = flags[index] ?? 0
      const pre = relation === 'requires' && flag & NEEDED_TO_INSTALL ? 1 : undefined
      const attributes = { name, ...comparisonOf(flag, versions[index] ?? ''), pre }
      return name.startsWith('rpmlib(') ? [] : [element('rpm:entry', undefined, attributes)]
    })
    return entries.length > 0 ? [element(`rpm:${relation}`, [...new Set(entries)])] : []
  })
}

function comparisonOf(flag: number, version: string): Attributes {
  const [, epoch = '0', ver, rel] = /^(?:(\d+):)?([^-]+)(?:-(.*))?$/.exec(version) ?? []
  return ver === undefined ? {} : { flags: COMPARISONS[flag & 14], epoch, ver, rel }
}

type RpmIndex = IndexFile & { readonly type: string; readonly openSha256: string; readonly openSize: number }

/** Each is named by its digest, so that a new one never replaces one that a client is about to ask for. */
export function rpmIndexes(packages: readonly (PoolFile & { readonly record: RpmRecord })[]): RpmIndex[] {
  const versionOf = ({ epoch, version, release }: RpmRecord): string =>
    element('version', undefined, { epoch, ver: version, rel: release })
  const primary = packages.map(({ record, path, size, sha256 }) =>
    element(
      'package',
      [
        element('name', record.name),
        element('arch', record.architecture),
        versionOf(record),
        element('checksum', sha256, { type: 'sha256', pkgid: 'YES' }),
        element('size', undefined, { package: size, installed: record.installedSize, archive: record.archiveSize }),
        element('location', undefined, { href: path }),
        ...record.primary,
      ],
      { type: 'rpm' },
    ),
  )
  const listsOf = (part: 'filelists' | 'other'): string[] =>
    packages.map(({ record, sha256: pkgid }) =>
      element('package', [versionOf(record), ...record[part]], { pkgid, name: record.name, arch: record.architecture }),
    )
  const count = { packages: packages.length }
  return Object.entries({
    primary: element('metadata', primary, { xmlns: `${NAMESPACE}/common`, 'xmlns:rpm': `${NAMESPACE}/rpm`, ...count }),
    filelists: element('filelists', listsOf('filelists'), { xmlns: `${NAMESPACE}/filelists`, ...count }),
    other: element('otherdata', listsOf('other'), { xmlns: `${NAMESPACE}/other`, ...count }),
  }).map(([type, root]) => {
    const open = Buffer.from(xmlDocument(root))
    const bytes = gzipSync(open)
    return {
      type,
      path: `repodata/${sha256(bytes)}-${type}.xml.gz`,
      bytes,
      openSha256: sha256(open),
      openSize: open.length,
    }
  })
}

/** The text of `repodata/repomd.xml`. */
export function rpmRepomd(indexes: readonly RpmIndex[], time: number): string {
  const data = indexes.map(({ type, path, bytes, openSha256, openSize }) =>
    element(
      'data',
      [
        element('checksum', sha256(bytes), { type: 'sha256' }),
        element('open-checksum', openSha256, { type: 'sha256' }),
        element('location', undefined, { href: path }),
        element('timestamp', `${time}`),
        element('size', `${bytes.length}`),
        element('open-size', `${openSize}`),
      ],
      { type },
    ),
  )
  const namespaces = { xmlns: `${NAMESPACE}/repo`, 'xmlns:rpm': `${NAMESPACE}/rpm` }
  return xmlDocument(element('repomd', [element('revision', `${time}`), ...data], namespaces))
}
