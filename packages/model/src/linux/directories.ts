import type { Entry } from '@lading/formats'

/** Directories of the system or of its base packages, which no application's package may claim or change. */
const SYSTEM_DIRECTORY = new RegExp(
  `^(?:${[
    'bin|boot|dev|etc|home|lib|lib64|media|mnt|opt|proc|root|run|sbin|srv|sys|tmp|usr|var',
    'etc/(?:default|opt|sysconfig|security|pki|ssl|xdg(?:/autostart)?|init|cron\\.\\w+)',
    'etc/(?:init|rc|rc\\.d/init|profile|logrotate|sudoers|sysctl|tmpfiles|pam|security/limits|bash_completion)\\.d',
    '(?:etc|lib|usr/lib)/(?:systemd(?:/system|/user|/system-preset)?|udev(?:/rules\\.d)?|(?:tmpfiles|sysusers|sysctl)\\.d)',
    'usr/local(?:/etc)?',
    'usr(?:/local)?/(?:bin|sbin|lib|lib64|libexec|include|src|games|share)',
    'usr(?:/local)?/share/(?:doc|info|java|licenses|locale|applications|pixmaps|metainfo|mime|fonts|misc)',
    'usr(?:/local)?/share/(?:man(?:/man\\w+)?|icons(?:/hicolor(?:/.*)?)?|bash-completion(?:/completions)?)',
    'var/(?:cache|lib|local|lock|log|opt|run|spool|tmp|www)',
  ].join('|')})$`,
)

export function isSystemDirectory(path: string): boolean {
  return SYSTEM_DIRECTORY.test(path)
}

/**
 * The entries without the directories that are someone else's. A directory is the package's own when it was mapped,
 * bears the package's name, stands directly in /opt or /srv, or lies inside another of its own.
 */
export function withoutForeignDirectories(entries: readonly Entry[], name: string): Entry[] {
  const own = new Set<string>()
  return entries.filter((entry) => {
    if (entry.type !== 'directory') return true
    const end = entry.path.lastIndexOf('/')
    const parent = entry.path.slice(0, Math.max(end, 0))
    const isClaimed = !entry.implied || entry.path.slice(end + 1) === name || ['opt', 'srv'].includes(parent)
    if (own.has(parent) || (isClaimed && !isSystemDirectory(entry.path))) own.add(entry.path)
    return own.has(entry.path)
  })
}
