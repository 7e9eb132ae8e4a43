import type { PackageLifecycle } from 'lading/plugin'
import functions from './lifecycle.sh?raw'
import takeover from './takeover.sh?raw'

export const RPM_LIFECYCLE: PackageLifecycle = {
  functions: functions + takeover,
  accountCalls: [
    ['pre', 'before', 'create_account'],
    ['post', 'before', 'create_home'],
    ['pre', 'before', '[ "$1" = 1 ] || note_units'],
    ['posttrans', 'before', 'retire_units'],
    ['pre', 'before', 'take_over "$@"'],
    ['posttrans', 'before', 'finish_takeover'],
  ],
  serviceCalls: [
    ['pre', 'before', 'before_unpacking "$@"; plan_pause'],
    ['post', 'before', 'pause_service; after_installing'],
    ['preun', 'after', 'before_removing "$@"'],
    ['postun', 'before', 'after_removing'],
    ['posttrans', 'before', 'end_pause'],
    ['posttrans', 'after', 'after_transaction'],
  ],
  prerequisites: { rpm: ['/usr/sbin/groupadd', '/usr/sbin/useradd'] },
}
