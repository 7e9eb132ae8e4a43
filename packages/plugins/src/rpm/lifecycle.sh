# shellcheck shell=sh disable=SC2154
# An empty marker says that the service is new here. Any other keeps the state that the administrator gave it.
# A package that this one obsoletes will stop and disable it on its way out, so then the marker records that state.
before_unpacking() {
  mkdir -p /run
  if [ ! -e "$definition" ] || [ -e "$unregistered" ]; then
    note_new_service
  elif [ "$1" = 1 ]; then
    note_state
  fi
}

note_state() {
  enabled=no running=no
  if service_is_enabled; then enabled=yes; fi
  if service_is_running; then running=yes; fi
  echo "$enabled $running" >"$marker"
}

after_installing() {
  [ ! -e "$marker" ] || [ -s "$marker" ] || register_service
  rm -f "$unregistered"
  reload_services
}

# Only now are the old version's files gone and its scriptlets done.
after_transaction() {
  action=try-restart
  if [ -s "$marker" ]; then
    read -r autostart running <"$marker"
    register_service
    reload_services
    [ "$running" = no ] || service_is_running || action=start
  elif [ -e "$marker" ] && [ "$autostart" = yes ]; then
    action=restart
  fi
  rm -f "$marker"
  say_if_unsupported
  prepare_restart
  control_service "$action" || echo "The $service service did not start. See its log." >&2
}

# An upgrade runs this too, for the old version, with the number of versions that remain.
before_removing() {
  if [ "$1" = 0 ]; then
    control_service stop || echo "The $service service did not stop." >&2
    unregister_service
    rm -f "$unregistered"
  fi
}

after_removing() {
  forget_removed_service
}
