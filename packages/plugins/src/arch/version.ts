import { linuxVersionOf } from 'lading/plugin'

export interface ArchVersion {
  readonly epoch: number | null
  readonly version: string
  readonly release: string
  /** What followed the release, which can hold only numbers. */
  readonly dropped: string
}

/**
 * Puts versions in the order that dpkg and rpm give them. pacman has no tilde: there, a version comes before its own
 * beginning only when letters follow a digit directly, as in `1.0rc1`.
 */
export function archVersionOf(given: string): ArchVersion {
  const { epoch, version } = linuxVersionOf(given)
  const parts = version.split('-')
  const revision = (parts.length > 1 && parts.pop()) || '1'
  const [, release = '1', dropped = ''] = /^(\d+(?:\.\d+)?)(.*)$/.exec(revision) ?? []
  const spelled = parts
    .join('.')
    .replace(/[.+]*~[.+~]*/g, '~')
    .replace(/~(?![a-z])/gi, '~pre')
    // Nothing that follows `beta` sorts before it, but all that starts with `bet.` does.
    .replace(/[a-z]+~/gi, (word) => `${word.slice(0, -2) || 'A'}.`)
    .replaceAll('~', '')
  return { epoch, version: spelled, release, dropped: dropped.replace(/^\W+/, '') }
}
