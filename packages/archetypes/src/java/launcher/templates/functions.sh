launcher_java_opts='' launcher_jvm='' launcher_app='' launcher_java_home='' launcher_main=''
launcher_defaults='' launcher_stops=no launcher_splits=no
launcher_flag='' launcher_verbose='' launcher_debug='' launcher_taking=yes

addJava() {
  [ -z "$1" ] || append_to launcher_jvm "$1"
}

addApp() {
  append_to launcher_app "$1"
}

# Sorts one argument, from the file or from the command line.
take_argument() {
  if [ -n "$launcher_flag" ]; then
    take_value "$1"
    return
  fi
  case $launcher_taking:$1 in
    yes:--) launcher_taking=no ;;
    yes:-J?*) addJava "${1#-J}" ;;
    yes:-D?* | yes:-XX?* | yes:-agentlib?* | yes:-agentpath?* | yes:-javaagent?*) addJava "$1" ;;
    yes:-main | yes:-java-home | yes:-jvm-debug) launcher_flag=$1 ;;
    yes:-no-version-check) required_java_version=0 ;;
    *)
      case $launcher_taking:$launcher_flags:$1 in
        yes:all:-h | yes:all:-help) usage ;;
        yes:all:-v | yes:all:-verbose) launcher_verbose=yes ;;
        yes:all:-d | yes:all:-debug) launcher_verbose=yes launcher_debug=yes ;;
        *)
          addApp "$1"
          [ "$launcher_stops" = no ] || launcher_taking=no
          ;;
      esac
      ;;
  esac
}

take_value() {
  case $launcher_flag:$1 in
    *: | *:-*) require_no_open_flag ;;
    -main:*) launcher_main=$1 ;;
    -java-home:'${app_home}'*) launcher_java_home=$app_home${1#???????????} ;;
    -java-home:'$app_home'*) launcher_java_home=$app_home${1#?????????} ;;
    -java-home:*) launcher_java_home=$1 ;;
    *) addJava "-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=$1" ;;
  esac
  launcher_flag=''
}

require_no_open_flag() {
  case $launcher_flag in
    -main) die "-main needs a class name after it." ;;
    -java-home) die "-java-home needs a directory after it." ;;
    -jvm-debug) die "-jvm-debug needs a port after it." ;;
  esac
}

take_line() {
  if [ "$launcher_splits" = yes ]; then
    set -f
    for launcher_word in $1; do take_argument "$launcher_word"; done
    set +f
    return
  fi
  case $launcher_taking:${1%%[[:space:]]*} in
    yes:-main | yes:-java-home | yes:-jvm-debug)
      take_argument "${1%%[[:space:]]*}"
      trim "${1#"$launcher_flag"}"
      [ -z "$launcher_line" ] || take_argument "$launcher_line"
      ;;
    *) take_argument "$1" ;;
  esac
}

# Sets launcher_left to how many arguments may be the launcher's, so that thousands of file names are not sorted.
count_candidates() {
  launcher_left=0 launcher_seen=0
  for launcher_word; do
    launcher_seen=$((launcher_seen + 1))
    case $launcher_word in
      -*) launcher_left=$((launcher_seen + 1)) ;;
    esac
  done
}

find_java() {
  if [ -n "$launcher_java_home" ]; then
    java_cmd=$launcher_java_home/bin/java
    [ -x "$java_cmd" ] || die "there is no $java_cmd. Give -java-home the directory of a Java installation."
  elif [ -n "$bundled_jvm" ] && [ -x "$bundled_jvm/bin/java" ]; then
    java_cmd=$bundled_jvm/bin/java
  elif [ -n "${JAVA_HOME-}" ]; then
    java_cmd=$JAVA_HOME/bin/java
    [ -x "$java_cmd" ] || die "there is no $java_cmd. Set JAVA_HOME to the directory of a Java installation, or unset it."
  else
    java_cmd=$(command -v java) || die "Java was not found. Install it, and put java on PATH or set JAVA_HOME."
  fi
}

# Reads the installation's own note of its version, which is quicker than asking Java. No note, no check.
check_java_version() {
  [ "$required_java_version" -gt 0 ] && [ -z "$launcher_main" ] || return 0
  find_real_directory "$java_cmd"
  [ -r "$real_directory/../release" ] || return 0
  while IFS='="' read -r launcher_name launcher_word launcher_rest; do
    [ "$launcher_name" = JAVA_VERSION ] || continue
    launcher_word=$launcher_word$launcher_rest
    launcher_word=${launcher_word#1.}
    launcher_word=${launcher_word%%[!0-9]*}
    [ "${launcher_word:-$required_java_version}" -ge "$required_java_version" ] ||
      die "it needs Java $required_java_version or later, but $java_cmd is Java $launcher_word. Set JAVA_HOME to a newer one."
  done <"$real_directory/../release"
}

usage() {
  printf '%s\n' "Usage: ${0##*/} [options] [--] [arguments]" '' "$launcher_usage"
  exit 0
}

launch() {
  append_words_to launcher_java_opts "${JAVA_OPTS-}" ||
    die "JAVA_OPTS has a quote that is never closed. Close it, or put a backslash before it."
  [ ! -f "$script_conf_file" ] || for_each_line "$script_conf_file" take_line
  require_no_open_flag
  launcher_taking=yes launcher_stops=$launcher_flags_first
  [ "$launcher_flags" != none ] || launcher_taking=no
  count_candidates "$@"
  while [ $# -gt 0 ] && [ "$launcher_left" -gt 0 ] && [ "$launcher_taking" = yes ]; do
    take_argument "$1"
    shift
    launcher_left=$((launcher_left - 1))
  done
  require_no_open_flag
  find_java
  check_java_version

  case $lib_dir in
    *:*) die "Java cannot load classes from $lib_dir, because of the colon. Move the application." ;;
  esac
  # An extra define may have added to the classpath.
  case $app_classpath in
    *:*) start_with_jar=no ;;
  esac
  if command -v cygpath >/dev/null 2>&1; then
    app_classpath=$(cygpath -wp "$app_classpath")
  fi
  [ $# -gt 0 ] || [ -n "$launcher_app$launcher_main" ] || launcher_app=$launcher_defaults
  eval "set -- $launcher_app \"\$@\""
  if [ "$start_with_jar" = yes ] && [ -z "$launcher_main" ]; then
    set -- -jar "$app_classpath" "$@"
  else
    set -- -cp "$app_classpath" "${launcher_main:-$app_mainclass}" "$@"
  fi
  eval "set -- $launcher_java_opts $launcher_jvm \"\$@\""
  [ -z "$launcher_debug" ] || printf '%s\n' "# Home: $app_root" "# Arguments file: $script_conf_file" >&2
  [ -z "$launcher_verbose" ] || printf '%s\n' '# Command line:' "$java_cmd" "$@" >&2
  exec "$java_cmd" "$@"
}
