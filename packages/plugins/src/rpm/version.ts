import { withRevisionInside } from 'lading/plugin'

interface RpmVersion {
  readonly version: string
  readonly release: string
}

interface ReleaseRules {
  readonly hasOwnRelease: boolean
  /** As `linuxStrictVersions`. */
  readonly strict: boolean
}

/**
 * What dpkg would take for the revision is the release, so that both formats put versions in the same order. Where the
 * build has a release of its own, the revision would be lost that way, and joins the version.
 */
export function rpmVersionOf(spelled: string, { hasOwnRelease, strict }: ReleaseRules): RpmVersion {
  const parts = spelled.split('-')
  if (hasOwnRelease || parts.length === 1) return { version: withRevisionInside(spelled), release: '1' }
  // No revision at all is release 1, so the first commit after a tag must be more. So must the first revision, but
  // a project that starts each version there has always had release 1.
  const release = (parts.pop() ?? '')
    .replace(strict ? /^1(?=~|$)/ : /^1(?=~g)/, '1.0')
    .replace(/^0\.dirty$/, '1.0~dirty')
  return { version: parts.join('.'), release }
}
