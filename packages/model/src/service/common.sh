# shellcheck shell=sh disable=SC2154
systemd_is_running() {
  [ -d /run/systemd/system ]
}

reload_services() {
  if systemd_is_running; then systemctl --system daemon-reload || true; fi
}

# The marker goes with a restart, after which an installation that was cut short would find its own definition there.
note_new_service() {
  mkdir -p /run "${unregistered%/*}"
  : >"$marker"
  : >"$unregistered"
}

prepare_restart() {
  :
}

# systemd keeps a failed unit after its file has gone, and calls the whole system degraded for it.
forget_failure() {
  if systemd_is_running; then systemctl reset-failed "$1" 2>/dev/null || true; fi
}

# A definition that is left is the next version's, another package's or the administrator's, and its failure is real.
forget_removed_service() {
  reload_services
  systemd_is_running && [ ! -e "$definition" ] || return 0
  [ "$(systemctl show -p LoadState "$service.service")" = LoadState=loaded ] || forget_failure "$service.service"
}

policy_allows() {
  verdict=0
  [ ! -x /usr/sbin/policy-rc.d ] || /usr/sbin/policy-rc.d "${2:-$service}" "$1" || verdict=$?
  [ "$verdict" != 101 ]
}

systemd_is_init() {
  systemd_is_running || case $(readlink -f /sbin/init) in */systemd) ;; *) return 1 ;; esac
}

say_if_unsupported() {
  :
}

say_unsupported() {
  echo "The $service service cannot start on this system: $1. Ask for a package made for its init system." >&2
}
