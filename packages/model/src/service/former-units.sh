# shellcheck shell=sh disable=SC2154
# This version may have renamed or dropped the service, which the old version's scripts cannot know.
note_units() {
  mkdir -p /run
  # The last two are how sbt-native-packager's units and init scripts name the app.
  grep -lsF -e "/$folder/libexec/run-service" -e "/$folder/bin/" -e "/run/$folder/running.pid" \
    /usr/lib/systemd/system/*.service /usr/local/lib/systemd/system/*.service \
    /etc/systemd/system/*.service /etc/init.d/* /etc/init/*.conf |
    while read -r unit; do
      case $unit in *.dpkg-* | *.rpm*) continue ;; esac
      echo "$unit" >>"$units"
      # Only an init script knows how to stop its service.
      case $unit in /etc/init.d/*) cp "$unit" "$units.${unit##*/}" ;; esac
    done
}

# A service whose file went with the old version would run on, and hold the ports that the new one needs.
retire_units() {
  [ -e "$units" ] || return 0
  while read -r unit <&4; do
    [ -e "$unit" ] || case $unit in
      *.service) retire_unit "${unit##*/}" ;;
      /etc/init/*) retire_job "$(basename "$unit" .conf)" ;;
      *) retire_script "${unit##*/}" ;;
    esac
    rm -f "$units.${unit##*/}"
  done 4<"$units"
  rm -f "$units"
}

retire_job() {
  if policy_allows stop "$1"; then initctl stop "$1" >/dev/null 2>&1 || true; fi
  rm -f "/etc/init/$1.override"
}

# $2 is a copy of the init script that started the service.
stop_by_copy() {
  [ -e "$2" ] && policy_allows stop "$1" || return 0
  # /run may forbid running programs. The variables keep the script from handing the command to systemd.
  interpreter=$(sed -n '1s/^#! *//p' "$2")
  # shellcheck disable=SC2086
  SYSTEMCTL_SKIP_REDIRECT=1 _SYSTEMCTL_SKIP_REDIRECT=1 ${interpreter:-sh} "$2" stop || echo "The $1 service did not stop." >&2
  if systemd_is_running; then systemctl stop "$1.service" 2>/dev/null || true; fi
  forget_failure "$1.service"
}

retire_script() {
  stop_by_copy "$1" "$units.$1"
  rm -f /etc/rc[0-6S].d/[SK][0-9][0-9]"$1"
  if command -v insserv >/dev/null; then insserv >/dev/null 2>&1 || true; fi
  reload_services
}

retire_unit() {
  # One that only changed its directory is still the service, and an rpm has enabled it by now.
  [ "$1" != "${definition##*/}" ] || return 0
  if systemd_is_running && policy_allows stop "${1%.service}"; then
    # systemd complains if the unit was not running, and so is no longer loaded.
    systemctl stop "$1" 2>/dev/null || true
  fi
  forget_failure "$1"
  [ -z "${DPKG_MAINTSCRIPT_PACKAGE:-}" ] || deb-systemd-helper purge "$1" >/dev/null || true
  rm -f /etc/systemd/system/*.wants/"$1"
  reload_services
}
