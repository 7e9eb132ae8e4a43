import { extname } from 'node:path'
import { type Computation, from, settingKey, taskKey } from '@lading/engine'
import type { Entry } from '@lading/formats'
import * as z from 'zod/mini'
import { version } from '../base/keys.ts'
import { type Platform, packageSystem, parsePlatform, type System } from '../platform.ts'
import { packageArchitecture, packageBin, packageName } from './keys.ts'

/** A built package. */
export interface Artifact {
  /** Absolute. */
  readonly path: string
  /** Such as `deb`, `zip` or `image`. */
  readonly format: string
  /** As the format spells it. */
  readonly name: string
  /** As the format spells it. */
  readonly version: string
  readonly platform: Platform
}

/** How an artifact came about. */
export interface ArtifactOrigin {
  readonly entries: readonly Entry[]
  /** Its configuration in lower case, such as `docs` or `prod`. Null in a format's own. */
  readonly variant: string | null
  /** The path of its detached signature, or `embedded`. Null if it is not signed. */
  readonly signature: string | null
}

export const artifact = taskKey<Artifact>(
  'artifact',
  'Builds `packageBin`, and gives its `path`, `format`, `name`, `version` and `platform`.',
  z.custom<Artifact>((value) => typeof value === 'object' && value !== null && 'path' in value),
)

/** Packaging tasks give bare paths, as builds expect. What each file is, is kept beside them. */
const byPath = new Map<string, ArtifactOrigin & { readonly built: Artifact }>()

export function noteArtifact(built: Artifact, origin: ArtifactOrigin): void {
  byPath.set(built.path, { ...origin, built })
}

/** What a packaging task of this run gave as `path`, or undefined for a file that came about otherwise. */
export function artifactAt(path: string): Artifact | undefined {
  return byPath.get(path)?.built
}

export function originOfArtifact(path: string): ArtifactOrigin | undefined {
  return byPath.get(path)
}

export const formatConfiguration = settingKey<string | null>(
  'formatConfiguration',
  "The name of the nearest configuration that is a format's own.",
  z.nullable(z.string()),
  { hidden: true },
)

export function platformOf(values: { packageArchitecture: string; packageSystem: System | null }): Platform {
  const platform = parsePlatform(values.packageArchitecture)
  return { ...platform, system: values.packageSystem ?? platform.system }
}

/** A build may replace `packageBin` with a file of its own making, which is then described by the plain keys. */
export const packageBinArtifact: Computation<Artifact> = from(
  { path: packageBin, name: packageName, version, packageArchitecture, packageSystem },
  ({ path, name, version, ...rest }) =>
    artifactAt(path) ?? { path, format: extname(path).slice(1), name, version, platform: platformOf(rest) },
)
