# shellcheck shell=sh disable=SC2154
systemd_is_running() {
  [ -d /run/systemd/system ]
}

reload_services() {
  if systemd_is_running; then systemctl --system daemon-reload || true; fi
}

prepare_restart() {
  :
}

policy_allows() {
  verdict=0
  [ ! -x /usr/sbin/policy-rc.d ] || /usr/sbin/policy-rc.d "${2:-$service}" "$1" || verdict=$?
  [ "$verdict" != 101 ]
}
