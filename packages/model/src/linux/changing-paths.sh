# shellcheck shell=sh disable=SC2154
# Paths are split at line breaks alone, and are never patterns.
read_by_lines() {
  set -f
  IFS='
'
}

is_there() {
  [ -e "$1" ] || [ -L "$1" ]
}

is_directory() {
  [ -d "$1" ] && [ ! -L "$1" ]
}

# Searches what a function lists. The package manager is slow, so it is asked once, and only if something is in the way.
search_in() {
  mkdir -p "$journal"
  [ -e "$journal/$1" ] || "$1" >"$journal/$1" 2>/dev/null || true
  list=$journal/$1
  shift
  grep -aF "$@" "$list"
}

is_shared() {
  search_in foreign_paths -q "/$1/"
}

holds_mount() {
  real=$(readlink -f "$1" | sed 's/ /\\040/g')
  grep -qsF -e " $real " -e " $real/" /proc/self/mounts
}

name_beside() {
  aside=$1$suffix number=0
  while is_there "$aside"; do
    number=$((number + 1))
    aside=$1.$number$suffix
  done
}

# A move is noted before it is made, so that one that is cut short can be finished or undone.
note_move() {
  mkdir -p "$journal"
  printf '%s\n' "$1 $2/$aside" >>"$journal/log"
}

set_aside() {
  name_beside "$2"
  note_move "$1" "$2"
  mv -T "$2" "$aside"
}

# For what the old version needs only if the upgrade is called off.
put_away() {
  mkdir -p "$journal"
  aside=$(mktemp -d "$journal/XXXXXX")/item
  note_move old "$1"
  mv -T "$1" "$aside"
}

# A link that the administrator put in the place of a directory stays, and the files go where it leads.
clear_link() {
  if search_in packaged_links -qx "$1//$(readlink "$1")"; then
    put_away "$1"
  elif search_in packaged_links "$1//" | cut -b "1-$(printf %s "$1//" | wc -c)" | grep -aqxF "$1//"; then
    set_aside file "$1"
  fi
}

clear_file() {
  if is_shared "$1"; then return 0; fi
  if search_in edited_paths -qx "$1" || ! search_in packaged_paths -qx "$1"; then set_aside file "$1"; fi
}

# $2 is where a link that is to stand at $1 leads.
clear_directory() {
  # dpkg-maintscript-helper is at work here.
  [ ! -e "$1/.dpkg-staging-dir" ] || return 0
  if is_shared "$1" || holds_mount "$1"; then
    echo "$1 is another package's too, or a mount point, so it cannot be replaced." >&2
    # That is no failure where a link is to be, and the old version had nothing there either.
    [ -n "$2" ] && ! search_in packaged_paths -q "$1/" && return 0
    return 1
  fi
  search_in edited_paths -qx "$1" || true
  search_in packaged_paths -vx -f "$journal/edited_paths" >>"$journal/unedited" || true
  [ ! -d "$2" ] || guard_namesakes "$1" "$2"
  case $IFS$directories in
    *"$IFS${2#/}//"*) set_aside merge "$1" ;;
    *) set_aside directory "$1" ;;
  esac
}

# The old version's files are removed by name, through the new link. A second name keeps what is not the package's.
guard_namesakes() {
  for old in $(search_in packaged_paths "$1/"); do
    namesake=$2${old#"$1"}
    if is_there "$namesake" && ! is_directory "$namesake" && ! search_in packaged_paths -qx "$namesake"; then
      name_beside "$namesake"
      note_move guard "$namesake"
      ln -P "$namesake" "$aside"
    fi
  done
}

# $1 is in the copy of $2. A relative link that leads out of the copy is given the whole path that it had.
anchor_links() {
  set +f
  for item in "$1"/* "$1"/.[!.]* "$1"/..?*; do
    if is_directory "$item"; then
      anchor_links "$item" "$2/${item##*/}" || return 1
    elif [ -L "$item" ]; then
      target=$(readlink "$item")
      case $target in /*) continue ;; esac
      case $(realpath -ms "$1/$target")/ in "$copy"/*) continue ;; esac
      # From inside, so that a link put in the directory's place cannot redirect it.
      (cd -P "$1" && [ "$(pwd -P)" = "$1" ] && ln -sfT "$(realpath -ms "$2/$target")" "./${item##*/}") || return 1
    fi
  done
}

# Configuration moves to $2 beforehand, with the link $3 in its place, so that the package manager sees the edits.
# Nothing is removed until the copy is whole. Both paths then lead to it, so this never needs undoing.
carry_configuration() {
  if is_shared "$1" || holds_mount "$1"; then
    mkdir -p "$(dirname "$2")"
    [ -L "$2" ] || ln -s "$1" "$2"
    echo "$1 is another package's too, or a mount point, so $2 is a link to it." >&2
    return 0
  fi
  mkdir -p "$(dirname "$2")"
  copy=$(mktemp -d "$2.XXXXXX")
  copy=$(readlink -f "$copy")
  name_beside "$1"
  if ! cp -a "$1/." "$copy" || ! (anchor_links "$copy" "$(readlink -f "$1")") || ! mv -T "$1" "$aside"; then
    rm -rf "$copy"
    return 1
  fi
  rm -f "$2"
  mv -T "$copy" "$2"
  ln -s "$3" "$1"
  rm -rf --one-file-system "$aside" || true
  after_carrying "$1"
  carried=yes
}

