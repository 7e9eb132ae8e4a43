# shellcheck shell=sh disable=SC2154
# The start script takes most JVM options only after -J. If it takes none at all, they reach it in JAVA_OPTS.
service_jvm=yes
# shellcheck disable=SC2089,SC2090
for service_line; do
  shift
  # These take their value after a space too, but the JVM would not find it inside one argument.
  case $service_jvm:$service_line in
    yes:--add-opens\ * | yes:--add-exports\ * | yes:--add-reads\ * | yes:--add-modules\ *)
      service_line=${service_line%% *}=${service_line##* }
      ;;
  esac
  case $service_jvm:$service_line in
    yes:--)
      service_jvm=no
      [ "$service_flags" = none ] || set -- "$@" --
      ;;
    yes:-[DJX]?* | yes:-agentlib:* | yes:-agentpath:* | yes:-javaagent:* | yes:-verbose:* | yes:-[de]a | yes:-server | \
      yes:--add-opens=* | yes:--add-exports=* | yes:--add-reads=* | yes:--add-modules=* | \
      yes:--enable-preview | yes:--enable-native-access=*)
      if [ "$service_flags" = none ]; then
        JAVA_OPTS="${JAVA_OPTS:-} '$(printf '%s\n' "${service_line#-J}" | sed "s/'/'\"'\"'/g")'"
        export JAVA_OPTS
      else
        set -- "$@" "-J${service_line#-J}"
      fi
      ;;
    yes:-main\ * | yes:-java-home\ * | yes:-jvm-debug\ *)
      service_text=${service_line#* }
      set -- "$@" "${service_line%% *}" "${service_text#"${service_text%%[! ]*}"}"
      ;;
    *) set -- "$@" "$service_line" ;;
  esac
done
