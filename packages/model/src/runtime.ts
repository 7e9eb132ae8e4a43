import { type Computation, from, isReplaced, type Key, taskKey } from '@lading/engine'
import * as z from 'zod/mini'
import { oneLine } from './base/keys.ts'

/** Package names, each as its family of package managers writes a dependency. The built-in families are these three. */
export interface ByFamily {
  readonly debian?: readonly string[]
  readonly rpm?: readonly string[]
  readonly arch?: readonly string[]
  readonly [family: string]: readonly string[] | undefined
}

/** What an app needs of its host. Each format takes the part that it can use. */
export interface Runtime {
  /** Such as `java`. */
  readonly name: string
  /** The oldest major version that can run the app, or 0 for any. */
  readonly version: number
  /** All the versions that can, as npm writes a range. An image's base is held against it. */
  readonly versionRange?: string
  readonly dependencies: ByFamily
  /** An image that holds it. */
  readonly baseImage?: string
  /** The variable in which such images say which version they hold. */
  readonly versionVariable?: string
  /** Variables for an image. */
  readonly environment?: Readonly<Record<string, string>>
}

/** What a plugin needs in the package, whatever the build sets the format's own keys to. */
export interface PackageNeeds {
  readonly dependencies?: ByFamily
  /** What must be there before the package's first script runs. */
  readonly prerequisites?: ByFamily
  /** Variables for an image whose base does not set them. */
  readonly defaultEnvironment?: Readonly<Record<string, string>>
  /** The app needs a home in an image. This option of `launchCommand`'s program, with the path after it, names that. */
  readonly homeOption?: string
  /** A variable from which that program takes options, for when a script starts it. */
  readonly optionsVariable?: string
  /** Variables for an image. The build's own win. */
  readonly environment?: Readonly<Record<string, string>>
  /** Directories that go in front of an image's PATH. */
  readonly path?: readonly string[]
  /** Shared libraries that an image must hold, such as `libz.so.1`. It has no package manager to bring them. */
  readonly libraries?: readonly string[]
}

const byFamily = z.record(z.string(), z.optional(z.array(oneLine)))
const environment = z.optional(z.record(z.string(), z.string()))

export const hostRuntime = taskKey<Runtime | null>(
  'hostRuntime',
  'What the host must have, for any kind of app: its packages and its base image. Default: that of `runtimeRequirement`.',
  z.nullable(
    z.strictObject({
      name: oneLine,
      version: z.int().check(z.gte(0)),
      dependencies: byFamily,
      baseImage: z.optional(oneLine),
      versionRange: z.optional(oneLine),
      versionVariable: z.optional(oneLine),
      environment,
    }),
  ),
)

export const packageNeeds = taskKey<readonly PackageNeeds[]>(
  'packageNeeds',
  "The `dependencies` and `prerequisites`, and an image's `environment` and `path`, that plugins need. A `set` of the format's own key keeps them.",
  z.array(
    z.strictObject({
      dependencies: z.optional(byFamily),
      prerequisites: z.optional(byFamily),
      environment,
      path: z.optional(z.array(oneLine)),
      libraries: z.optional(z.array(oneLine)),
      defaultEnvironment: environment,
      homeOption: z.optional(oneLine),
      optionsVariable: z.optional(oneLine),
    }),
  ),
)

/** The packages of a family that bring `hostRuntime`. */
export function runtimeDependencies(family: string): Computation<readonly string[]> {
  return from({ runtime: hostRuntime }, ({ runtime }, ctx) => {
    const known = runtime?.dependencies[family]
    if (runtime && !known) {
      ctx.log.warn(
        `The app needs ${runtime.name}, and hostRuntime names no ${family} package for it. Add one to its dependencies.`,
      )
    }
    return known ?? []
  })
}

/** The packages of a family that `packageNeeds` asks for. */
export function neededPackages(family: string, when: 'dependencies' | 'prerequisites'): Computation<string[]> {
  return from({ needs: packageNeeds }, ({ needs }) => needs.flatMap((need) => need[when]?.[family] ?? []))
}

/**
 * The value of a key whose default holds `needed`. Where a `set` has replaced that default, `needed` is put back in front.
 * What `remove` or `update` took out was meant, and stays out.
 */
export function keeping<T extends readonly string[] | Readonly<Record<string, string>>>(
  key: Key<T>,
  needed: Computation<T>,
): Computation<T> {
  return from({ own: key, needed, isReplaced: isReplaced(key) }, ({ own, needed, isReplaced }) => {
    if (!isReplaced) return own
    return (Array.isArray(own) ? [...new Set([needed, own].flat())] : { ...needed, ...own }) as T
  })
}