after_carrying() {
  :
}

clear_for_link() {
  case $2 in
    /*) leads_to=$(realpath -ms "$2") ;;
    *) leads_to=$(realpath -ms "${1%/*}/$2") ;;
  esac
  case $configuration in
    *"$IFS${1#/}$IFS"*)
      if ! is_there "$leads_to" || [ "$(readlink -f "$leads_to")" = "$(readlink -f "$1")" ]; then
        carry_configuration "$1" "$leads_to" "$2"
        return
      elif [ -n "$(ls -A "$1")" ] && ! search_in packaged_paths -q "$1/"; then
        echo "$1 and $leads_to are both directories. Merge the first into the second, then make it a link." >&2
        return
      fi
      ;;
  esac
  clear_directory "$1" "$leads_to"
}

# Each line of the lists is a path, two slashes, and then a link's target or the names of a directory's files.
clear_paths() {
  for line in $shared $directories; do
    parent=/${line%%//*}
    if [ -L "$parent" ]; then clear_link "$parent"; elif [ -f "$parent" ]; then clear_file "$parent"; fi
    [ -d "$parent" ] || continue
    IFS=/
    # shellcheck disable=SC2086
    set -- ${line#*//}
    read_by_lines
    parent=${parent%/}
    for name; do
      if [ -L "$parent/$name" ]; then
        clear_link "$parent/$name"
      elif [ -d "$parent/$name" ]; then
        clear_directory "$parent/$name" ''
      fi
    done
  done
  for line in $links; do
    path=/${line%%//*}
    if is_directory "$path"; then
      clear_for_link "$path" "${line#*//}"
    elif [ -f "$path" ] && [ ! -L "$path" ]; then
      clear_file "$path"
    fi
  done
}

# No package manager turns a directory into a link or a file, or a link into a directory, and keeps what is not its own.
make_way() {
  if [ -d "$journal" ]; then
    [ ! -e "$journal/log" ] || cat "$journal/log" >>"$journal/earlier"
    (cd "$journal" && rm -f log packaged_paths packaged_links edited_paths foreign_paths)
  fi
  note_service
  carried=no
  clear_paths
  [ "$carried" = no ] || clear_paths
}

note_service() {
  :
}

retire_service() {
  :
}

moves_in() {
  (cd "$journal" && cat "$@") 2>/dev/null || true
}

read_move() {
  kind=${1%% *} path=${1#* }
  aside=/${path#*//} path=${path%%//*}
}

end_guard() {
  if is_there "$path"; then rm -f "$aside"; else mv -T "$aside" "$path"; fi
}

# Puts back what this attempt moved.
undo_moves() {
  [ -d "$journal" ] || return 0
  for line in $(moves_in log | tac); do
    read_move "$line"
    is_there "$aside" || continue
    if [ "$kind" = guard ]; then
      end_guard
    elif ! is_there "$path"; then
      mv -T "$aside" "$path"
    elif [ "$kind" != old ]; then
      echo "What was at $path is now at $aside." >&2
    fi
  done
  rm -f "$journal/log"
  [ -e "$journal/earlier" ] || rm -rf "$journal"
}

remove_unedited() {
  set --
  for old in $(grep -aF "$path/" "$journal/unedited" | LC_ALL=C sort -ru); do
    case $old in "$path"/*) set -- "$@" "$aside${old#"$path"}" ;; esac
    if [ $# -ge 200 ]; then
      rm -df "$@" 2>/dev/null || true
      set --
    fi
  done
  rm -df "$@" 2>/dev/null || true
}

# Moves what has no namesake in $2 there.
merge_into() {
  set +f
  for item in "$1"/* "$1"/.[!.]* "$1"/..?*; do
    is_there "$item" || continue
    if ! is_there "$2/${item##*/}"; then
      mv -nT "$item" "$2/${item##*/}" || true
    elif is_directory "$item" && is_directory "$2/${item##*/}"; then
      merge_into "$item" "$2/${item##*/}"
    fi
  done
  set -f
  rmdir "$1" 2>/dev/null || true
}

finish_moves() {
  retire_service
  settle_moves
}

# With the new files in place, the old version's go. The administrator's follow the link, or stay aside.
settle_moves() {
  for line in $(moves_in earlier log); do
    read_move "$line"
    is_there "$aside" || continue
    case $kind in
      old) continue ;;
      guard) end_guard ;;
      directory | merge)
        remove_unedited
        if [ "$kind" = merge ] && [ -L "$path" ] && [ -d "$path" ]; then merge_into "$aside" "$path"; fi
        rmdir "$aside" 2>/dev/null || true
        ;;
    esac
    if is_there "$aside"; then echo "What you added or changed at $path is kept as $aside." >&2; fi
  done
}

close_journal() {
  [ ! -d "$journal" ] || rm -rf "$journal"
}
