import { statSync } from 'node:fs'
import { basename } from 'node:path'
import {
  type Artifact,
  artifactAt,
  BuildError,
  isFile,
  originOfArtifact,
  type Signer,
  signDetached,
} from 'lading/plugin'
import { releasePackages } from '../keys.ts'
import { CHECKSUMS, extensionOf, MANIFEST, platformLabel, portableName } from './manifest.ts'

/** A built file on its way out. */
export interface OutgoingPackage extends Artifact {
  /** The name under which it goes. */
  readonly file: string
  readonly variant: string | undefined
  /** A path, `embedded`, null if it is meant to have none, or `due` if it is yet to be signed. */
  readonly signature: string | null
}

export const ANY_PLATFORM = { system: null, processor: null, libc: null }

/** A file that no packaging task made is described by the project's own name and version. */
export function describePackage(path: string, project: { name: string; version: string }): OutgoingPackage {
  if (!isFile(path)) {
    throw new BuildError(`${path} is not a file, so it cannot be released or published.`, {
      key: releasePackages,
      remedy: 'Name a task that gives one file, such as packageBin.in(Debian) or packageZipTarball.',
    })
  }
  const { name, version } = project
  const artifact = artifactAt(path) ?? {
    path,
    format: extensionOf(path) || 'file',
    name,
    version,
    platform: ANY_PLATFORM,
  }
  const { variant, signature = 'due' } = originOfArtifact(path) ?? {}
  // A task of the build's may have changed the file since it was signed.
  const isOutdated = signature !== null && isFile(signature) && statSync(signature).mtimeMs < statSync(path).mtimeMs
  return {
    ...artifact,
    file: portableName(basename(path)),
    variant: variant ?? undefined,
    signature: isOutdated ? 'due' : signature,
  }
}

/** Gives the signature's path. pacman fetches a binary one, under a name of its own. */
export function signBeside(file: string, format: string, signer: Signer): Promise<string> {
  return signDetached(file, signer, format === 'pacman' ? '.sig' : '.asc')
}

/** Configurations write to folders of their own, often under one name. Here the platform or the configuration is added. */
export function withDistinctNames(
  packages: readonly OutgoingPackage[],
  reserved: readonly string[],
): OutgoingPackage[] {
  const named = packages.map((each) => {
    const rivals = packages.filter(({ file }) => file.toLowerCase() === each.file.toLowerCase())
    const arePlatformsDistinct = new Set(rivals.map(({ platform }) => platformLabel(platform))).size === rivals.length
    const suffix = rivals.length > 1 && (arePlatformsDistinct ? platformLabel(each.platform) : each.variant)
    const stem = each.file.slice(0, each.file.length - extensionOf(each.file).length).replace(/\.$/, '')
    return suffix ? { ...each, file: `${stem}-${portableName(suffix)}${each.file.slice(stem.length)}` } : each
  })
  const owners = new Map(
    [MANIFEST, CHECKSUMS, `${CHECKSUMS}.asc`, ...reserved].map((name) => [name.toLowerCase(), `its own ${name}`]),
  )
  for (const { file, path } of named) {
    const rival = owners.get(file.toLowerCase())
    if (rival !== undefined) {
      throw new BuildError(`The release would hold both ${rival} and ${path} as ${file}.`, {
        key: releasePackages,
        remedy: "Give one of them another name, as in archiveName.in(Prod).set('app-prod'), or leave it out.",
      })
    }
    for (const name of [file, `${file}.asc`]) owners.set(name.toLowerCase(), path + name.slice(file.length))
  }
  return named
}
