# shellcheck shell=sh disable=SC2154
installed_script() {
  dpkg-query --control-show "$package" "$1" 2>/dev/null || true
}

# Lading's own packages are known by a function of their preinst. Of one that was removed, only the postrm is left.
take_over() {
  case $1 in
    upgrade)
      if installed_script preinst | grep -q '^create.account()'; then
        carry_takeover_on
        return
      fi
      ;;
    install) installed_script postrm | grep -q '^deleteUser() {' || return 0 ;;
    *) return 0 ;;
  esac
  begin_takeover
  # sbt-native-packager's prerm has just disabled the service, as it does before every upgrade.
  if installed_script prerm | grep -Eq '^[^#]*(systemctl.* disable|update-rc\.d.* remove)'; then echo enable >"$takeover"; fi
  hold_settings
  case $definition in /etc/*) hold_definition ;; esac
}

# The installed version began it and was never configured. Its postrm, which runs next, must not call it off.
carry_takeover_on() {
  [ -e "$takeover" ] || return 0
  : >"$takeover.again"
  hold_settings
}

hold_settings() {
  hold_edited "$settings" "$packaged_settings"
  hold_edited "$ini" "$packaged_ini"
}

# dpkg would ask about an init script that becomes a configuration file only now.
hold_definition() {
  [ -f "$definition" ] && [ -z "$(recorded_digest "$definition")" ] || return 0
  digest=$(md5sum <"$definition")
  installed_script md5sums | grep -qxF "${digest%-}${definition#/}" || echo edited >>"$takeover"
  mv "$definition" "$definition.dpkg-held"
}

# One that the administrator wrote or changed is kept.
release_definition() {
  [ -n "$definition" ] && [ -e "$definition.dpkg-held" ] || return 0
  if grep -q edited "$takeover"; then
    mv --backup=numbered "$definition.dpkg-held" "$definition.dpkg-bak"
    echo "What you added or changed at $definition is kept as $definition.dpkg-bak." >&2
  else
    rm -f "$definition.dpkg-held"
  fi
}

recorded_digest() {
  dpkg-query -W -f '${Conffiles}\n' "$package" | while read -r line; do
    case $line in "$1 "*) echo "${line#"$1 "}" | cut -d ' ' -f 1 ;; esac
  done
}

# dpkg asks nothing about a file that is the same as the new one, $2. That is empty for none, and a dash for a secret.
hold_edited() {
  digest=$(recorded_digest "$1")
  [ -n "$digest" ] && [ -f "$1" ] && [ "$2" != - ] && [ "$(md5sum <"$1")" != "$digest  -" ] || return 0
  [ -e "$1.dpkg-held" ] || mv "$1" "$1.dpkg-held"
  [ -z "$2" ] || printf %s "$2" >"$1"
}

give_back() {
  [ -e "$1.dpkg-held" ] || [ -L "$1.dpkg-held" ] || return 1
  mv -f "$1.dpkg-held" "$1"
}

# Also when the other tool's package comes back before this one was configured.
call_off_takeover() {
  [ -e "$takeover" ] || return 0
  if [ -e "$takeover.again" ]; then
    rm -f "$takeover.again"
    case $1 in upgrade | abort-upgrade) return 0 ;; esac
  fi
  for held in "$settings" "$ini"; do give_back "$held" || true; done
  if [ -e "$definition" ]; then release_definition; else give_back "$definition" || true; fi
  rm -f "$takeover"
}

finish_takeover() {
  [ -e "$takeover" ] || return 0
  for held in "$settings" "$ini"; do
    [ ! -e "$held.dpkg-held" ] || [ ! -f "$held" ] || cp -p "$held" "$held.dpkg-dist"
  done
  give_back "$settings" || true
  if give_back "$ini"; then say_ini_is_kept; fi
  release_definition
  adopt_settings
  if grep -q enable "$takeover"; then
    echo enable >"$marker"
  elif [ ! -e "$marker" ] && [ ! -e "$unregistered" ]; then
    echo start >"$marker"
  fi
}

# Not before the user's postinst has passed, since a restart in between takes the marker.
close_takeover() {
  rm -f "$takeover" "$takeover.again"
}
