# shellcheck shell=sh disable=SC2154
# This version may have renamed or dropped the service, which the old version's scripts cannot know.
note_units() {
  mkdir -p /run
  grep -lsF "/$package/libexec/run-service" /usr/lib/systemd/system/*.service >>"$units" || true
}

# A unit whose file went with the old version would run on, and hold the ports that the new one needs.
retire_units() {
  [ -e "$units" ] || return 0
  while read -r unit; do
    [ -e "$unit" ] || retire_unit "${unit##*/}"
  done <"$units"
  rm -f "$units"
}

retire_unit() {
  if systemd_is_running && policy_allows stop "${1%.service}"; then
    # systemd complains if the unit was not running, and so is no longer loaded.
    systemctl stop "$1" 2>/dev/null || true
    systemctl reset-failed "$1" 2>/dev/null || true
  fi
  [ -z "${DPKG_MAINTSCRIPT_PACKAGE:-}" ] || deb-systemd-helper purge "$1" >/dev/null || true
  rm -f /etc/systemd/system/*.wants/"$1"
  reload_services
}
