import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError, isFile, type Platform } from 'lading/plugin'

export const MANIFEST = 'release.json'
export const CHECKSUMS = 'SHA256SUMS'

export interface ReleaseFile {
  /** Its name in the folder. */
  readonly file: string
  readonly role: 'package' | 'signature' | 'sbom'
  /** Such as `deb`, `zip`, `asc` or `cyclonedx`. */
  readonly format: string
  readonly platform: Platform
  readonly size: number
  readonly sha256: string
  /** For a package: as its format spells them. */
  readonly name?: string
  readonly version?: string
  /** Its configuration in lower case, unless that is a format's own. */
  readonly variant?: string | undefined
  /** The file of its detached signature, or `embedded`. */
  readonly signature?: string | undefined
  /** The file of its SBOM. */
  readonly sbom?: string | undefined
}

/** release.json. Scripts read it, so fields are only ever added. */
export interface ReleaseManifest {
  readonly formatVersion: 1
  readonly name: string
  readonly version: string
  readonly date: string
  /** The fingerprint of the key that signed the checksums. */
  readonly signedBy: string | null
  readonly files: readonly ReleaseFile[]
}

export function readManifest(folder: string): ReleaseManifest {
  if (isFile(join(folder, MANIFEST))) return JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8'))
  throw new BuildError(`${folder} has no ${MANIFEST}.`, {
    remedy: 'A task that replaces release must give the folder that release.previous gave.',
  })
}

/** Such as `linux-arm64`, or '' for any. */
export function platformLabel({ system, processor, libc }: Platform): string {
  return [system?.toLowerCase(), processor, libc].filter(Boolean).join('-')
}

/** `zip`, `cdx.json`, `pkg.tar.zst`, or '' for none. */
export function extensionOf(file: string): string {
  return /\.((?:pkg\.)?tar\.\w+|cdx\.json|[a-z]\w*|7z)$/i.exec(file)?.[1] ?? ''
}

/** GitHub renames a file with `~` or a space, which would falsify the checksums, and Gitea and GitLab refuse one. */
export function portableName(name: string): string {
  return name.replace(/[^\p{L}\p{M}\p{N}._+-]+/gu, '.').replace(/^\.+/, '_')
}
