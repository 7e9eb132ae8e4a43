# shellcheck shell=sh
# One that exists is changed from inside, so that a link put in its place cannot redirect the change.
own_directory() (
  if [ ! -e "$1" ] && [ ! -L "$1" ]; then
    install -d -o "$2" -g "$3" -m "$4" "$1"
  elif cd -P "$1" 2>/dev/null && [ "$(pwd -P)" = "$1" ]; then
    chown "$2:$3" .
  fi
)
