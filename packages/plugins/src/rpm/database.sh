# shellcheck shell=sh disable=SC2154
# After rpm --prefix, the database has the paths where they went, and a link leads there from where they were packaged.
as_packaged() {
  moved=$(rpm -q --qf '[%{INSTPREFIXES}]' "$package")
  if [ -z "$prefix" ] || [ "${moved:-$prefix}" = "$prefix" ]; then
    cat
  else
    while IFS= read -r line; do
      case $line in "$moved"/*) line=$prefix${line#"$moved"} ;; esac
      printf '%s\n' "$line"
    done
  fi
}

# A ghost is the app's own work.
packaged_paths() {
  rpm -q --qf '[%{FILEFLAGS:fflags} %{FILENAMES}\n]' "$package" | LC_ALL=C sed -n 's,^[^g ]* /,/,p' | as_packaged
}

edited_paths() {
  LC_ALL=C rpm -V --nodeps --noscripts "$package" | LC_ALL=C sed -n 's,^\(S...\|..5.\|....L\)[^/]*/,/,p' | as_packaged
}

packaged_links() {
  rpm -q --qf '[%{FILENAMES}//%{FILELINKTOS}\n]' "$package" | grep -a '^/[^/].*//.' | as_packaged
}

foreign_paths() {
  rpm -qa --qf '[%{=NAME} /%{FILENAMES}/\n]' | grep -av "^$package " | cut -d ' ' -f 2-
}

# zypper has one rpm unpack the package, and runs posttrans itself after that has ended.
undo_unless_unpacked() {
  unpacked=no
  [ ! -e "$units" ] || unpacked=yes
  for line in $(moves_in log); do
    read_move "$line"
    unpacked=no
    [ "$kind" = guard ] || is_there "$path" || break
    unpacked=yes
  done
  [ "$unpacked" = yes ] || undo_moves
}
