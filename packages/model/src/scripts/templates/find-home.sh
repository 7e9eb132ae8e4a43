die() {
  printf '%s: %s\n' "${0##*/}" "$1" >&2
  exit 1
}

# Sets real_directory to the directory of the file $1, at the end of all links.
find_real_directory() {
  case $1 in
    /*) launcher_path=$1 ;;
    *) launcher_path=./$1 ;;
  esac
  while [ -h "$launcher_path" ]; do
    launcher_link=$(readlink "$launcher_path") || die "cannot follow the link $launcher_path."
    case $launcher_link in
      /*) launcher_path=$launcher_link ;;
      *) launcher_path=${launcher_path%/*}/$launcher_link ;;
    esac
  done
  real_directory=$(cd -P "${launcher_path%/*}/" && pwd -P) || die "cannot enter the directory of $launcher_path."
}

find_real_directory "$0"
app_home=$real_directory
