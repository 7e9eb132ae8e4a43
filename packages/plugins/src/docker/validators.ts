import {
  type Computation,
  type Entry,
  packageArchitecture,
  packageContents,
  parsePlatform,
  type ValidationProblem,
  type Validator,
  validator,
} from 'lading/plugin'
import { dockerEntrypoint, dockerEnvVars, dockerPlatforms } from './keys.ts'
import { type Account, idOf } from './layers.ts'
import { imagePlatform } from './platform.ts'
import { appAccount } from './spec.ts'

/** Linux's MAX_ARG_STRLEN. */
const LONGEST_ARGUMENT = 128 * 1024

export const refuseWhiteouts: Validator = (entries) =>
  entries
    .filter(({ path }) => /(^|\/)\.wh\.[^/]*$/.test(path))
    .map(({ path }) => ({
      message: `/${path} cannot be in an image, where a name that starts with .wh. deletes a file.`,
      remedy: 'Rename it, or filter it out of mappings.in(Docker).',
    }))

export const checkPlatforms: Computation<Validator> = validator(
  { platforms: dockerPlatforms, needed: packageArchitecture },
  ({ platforms, needed }) =>
    platforms
      .filter((platform) => !isForProcessor(platform, needed))
      .map((platform) => ({
        message: `The app holds code for ${needed}, so it cannot run on ${platform}.`,
        key: dockerPlatforms,
        remedy: `Build each platform on a machine of its kind. If the app does run there, add: packageArchitecture.in(Docker).set('all')`,
      })),
)

function isForProcessor(platform: string, needed: string): boolean {
  const { processor } = parsePlatform(needed)
  return processor === null || imagePlatform(platform).architecture === imagePlatform(`linux/${processor}`).architecture
}

export const checkEnvironment: Computation<Validator> = validator({ env: dockerEnvVars }, ({ env }) =>
  Object.entries(env)
    .filter(([name, value]) => value.match(/(?<=\$\{?)\w+/g)?.includes(name))
    .map(([name]) => ({
      severity: 'warning',
      message: `dockerEnvVars gives ${name} a value with $${name} in it, which is not expanded.`,
      remedy: 'Write the whole value out.',
    })),
)

export const checkEntrypoint: Computation<Validator> = validator({ entrypoint: dockerEntrypoint }, ({ entrypoint }) =>
  (entrypoint ?? [])
    .filter((word) => Buffer.byteLength(word) >= LONGEST_ARGUMENT)
    .map((word) => ({
      message: `An argument of the entry point is longer than the 128 KiB that Linux allows: ${word.slice(0, 60)}...`,
      key: dockerEntrypoint,
      remedy: 'If it is the classpath, use a classpath jar or a fat jar.',
    })),
)

export const checkReadability: Computation<Validator> = validator(
  { contents: packageContents, account: appAccount },
  ({ contents, account }): ValidationProblem[] => {
    const [first, ...others] = contents.entries.filter((entry) => !isReadable(entry, account))
    if (!first) return []
    const more = others.length > 0 ? ` and ${others.length} more` : ''
    return [
      {
        severity: 'warning',
        message: `The app runs as ${account.uid}:${account.gid}, and cannot read /${first.path} (mode ${first.mode.toString(8)})${more}.`,
        remedy: "Widen the mode, or map it with { user: 'app' }.",
      },
    ]
  },
)

function isReadable({ mode, user, group }: Entry, { uid, gid }: Account): boolean {
  const bit = idOf(user, uid) === String(uid) ? 0o400 : idOf(group, gid) === String(gid) ? 0o040 : 0o004
  return uid === 0 || (mode & bit) !== 0
}
