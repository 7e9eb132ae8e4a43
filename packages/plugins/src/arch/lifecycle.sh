# shellcheck shell=sh disable=SC2154
# The marker says that the service is new here. Any other keeps the state that the administrator gave it.
before_unpacking() {
  if [ -e "$definition" ] && [ ! -e "$unregistered" ]; then rm -f "$marker"; else note_new_service; fi
}

after_unpacking() {
  action=try-restart
  if [ -e "$marker" ]; then
    register_service
    [ "$autostart" = no ] || action=restart
  fi
  rm -f "$marker" "$unregistered"
  reload_services
  say_if_unsupported
  prepare_restart
  control_service "$action" || echo "The $service service did not start. See its log." >&2
}

before_removing() {
  control_service stop || echo "The $service service did not stop." >&2
  unregister_service
  rm -f "$unregistered"
}
