#compdef lading
# Completion of lading for zsh. In ~/.zshrc, after compinit: eval "$(lading --completion zsh)"

_lading() {
  case ${words[CURRENT - 1]} in
    -C | --directory) _files -/; return ;;
  esac
  if (( ${words[(i)--]} < CURRENT )); then _files; return; fi

  local program=${${(Q)words[1]}/#\~\//$HOME/} answer
  local -a candidates
  whence -p "$program" >/dev/null || program=lading
  answer=$("$program" --complete "${words[1,CURRENT - 1]} $PREFIX" 2>/dev/null </dev/null) || return
  [[ $answer = *$'\037'* ]] || return
  candidates=(${(f)${answer##*$'\037'}})
  compadd -S '' -- ${(M)candidates:#*[/=]}
  compadd -- ${candidates:#*[/=]}
  (( compstate[nmatches] > 0 ))
}

# From a folder of fpath, this file is itself the function, on its first call.
if [[ ${funcstack[1]-} = _lading ]]; then _lading "$@"; else compdef _lading lading; fi
