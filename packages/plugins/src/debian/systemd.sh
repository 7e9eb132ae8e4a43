# shellcheck shell=sh disable=SC2154
# The helper remembers whether the administrator disabled the service before the package was last removed.
register_service() {
  if [ "$autostart" = yes ] && deb-systemd-helper --quiet was-enabled "$service.service"; then
    deb-systemd-helper enable "$service.service" >/dev/null || true
  else
    deb-systemd-helper update-state "$service.service" >/dev/null || true
  fi
}

unregister_service() {
  if command -v deb-systemd-helper >/dev/null; then deb-systemd-helper purge "$service.service" >/dev/null || true; fi
}

control_service() {
  systemd_is_running || return 0
  case $1 in
    # This brings back one that was running, which deb-systemd-invoke would refuse if it is disabled.
    start) ! policy_allows start || systemctl start "$service.service" ;;
    try-restart) ! service_is_running || deb-systemd-invoke try-restart "$service.service" >/dev/null ;;
    *) deb-systemd-invoke "$1" "$service.service" >/dev/null ;;
  esac
}
