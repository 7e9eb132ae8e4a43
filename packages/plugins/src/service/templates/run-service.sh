# shellcheck shell=sh disable=SC2154
# Starts the service with its settings. Every init system runs this, so that they all read that file alike.
[ -z "$service_log" ] || exec >>"$service_log" 2>&1

service_fail() {
  printf '%s\n' "$service_settings: $1" >&2
  exit 1
}

# Sets service_line to the next line, without the spaces around it. A carriage return counts as a space.
service_read() {
  IFS= read -r service_line || [ -n "$service_line" ] || return 1
  service_number=$((service_number + 1))
  service_line=${service_line#"$service_bom"}
  service_line=${service_line#"${service_line%%[![:space:]]*}"}
  service_line=${service_line%"${service_line##*[![:space:]]}"}
}

# A quoted value may go on for several lines.
service_assign() {
  service_text=$1 service_start=$service_number
  case ${1#*=} in
    [\"\']*)
      until /bin/sh -n -c "$service_text" 2>/dev/null; do
        service_read || service_fail "the quote on line $service_start is never closed."
        service_text="$service_text
$service_line"
      done
      eval "export $service_text"
      ;;
    *) export "${service_text?}" ;;
  esac
}

if [ -e "$service_settings" ]; then
  [ -r "$service_settings" ] || service_fail "$(id -un) cannot read it. Give it the group $(id -gn) and the mode 640."
  service_number=0 service_bom=$(printf '\357\273\277') service_utf16=$(printf '\377\376')
  while service_read; do
    service_name=${service_line#export }
    service_name=${service_name%%=*}
    case $service_line in
      '' | '#'*) continue ;;
      "$service_utf16"*) service_fail 'it is saved as UTF-16. Save it as UTF-8.' ;;
      *=*) ;;
      *) service_name='' ;;
    esac
    case $service_name in
      '' | [0-9]* | *[!A-Za-z0-9_]*)
        case $service_line in
          [!-]*[[:space:]]*) echo "$service_settings: line $service_number is neither NAME=value nor an option." >&2 ;;
          *) set -- "$@" "$service_line" ;;
        esac
        ;;
      *) service_assign "${service_line#export }" ;;
    esac
  done <"$service_settings"
fi
