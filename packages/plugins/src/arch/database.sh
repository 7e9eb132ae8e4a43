# shellcheck shell=sh disable=SC2154
packaged_paths() {
  pacman -Qlq "$package" | sed 's,/$,,'
}

edited_paths() {
  LC_ALL=C pacman -Qkk "$package" 2>&1 | LC_ALL=C sed -n 's,^[^/]*\(/.*\) (\(Size\|Modification time\|.* checksum\) mismatch)$,\1,p'
}

# pacman removes the old version's links before it unpacks anything.
packaged_links() {
  :
}

foreign_paths() {
  pacman -Ql | grep -av "^$package " | LC_ALL=C sed 's,^[^/]*,/,; s,/*$,/,'
}

after_carrying() {
  mkdir -p "$journal"
  find "$1/" -type f -printf '%i %p\n' >>"$journal/inodes"
}

# To pacman, configuration that has changed places is an old file and a new one, so it sets an edited one aside.
# Such a one is known by its inode, and put back.
restore_configuration() {
  for line in $(moves_in inodes); do
    file=${line#* }
    if [ -f "$file" ] && [ "$(stat -c %i "$file.pacsave" 2>/dev/null)" = "${line%% *}" ]; then
      mv -T "$file" "$file.pacnew"
      mv -T "$file.pacsave" "$file"
      echo "$file keeps your edits. The package's own is $file.pacnew."
    fi
  done
}
