import { BuildError } from '@lading/common'
import type { Entry } from '../entry.ts'

/** What a pacman package says about itself. Values are valid for their fields. */
export interface PacmanMetadata {
  readonly name: string
  readonly epoch: number | null
  readonly version: string
  readonly release: string
  readonly architecture: string
  readonly description: string
  readonly url: string | null
  readonly packager: string
  readonly license: string | null
  /** By their keywords in .PKGINFO. */
  readonly relations: Readonly<
    Partial<Record<'replaces' | 'conflict' | 'provides' | 'depend' | 'optdepend', readonly string[]>>
  >
  /** The numbers of the owners other than root, where they are known. `pacman -Qkk` expects 0 for the rest. */
  readonly ids: { readonly users: Readonly<Record<string, number>>; readonly groups: Readonly<Record<string, number>> }
  /** Paths to list as backup files, besides the configuration. */
  readonly backup?: readonly string[]
  /** The sh that defines `post_install` and its like. */
  readonly install: string | null
}

type Field = readonly [keyword: string, values: string | number | null | readonly string[]]

/** The SHA-256 digest of nothing. */
const NO_PKGBUILD = 'e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855'

/** The whole version, as pacman shows and compares it. */
export function pacmanVersionOf(parts: Pick<PacmanMetadata, 'epoch' | 'version' | 'release'>): string {
  return `${parts.epoch ? `${parts.epoch}:` : ''}${parts.version}-${parts.release}`
}

/** PKGINFO(5), version 2. */
export function packageInfo(entries: readonly Entry[], metadata: PacmanMetadata, time: number): string {
  const files = entries.filter((entry) => entry.type === 'file')
  return render([
    ['pkgname', metadata.name],
    ['pkgbase', metadata.name],
    ['xdata', 'pkgtype=pkg'],
    ['pkgver', pacmanVersionOf(metadata)],
    ['pkgdesc', metadata.description.trim().replace(/\s+/g, ' ')],
    ['url', metadata.url ?? ''],
    ['builddate', time],
    ['packager', metadata.packager],
    ['size', files.reduce((sum, { size }) => sum + size, 0)],
    ['arch', metadata.architecture],
    ['license', metadata.license],
    [
      'backup',
      [...new Set([...files.filter(({ config }) => config).map(({ path }) => path), ...(metadata.backup ?? [])])],
    ],
    ...Object.entries(metadata.relations),
  ])
}

/**
 * BUILDINFO(5), which pacman ignores and alpm-package(7) requires. It is version 1, since version 2 names the version
 * of the build tool, and the bytes of a package would then change with every Lading.
 */
export function buildInfo(metadata: PacmanMetadata, time: number): string {
  return render([
    ['format', 1],
    ['pkgname', metadata.name],
    ['pkgbase', metadata.name],
    ['pkgver', pacmanVersionOf(metadata)],
    ['pkgarch', metadata.architecture],
    ['pkgbuild_sha256sum', NO_PKGBUILD],
    ['packager', metadata.packager],
    ['builddate', time],
    ['builddir', '/'],
  ])
}

function render(fields: readonly Field[]): string {
  const lines = fields.flatMap(([keyword, values]) => [values ?? []].flat().map((value) => `${keyword} = ${value}`))
  const broken = lines.find((line) => /[\r\n\0]/.test(line))
  if (broken === undefined) return `${lines.join('\n')}\n`
  throw new BuildError(`A field of a pacman package must be one line: ${JSON.stringify(broken)}.`, {
    remedy: 'Remove the break.',
  })
}
