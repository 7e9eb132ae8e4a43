import { BuildError } from '@lading/common'
import { element, xmlDocument } from '../text/markup.ts'
import { type Element, elementsAt, parseLeniently, textAt } from '../xml/index.ts'

export interface MavenCoordinates {
  readonly groupId: string
  readonly artifactId: string
  readonly version: string
}

export interface PomDetails {
  readonly name: string
  readonly description: string
  readonly url: string | null
  readonly license: string | null
}

/** The newest upload of one file of a snapshot. */
export interface SnapshotFile {
  readonly classifier: string | undefined
  readonly extension: string
  /** Such as `1.0-20260102.030405-6`. */
  readonly value: string
  readonly updated: string
}

export interface SnapshotMetadata {
  /** Such as `20260102.030405`. */
  readonly timestamp: string
  readonly buildNumber: number
  readonly files: readonly SnapshotFile[]
}

function fields(values: Readonly<Record<string, string | null | undefined>>): string[] {
  return Object.entries(values).flatMap(([name, value]) => (value ? [element(name, value)] : []))
}

/** Its packaging is `pom`, so that every format is attached on equal terms, and any can be added later. */
export function mavenPom(coordinates: MavenCoordinates, { license, ...details }: PomDetails): string {
  const licenses = license ? [element('licenses', [element('license', fields({ name: license }))])] : []
  const children = [...fields({ modelVersion: '4.0.0', ...coordinates, packaging: 'pom', ...details }), ...licenses]
  return xmlDocument(element('project', children, { xmlns: 'http://maven.apache.org/POM/4.0.0' }))
}

/** Metadata that cannot be read is never replaced: it may list versions that would then be lost. */
function parseMetadata(text: string | undefined, url: string): Element {
  const root = text === undefined ? undefined : parseLeniently(text)
  if (text === undefined || root?.name === 'metadata') return root
  throw new BuildError(`${url} is not Maven metadata.`, {
    remedy: "Check the repository's address. If that file is damaged, have the server rebuild it.",
  })
}

export function mavenTime(date: Date): string {
  return date.toISOString().replace(/\D/g, '').slice(0, 14)
}

/** The artifact's maven-metadata.xml with this version in it. It is `existing` itself if that lists it already. */
export function withMavenVersion(
  existing: string | undefined,
  url: string,
  coordinates: MavenCoordinates,
  now: Date,
): string {
  const { version, ...artifact } = coordinates
  const root = parseMetadata(existing, url)
  const versions = elementsAt(root, 'versioning/versions/version').map(({ text }) => text.trim())
  if (existing !== undefined && versions.includes(version)) return existing
  const release = version.endsWith('-SNAPSHOT') ? textAt(root, 'versioning/release') : version
  const versioning = [
    ...fields({ latest: version, release }),
    element(
      'versions',
      [...versions, version].map((each) => element('version', each)),
    ),
    element('lastUpdated', mavenTime(now)),
  ]
  return xmlDocument(element('metadata', [...fields(artifact), element('versioning', versioning)]))
}

export function readSnapshotMetadata(text: string | undefined, url: string): SnapshotMetadata {
  const root = parseMetadata(text, url)
  return {
    timestamp: textAt(root, 'versioning/snapshot/timestamp') ?? '',
    buildNumber: Number(textAt(root, 'versioning/snapshot/buildNumber')) || 0,
    files: elementsAt(root, 'versioning/snapshotVersions/snapshotVersion').map((file) => ({
      classifier: textAt(file, 'classifier') ?? undefined,
      extension: textAt(file, 'extension') ?? '',
      value: textAt(file, 'value') ?? '',
      updated: textAt(file, 'updated') ?? '',
    })),
  }
}

export function snapshotMetadata(
  coordinates: MavenCoordinates,
  { timestamp, buildNumber, files }: SnapshotMetadata,
): string {
  const versioning = [
    element('snapshot', fields({ timestamp, buildNumber: `${buildNumber}` })),
    element('lastUpdated', timestamp.replace('.', '')),
    element(
      'snapshotVersions',
      files.map((file) => element('snapshotVersion', fields({ ...file }))),
    ),
  ]
  const children = [...fields({ ...coordinates }), element('versioning', versioning)]
  return xmlDocument(element('metadata', children, { modelVersion: '1.1.0' }))
}
