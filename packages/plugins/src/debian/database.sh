# shellcheck shell=sh disable=SC2154
packaged_paths() {
  dpkg-query -L "$package" | grep -a ^/
}

edited_paths() {
  dpkg --verify --verify-format rpm "$package" | LC_ALL=C sed -n 's/^..5...... . //p'
}

foreign_paths() {
  dpkg-query -S '*' | grep -av "^$package\(:[a-z0-9-]*\)\?: " | LC_ALL=C sed -n 's,^[^/]*\(/.*\),/\1/,p'
}

# dpkg does not record which paths are links, so they are read from this same script of the installed version.
packaged_links() {
  script=$(dpkg-query --control-show "$package" preinst) || true
  if printf '%s\n' "$script" | grep -aqx "links='"; then
    printf '%s\n' "$script" | LC_ALL=C sed -n "/^links='\$/,/^'\$/ { s/'\\\\''/'/g; s,^,/,p; }"
  else
    guess_links
  fi
}

# In a package with no such list, a link has nothing below it and the archive's time, which is in whole seconds.
guess_links() {
  packed=''
  for old in $(search_in packaged_paths /); do
    if [ -f "$old" ] && [ ! -L "$old" ]; then packed=$(stat -c %.9Y "$old"); fi
    case $old in /usr/* | /opt/*) [ -z "$packed" ] || break ;; esac
  done
  for old in $(search_in packaged_paths /); do
    [ -L "$old" ] && ! search_in packaged_paths -q "$old/" || continue
    made=$(stat -c %.9Y "$old")
    [ "${made%000000000}" != "$made" ] || continue
    if [ "$made" = "$packed" ] || search_in packaged_paths -qx "$(readlink -f "$old")"; then
      printf '%s\n' "$old//$(readlink "$old")"
    fi
  done
}

real_name() {
  printf '%s\n' "$(readlink -m "${1%/*}/")/${1##*/}"
}

# dpkg leaves a configuration file that a version drops in force. It has to be gone before unpacking: dpkg would
# otherwise remember it, take it for deleted by the administrator, and leave it out of a version that has it again.
drop_conffiles() {
  kept=''
  for line in $(dpkg-query -W -f '${Conffiles}\n' "$package" 2>/dev/null); do
    line=${line# } old=${line%" obsolete"}
    digest=${old##* } path=${old% *}
    case $conffiles in *"$IFS${path#/}$IFS"*) continue ;; esac
    [ -f "$path" ] || continue
    [ -n "$kept" ] || kept=$IFS$(for new in $conffiles; do real_name "/$new"; done)$IFS
    case $kept in *"$IFS$(real_name "$path")$IFS"*) continue ;; esac
    # Behind a link that came later there is someone else's file.
    [ "$old" = "$line" ] || [ "$(real_name "$path")" = "$path" ] || continue
    if is_shared "$path" || ! search_in packaged_paths -qx "$path"; then continue; fi
    if [ ! -L "$path" ] && [ "$(md5sum <"$path")" = "$digest  -" ]; then put_away "$path"; else set_aside conffile "$path"; fi
  done
}

# The package's own postinst may carry edits over to a new file, so an edited one is back in its place while that runs.
lend_conffiles() {
  for line in $(moves_in earlier log); do
    read_move "$line"
    [ "$kind" != conffile ] || is_there "$path" || ln -P "$aside" "$path" 2>/dev/null || true
  done
}

take_conffiles_back() {
  for line in $(moves_in earlier log); do
    read_move "$line"
    [ "$kind" = conffile ] && is_there "$path" && is_there "$aside" || continue
    [ "$(stat -c %d:%i "$path")" != "$(stat -c %d:%i "$aside")" ] || rm -f "$path"
  done
}

# $1 is the version being unpacked. The next version that keeps a journal begins a new log.
sign_log() {
  [ ! -e "$journal/log" ] && [ ! -e "$journal/earlier" ] || echo "version $1//$journal/none" >>"$journal/log"
}

# This version was never configured, and $1, which replaces it, knows nothing of what it moved.
hand_over() {
  signed=$(moves_in log | grep -a '^version ') || return 0
  [ "$signed" != "version $1//$journal/none" ] || return 0
  settle_moves
  close_journal
}
