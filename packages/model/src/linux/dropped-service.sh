# shellcheck shell=sh disable=SC2154
# This version has no service, and so none of the steps that would stop the old version's.
note_service() {
  [ -e "$runner" ] || return 0
  mkdir -p "$journal"
  (set +f && unset IFS && note_units)
}

retire_service() {
  (set +f && unset IFS && retire_units)
}
