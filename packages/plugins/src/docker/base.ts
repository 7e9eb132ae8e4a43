import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import {
  type BaseImage,
  type BaseLocation,
  baseVariable,
  parseReference,
  type RegistryOptions,
} from '@lading/formats/oci'
import { type Context, type Runtime, sharedCacheDirectory } from 'lading/plugin'
import { LAYOUT_PREFIX } from './keys.ts'

/** Null for `scratch`. */
export function locateBase(base: string): BaseLocation | null {
  if (base === 'scratch') return null
  if (!base.startsWith(LAYOUT_PREFIX)) return { kind: 'registry', reference: parseReference(base) }
  // Both a path and an image's name can hold colons, so the disk decides where the one ends.
  const parts = base.slice(LAYOUT_PREFIX.length).split(':')
  const readings = parts.map((_, index) => ({
    kind: 'layout' as const,
    directory: resolve(parts.slice(0, index + 1).join(':')),
    tag: parts.slice(index + 1).join(':') || undefined,
  }))
  return readings.findLast(({ directory }) => existsSync(directory)) ?? readings.at(-1) ?? null
}

export function registryOptions(insecureRegistries: readonly string[], ctx: Context): RegistryOptions {
  const { log, signal, scratchDirectory } = ctx
  return { cacheDirectory: sharedCacheDirectory(), scratchDirectory, insecureRegistries, log, signal }
}

/** A runtime's official images say what they hold, as `jdk-17.0.9+9`, `jdk8u392-b08` or `22.1.0`. */
export async function warnOfWrongRuntime(base: BaseImage, needed: Runtime | null, ctx: Context): Promise<void> {
  if (needed === null) return
  const { name, version, versionRange, versionVariable = '' } = needed
  const held = baseVariable(base, versionVariable) ?? ''
  const major = /^\D*(?:1\.)?(\d+)/.exec(held)?.[1]
  const warn = (wanted: number | string, found: string, other: string): void =>
    ctx.log.warn(
      `The app needs ${name} ${wanted}, but the base image's ${versionVariable} says ${found}. Set ${other} dockerBaseImage.`,
    )
  if (major !== undefined && Number(major) < version) warn(version, major, 'a newer')
  else if (versionRange !== undefined) {
    const { satisfies, valid } = await import('semver')
    if (valid(held) && !satisfies(held, versionRange, { loose: true })) warn(versionRange, held, 'another')
  }
}
