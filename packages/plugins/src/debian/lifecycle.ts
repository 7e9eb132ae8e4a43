import type { PackageLifecycle } from 'lading/plugin'
import functions from './lifecycle.sh?raw'
import systemd from './systemd.sh?raw'
import systemv from './systemv.sh?raw'
import takeover from './takeover.sh?raw'

export const DPKG_LIFECYCLE: PackageLifecycle = {
  functions: functions + takeover,
  overrides: { systemd, systemv },
  accountCalls: [
    ['preinst', 'before', 'case $1 in install | upgrade) create_account ;; esac'],
    ['postinst', 'before', 'case $1 in configure) create_account; create_home ;; esac'],
    ['preinst', 'before', 'case $1 in upgrade) note_units ;; esac'],
    ['postinst', 'before', 'case $1 in configure) retire_units ;; esac'],
    ['preinst', 'before', 'take_over "$@"'],
    ['postinst', 'before', 'case $1 in configure) finish_takeover ;; esac'],
    ['postinst', 'after', 'case $1 in configure) close_takeover ;; esac'],
    ['postrm', 'before', 'case $1 in abort-* | upgrade | remove | purge) call_off_takeover "$1" ;; esac'],
  ],
  serviceCalls: [
    ['preinst', 'before', 'before_unpacking "$@"'],
    ['postinst', 'after', 'after_installing "$@"'],
    ['prerm', 'after', 'before_removing "$@"'],
    ['postrm', 'before', 'after_removing "$@"'],
  ],
  prerequisites: { debian: ['passwd'] },
  // lintian has to see the name itself beside update-rc.d. The name needs no quotes.
  finish: (text, { name }) => text.replaceAll('-rc.d "$service"', `-rc.d ${name}`),
}
