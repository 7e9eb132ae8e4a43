# shellcheck shell=sh disable=SC2154
upstart_is_running() {
  initctl version 2>/dev/null | grep -q upstart
}

service_is_running() {
  initctl status "$service" 2>/dev/null | grep -q start/
}

service_is_enabled() {
  ! grep -qsx manual "/etc/init/$service.override"
}

register_service() {
  [ "$autostart" = yes ] || [ -e "/etc/init/$service.override" ] || echo manual >"/etc/init/$service.override"
}

unregister_service() {
  rm -f "/etc/init/$service.override"
}

reload_services() {
  if upstart_is_running; then initctl reload-configuration || true; fi
}

# "initctl restart" would keep the job's old definition.
control_service() {
  upstart_is_running && policy_allows "$1" || return 0
  if service_is_running; then
    [ "$1" != start ] || return 0
    initctl stop "$service" >/dev/null
  elif [ "$1" = try-restart ] || ! service_is_enabled; then
    return 0
  fi
  [ "$1" = stop ] || initctl start "$service" >/dev/null
}

say_if_unsupported() {
  [ ! -x /sbin/init ] || command -v initctl >/dev/null || say_unsupported 'it has an upstart job, and there is no upstart'
}
