# shellcheck shell=sh disable=SC2154
# For an upgrade from a package that another tool made. $takeover is a file that says so until the upgrade is over.
begin_takeover() {
  mkdir -p "${takeover%/*}"
  : >"$takeover"
}

# The old service's settings were read by root, and an init script ran them as sh.
adopt_settings() {
  case $definition in */init.d/*) say_sysconfig_is_unread ;; esac
  [ -f "$settings" ] || return 0
  if ! chroot --userspec="$user:$group" / test -r "$settings" && chgrp "$group" "$settings" && chmod g+r "$settings"; then
    echo "The group $group may now read $settings, since the service reads it as $user." >&2
  fi
  if grep -Eq '^[[:space:]]*((\.|source|if|ulimit|umask)[[:space:]]|(export +)?(RUN_OPTS|PIDFILE|DAEMON_(USER|GROUP))=)' "$settings"; then
    echo "Check $settings: commands in it are no longer run, and RUN_OPTS, PIDFILE and DAEMON_USER have no effect." >&2
  fi
  say_changed_values
}

# systemd expanded nothing, and sh expanded values without quotes too. Now those in double quotes are, and no others.
say_changed_values() {
  case $definition in
    *.service) value='"[^"]*[$`]' ;;
    *) value="([^\"'].*)?([\$\`\\]|[[:space:]]#)" ;;
  esac
  names=$(sed -En "s/^[[:space:]]*(export +)?([A-Za-z_][A-Za-z0-9_]*)=$value.*/\\2/p" "$settings" | tr '\n' ' ')
  [ -z "$names" ] || echo "Check ${names}in $settings: a value in double quotes is now read as sh reads it, and any other as it stands." >&2
}

say_sysconfig_is_unread() {
  if grep -Eqsv '^[[:space:]]*(#|PACKAGE_PREFIX=|$)' "/etc/sysconfig/$folder"; then
    echo "/etc/sysconfig/$folder is no longer read. Move its lines to $settings." >&2
  fi
}

say_ini_is_kept() {
  echo "Your edited $ini stays in force. Its options win over those that this version brings." >&2
}
