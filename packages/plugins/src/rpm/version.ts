import { type LinuxVersion, linuxVersionOf } from 'lading/plugin'
/** What dpkg would take for the revision is the release, so that both formats put versions in the same order. */
export function rpmVersionOf(given: string): LinuxVersion & { readonly release: string } {
  const { epoch, version } = linuxVersionOf(given)
  const parts = version.split('-')
  const release = parts.length > 1 ? parts.pop() : undefined
  return { epoch, version: parts.join('.'), release: release ?? '1' }
}
