import { withRevisionInside } from 'lading/plugin'

export interface RpmVersion {
  readonly version: string
  readonly release: string
}

/**
 * What dpkg would take for the revision is the release, so that both formats put versions in the same order. Where the
 * build has a release of its own, the revision would be lost that way, and joins the version.
 */
export function rpmVersionOf(spelled: string, hasOwnRelease: boolean): RpmVersion {
  const parts = spelled.split('-')
  if (hasOwnRelease || parts.length === 1) return { version: withRevisionInside(spelled), release: '1' }
  // No revision at all is release 1, so the first revision, and what leads up to it, must be more.
  const release = (parts.pop() ?? '').replace(/^1(?=~|$)/, '1.0').replace(/^0\.dirty$/, '1.0~dirty')
  return { version: parts.join('.'), release }
}
