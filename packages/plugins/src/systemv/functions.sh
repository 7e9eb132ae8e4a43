# shellcheck shell=sh disable=SC2154
service_is_enabled() {
  set -- /etc/rc[2-5].d/S??"$service"
  [ -e "$1" ]
}

service_is_running() {
  "$definition" status >/dev/null 2>&1
}

register_service() {
  command -v chkconfig >/dev/null || return 0
  chkconfig --add "$service" || true
  [ "$autostart" = yes ] || chkconfig "$service" off || true
}

unregister_service() {
  if command -v chkconfig >/dev/null; then chkconfig --del "$service" || true; fi
}

# Where no init system runs, as while an image is made, nothing is started that was not running.
control_service() {
  [ -x "$definition" ] && policy_allows "$1" || return 0
  if systemd_is_running; then
    systemctl "$1" "$service.service"
  elif [ "$1" != restart ] || runlevel >/dev/null 2>&1; then
    "$definition" "$1"
  fi
}

# systemd ran init scripts through this generator until version 260.
say_if_unsupported() {
  for generator in /lib /usr/lib; do
    [ ! -e "$generator/systemd/system-generators/systemd-sysv-generator" ] || return 0
  done
  ! systemd_is_init || say_unsupported 'it has an init script, and this systemd runs none'
}
