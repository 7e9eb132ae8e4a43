# shellcheck shell=sh disable=SC2154
service_is_enabled() {
  systemctl --quiet is-enabled "$service.service" 2>/dev/null
}

# systemd may come later, in the same transaction or in another. It then finds the links that it would have made.
register_service() {
  [ "$autostart" = yes ] || return 0
  if systemctl --version >/dev/null 2>&1; then
    systemctl --quiet --no-reload enable "$service.service" || true
  elif [ -e "$definition" ]; then
    # shellcheck disable=SC2094
    while IFS='= ' read -r key targets; do
      [ "$key" = WantedBy ] || continue
      for target in $targets; do
        mkdir -p "/etc/systemd/system/$target.wants"
        ln -sf "$definition" "/etc/systemd/system/$target.wants/"
      done
    done <"$definition"
  fi
}

unregister_service() {
  if command -v systemctl >/dev/null; then
    systemctl --quiet --no-reload disable "$service.service" || true
  else
    rm -f /etc/systemd/system/*.wants/"$service.service"
  fi
}

say_if_unsupported() {
  [ ! -x /sbin/init ] || systemd_is_init || say_unsupported 'it has a systemd unit, and the init system is another'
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
