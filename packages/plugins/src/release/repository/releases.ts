// Where a release's files go, which of them may be added, and which releases stay.

import { join } from 'node:path'
import { compareVersions, readDebRecord, readRpmRecord } from '@lading/formats/repository'
import { BuildError, linuxVersionOf, type Signer, signingKey } from 'lading/plugin'
import { platformLabel, portableName, type ReleaseFile, type ReleaseManifest } from '../folder/manifest.ts'
import type { StoredFile, StoredRelease } from './state.ts'

export interface Arrival {
  readonly source: string
  readonly stored: StoredFile
}

export async function arrivalsOf(folder: string, manifest: ReleaseManifest, signer: Signer): Promise<Arrival[]> {
  const downloads = `downloads/${portableName(manifest.name)}/${portableName(manifest.version)}`
  const placeOf = async ({ file, role, format }: ReleaseFile): Promise<{ path: string; name?: string }> => {
    if (role === 'package' && format === 'deb') return placeOfDeb(join(folder, file))
    if (role === 'package' && format === 'rpm') return placeOfRpm(join(folder, file), signer)
    return { path: `${downloads}/${file}` }
  }
  const arrivals: Arrival[] = []
  for (const each of manifest.files) {
    const { role, format, size, sha256 } = each
    const stored = { ...(await placeOf(each)), role, format, platform: platformLabel(each.platform), size, sha256 }
    arrivals.push({ source: join(folder, each.file), stored })
  }
  return arrivals
}

async function placeOfDeb(file: string): Promise<{ path: string; name: string }> {
  const { name, version, architecture } = await readDebRecord(file)
  if (!/^[a-z0-9][a-z0-9.+-]+$/.test(name) || !/^[\w.+~:-]+$/.test(version + architecture)) {
    throw new BuildError(`An apt repository cannot hold the package ${name} ${version}.`, {
      remedy: 'Give linuxPackageName.in(Debian) two or more lower-case letters, digits and . + -',
    })
  }
  return { name, path: `apt/pool/main/${name[0]}/${name}/${name}_${version.replace(':', '_')}_${architecture}.deb` }
}

function placeOfRpm(file: string, signer: Signer): { path: string; name: string } {
  const { name, epoch, version, release, architecture, signature } = readRpmRecord(file)
  if (!signer.keyIds.some((id) => signature.includes(id.toLowerCase()))) {
    throw new BuildError(`${file} is not signed by the repository's key, so dnf would refuse it.`, {
      key: signingKey,
      remedy: 'Give Rpm the same signingKey as the repository. An rpm that Lading did not write needs rpmsign.',
    })
  }
  const label = `${name}-${epoch ? `${epoch}_` : ''}${version}-${release}.${architecture}`
  return { name, path: `rpm/packages/${label.replace(/[/\\]/g, '_')}.rpm` }
}

/** Machines that have a version would never fetch it again, and mirrors would serve a mix. */
export function refuseOtherBytes(arrivals: readonly Arrival[], releases: readonly StoredRelease[]): void {
  const digests = new Map(releases.flatMap(({ files }) => files).map(({ path, sha256 }) => [path, sha256]))
  const clashes = arrivals.filter(({ stored }) => {
    const known = digests.get(stored.path) ?? stored.sha256
    digests.set(stored.path, known)
    return stored.role === 'package' && known !== stored.sha256
  })
  if (clashes.length === 0) return
  throw new BuildError(`The repository already has this version, with other bytes, and was left as it is.`, {
    output: clashes.map(({ stored }) => stored.path).join('\n'),
    remedy: 'Raise the version. Two configurations that make one format need different names or processors.',
  })
}

/** The highest version first. */
export function byVersion(a: StoredRelease, b: StoredRelease): number {
  const [left, right] = [linuxVersionOf(a.version), linuxVersionOf(b.version)]
  return (right.epoch ?? 0) - (left.epoch ?? 0) || compareVersions(right.version, left.version)
}

/** A version that is there already gains the files that it lacks, such as another platform's. */
export function withRelease(
  releases: readonly StoredRelease[],
  added: StoredRelease,
  keep: number | null,
): StoredRelease[] {
  const earlier = releases.find(({ name, version }) => name === added.name && version === added.version)
  const files = new Map([...added.files, ...(earlier?.files ?? [])].map((file) => [file.path, file]))
  const merged = { ...earlier, ...added, added: earlier?.added ?? added.added, files: [...files.values()] }
  const all = earlier ? releases.map((each) => (each === earlier ? merged : each)) : [...releases, merged]
  const highest = all
    .filter(({ name }) => name === added.name)
    .sort(byVersion)
    .slice(0, keep ?? undefined)
  // A fix to an old line of versions is kept until the next release, and pushes out no newer one.
  return all.filter((each) => each.name !== added.name || each === merged || highest.includes(each))
}
