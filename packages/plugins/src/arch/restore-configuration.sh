# shellcheck shell=sh disable=SC2154
# To pacman, configuration that has changed places is an old file and a new one, so it sets an edited one aside.
# $moved lists the files as they were, each after its inode, by which such a one is known and put back.
if [ -e "$moved" ]; then
  while IFS= read -r line; do
    file=${line#* }
    if [ -f "$file" ] && [ "$(stat -c %i "$file.pacsave" 2>/dev/null)" = "${line%% *}" ]; then
      mv -T "$file" "$file.pacnew"
      mv -T "$file.pacsave" "$file"
      echo "$file keeps your edits. The package's own is $file.pacnew."
    fi
  done <"$moved"
  rm -f "$moved"
fi
