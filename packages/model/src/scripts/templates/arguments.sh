# POSIX sh has one array, so a list is kept as the text ' "$launcher_1" "$launcher_2"'. Only such names ever
# reach eval, and never a value.
launcher_count=0
append_to() {
  launcher_count=$((launcher_count + 1))
  eval "launcher_$launcher_count=\$2 $1=\"\$$1 \\\"\\\$launcher_$launcher_count\\\"\""
}

# Appends the words of the text $2 to the list $1. Quotes group, and a backslash protects a quote or a space.
# Nothing is run or expanded. Fails if a quote is left open.
append_words_to() {
  launcher_rest="$2 " launcher_word='' launcher_quote=''
  while [ -n "$launcher_rest" ]; do
    launcher_plain=${launcher_rest%%[[:space:]\"\'\\]*}
    launcher_word=$launcher_word$launcher_plain
    launcher_rest=${launcher_rest#"$launcher_plain"}
    launcher_mark=${launcher_rest%"${launcher_rest#?}"}
    launcher_rest=${launcher_rest#?}
    case $launcher_quote:$launcher_mark$launcher_rest in
      :\\[\"\'\ ]?* | \":\\\"?*)
        launcher_word=$launcher_word${launcher_rest%"${launcher_rest#?}"}
        launcher_rest=${launcher_rest#?}
        ;;
      :[\"\']*) launcher_quote=$launcher_mark ;;
      \":\"* | \':\'*) launcher_quote='' ;;
      :[[:space:]]*)
        [ -z "$launcher_word" ] || append_to "$1" "$launcher_word"
        launcher_word=''
        ;;
      *) launcher_word=$launcher_word$launcher_mark ;;
    esac
  done
  [ -z "$launcher_quote" ]
}

# Sets launcher_line to $1 without the spaces around it. A carriage return counts as a space.
trim() {
  launcher_line=${1#"${1%%[![:space:]]*}"}
  launcher_line=${launcher_line%"${launcher_line##*[![:space:]]}"}
}

# Calls the function $2 with each line of the file $1 that is neither blank nor a comment.
for_each_line() {
  [ -r "$1" ] || die "cannot read $1. Check its owner and permissions."
  launcher_bom=$(printf '\357\273\277')
  launcher_utf16le=$(printf '\377\376')
  launcher_utf16be=$(printf '\376\377')
  while IFS= read -r launcher_line || [ -n "$launcher_line" ]; do
    trim "${launcher_line#"$launcher_bom"}"
    case $launcher_line in
      '' | '#'*) ;;
      "$launcher_utf16le"* | "$launcher_utf16be"*) die "$1 is saved as UTF-16. Save it as UTF-8." ;;
      *) "$2" "$launcher_line" ;;
    esac
  done <"$1"
}
