# shellcheck shell=sh disable=SC2154
# Lading's own packages are known by a function of their pre.
take_over() {
  rm -f "$takeover"
  [ "$1" -gt 1 ] && old=$(rpm -q --scripts "$package" 2>/dev/null) || return 0
  case $old in *create?account\(\)*) return 0 ;; esac
  begin_takeover
  if LC_ALL=C rpm -V --nodeps --noscripts "$package" | grep -q '^..5.*/conf/application\.ini$'; then echo ini >"$takeover"; fi
}

# The old package restarts the service on its way out. That must not be while rpm has the edited ini aside, and only
# the old init script can stop what it started. So then the service waits for the end of the transaction.
plan_pause() {
  rm -f "$units.old"
  [ -e "$takeover" ] && [ -e "$definition" ] || return 0
  case $definition in
    */init.d/*) cp "$definition" "$units.old" ;;
    *) [ -s "$takeover" ] || return 0 ;;
  esac
  note_state
}

pause_service() {
  [ -e "$takeover" ] || return 0
  adopt_settings
  [ -s "$marker" ] || return 0
  : >"/run/$service.held"
  if [ -e "$units.old" ]; then stop_by_copy "$service" "$units.old"; else control_service stop || true; fi
  rm -f "$units.old"
}

# systemd takes an init script that did nothing for a service that runs.
end_pause() {
  [ -e "/run/$service.held" ] || return 0
  rm -f "/run/$service.held"
  control_service stop || true
}

finish_takeover() {
  if [ -s "$takeover" ] && [ ! -e "$ini" ] && [ -e "$ini.rpmsave" ] && mv "$ini.rpmsave" "$ini"; then say_ini_is_kept; fi
  rm -f "$takeover"
}
