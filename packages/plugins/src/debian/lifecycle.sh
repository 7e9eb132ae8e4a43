# shellcheck shell=sh disable=SC2154
# An empty marker says that the service is new here. Any other keeps the state that the administrator gave it.
before_unpacking() {
  case $1 in
    install | upgrade)
      if [ "$1" = install ] || [ ! -e "$definition" ]; then note_new_service; fi
      ;;
  esac
}

# The old version runs until now, so a failed upgrade never leaves the service stopped.
after_installing() {
  case $1 in
    configure)
      action=try-restart
      if [ -s "$marker" ]; then
        resume_service
      elif [ -z "${2:-}" ] || [ -e "$marker" ] || [ -e "$unregistered" ]; then
        register_service
        # This leaves a disabled service alone. One that is enabled may come from a package that this one replaces.
        action=restart
      fi
      reload_services
      say_if_unsupported
      prepare_restart
      control_service "$action" || echo "The $service service did not start. See its log." >&2
      rm -f "$marker" "$unregistered"
      ;;
    abort-remove)
      [ ! -e "$marker" ] || control_service start || echo "The $service service did not start. See its log." >&2
      rm -f "$marker"
      ;;
  esac
}

# Another tool's package has stopped it, and nothing tells whether it was running.
resume_service() {
  if [ "$autostart" = yes ]; then action=restart; else echo "The $service service is left for you to start." >&2; fi
  grep -q enable "$marker" || return 0
  autostart=yes
  # After a return to that package, Debian's helper would take what its prerm did for the administrator's choice.
  case $definition in *.service) unregister_service ;; esac
  register_service
}

# Here the marker says that the service is to come back if the removal is called off.
before_removing() {
  if [ "$1" = remove ] && service_is_ours; then
    if service_is_running; then : >"$marker"; fi
    control_service stop || echo "The $service service did not stop." >&2
  fi
}

# A package that replaces this one may have taken the service over.
service_is_ours() {
  files=$(dpkg-query -L "$package") || return 0
  printf '%s\n' "$files" | grep -qxF "$definition"
}

# A definition that is still there after a purge is another package's.
after_removing() {
  case $1 in
    remove | purge | abort-install | abort-upgrade)
      rm -f "$marker"
      # The version that stays may have brought the service, and not be configured yet.
      if [ "$1" != abort-upgrade ] || [ ! -e "$definition" ]; then rm -f "$unregistered"; fi
      [ "$1" != purge ] || [ -e "$definition" ] || unregister_service
      forget_removed_service
      case $1:$definition in remove:*/init.d/*) forget_leftover_script ;; esac
      ;;
  esac
}

# An init script stays until the purge, and systemd still makes a unit of it unless another has that name.
forget_leftover_script() {
  systemd_is_running && service_is_ours || return 0
  [ "$(systemctl show -p SourcePath "$service.service")" != "SourcePath=$definition" ] || forget_failure "$service.service"
}
