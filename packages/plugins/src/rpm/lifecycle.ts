import type { PackageLifecycle } from 'lading/plugin'
import functions from './lifecycle.sh?raw'

export const RPM_LIFECYCLE: PackageLifecycle = {
  functions,
  accountCalls: [
    ['pre', 'before', 'create_account'],
    ['post', 'before', 'create_home'],
    ['pre', 'before', '[ "$1" = 1 ] || note_units'],
    ['posttrans', 'before', 'retire_units'],
  ],
  serviceCalls: [
    ['pre', 'before', 'before_unpacking "$@"'],
    ['post', 'before', 'after_installing'],
    ['preun', 'after', 'before_removing "$@"'],
    ['postun', 'before', 'after_removing'],
    ['posttrans', 'after', 'after_transaction'],
  ],
  prerequisites: { rpm: ['/usr/sbin/groupadd', '/usr/sbin/useradd'] },
}
