# shellcheck shell=sh disable=SC2154
# The package has a link at $link. If a directory is there, from another layout or from the administrator, its
# content moves to $directory. Nothing is removed until the copy is whole and both paths lead to it.
if [ -d "$link" ] && [ ! -L "$link" ]; then
  if [ -e "$directory" ] && [ "$(readlink -f "$directory")" != "$(readlink -f "$link")" ]; then
    echo "$link and $directory are both directories. Merge the first into the second, then make it a link." >&2
  elif [ -L "$directory" ] || [ ! -e "$directory" ]; then
    mkdir -p "$(dirname "$directory")"
    copy=$(mktemp -d "$directory.XXXXXX")
    aside=$link.${copy##*.}
    if ! owners_of "$link" | grep -qvxF "$package" && cp -a "$link/." "$copy" && mv -T "$link" "$aside"; then
      rm -f "$directory"
      mv -T "$copy" "$directory"
      ln -s "$target" "$link"
      rm -rf --one-file-system "$aside" || true
    else
      rm -rf "$copy"
      [ -L "$directory" ] || ln -s "$link" "$directory"
      echo "$link is another package's too, or cannot be moved, so $directory is a link to it." >&2
    fi
  fi
fi
