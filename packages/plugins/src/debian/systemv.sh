# shellcheck shell=sh disable=SC2154
service_is_running() {
  invoke-rc.d --quiet "$service" status >/dev/null 2>&1
}

# Links that exist are left alone, so a service that was disabled stays so.
register_service() {
  [ -x "$definition" ] || return 0
  disabled=""
  [ "$autostart" = yes ] || disabled=yes
  update-rc.d "$service" defaults${disabled:+-disabled} >/dev/null
}

unregister_service() {
  update-rc.d "$service" remove >/dev/null
}

control_service() {
  [ -x "$definition" ] || return 0
  invoke-rc.d "$service" "$1"
}
