import { BuildError } from 'lading/plugin'
import { minVersion, validRange } from 'semver'

/** The oldest major version that `engines.node` accepts, such as 18 for `^18.17 || >=20`. */
export function oldestMajor(range: string): number {
  const oldest = validRange(range, { loose: true }) === null ? null : minVersion(range, { loose: true })
  if (oldest) return oldest.major
  throw new BuildError(`"engines.node" in package.json is "${range}", which no version of Node satisfies.`, {
    remedy: 'Write a range of versions, such as ">=20".',
  })
}
