# Completion of lading for bash 3.2 and later. In ~/.bashrc: eval "$(lading --completion bash)"
# shellcheck shell=bash

_lading() {
  local program=${1/#\~\//$HOME/} line=${COMP_LINE:0:COMP_POINT} answer candidate
  COMPREPLY=()
  case $3 in
    -C | --directory) compopt -o dirnames 2>/dev/null; return 0 ;;
  esac
  case $line in
    *' -- '*) compopt -o default 2>/dev/null; return 0 ;;
  esac

  # An alias has no program of its name.
  type -P "$program" >/dev/null || program=lading
  answer=$("$program" --complete "$line" 2>/dev/null </dev/null) || return 0
  [[ $answer = *$'\037'* ]] || return 0

  # bash replaces only what follows an = or a : in the word.
  local word=${line##*[[:space:]]}
  local kept=${word%"$2"}
  while IFS= read -r candidate; do
    [ -n "$candidate" ] || continue
    candidate=${candidate#"$kept"}
    case $candidate in
      *[![:alnum:]_./=-]*) printf -v candidate '%q ' "$candidate" ;;
      *[!/=]) candidate="$candidate " ;;
    esac
    COMPREPLY+=("$candidate")
  done <<<"${answer##*$'\037'}"
}

complete -o nospace -F _lading lading
