# shellcheck shell=sh disable=SC2154
service_is_enabled() {
  systemctl --quiet is-enabled "$service.service" 2>/dev/null
}

register_service() {
  if [ "$autostart" = yes ] && command -v systemctl >/dev/null; then
    systemctl --quiet --no-reload enable "$service.service" || true
  fi
}

unregister_service() {
  if command -v systemctl >/dev/null; then systemctl --quiet --no-reload disable "$service.service" || true; fi
}

control_service() {
  systemd_is_running && policy_allows "$1" || return 0
  case $1 in
    restart) service_is_enabled || return 0 ;;
    try-restart) service_is_running || return 0 ;;
  esac
  systemctl "$1" "$service.service"
}

service_is_running() {
  systemd_is_running && systemctl --quiet is-active "$service.service"
}

# systemd counts an upgrade's restart against the start limit, and could refuse it.
prepare_restart() {
  if service_is_running; then systemctl reset-failed "$service.service" || true; fi
}
