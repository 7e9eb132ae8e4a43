# shellcheck shell=sh disable=SC2154
# The start script takes its flags only before the app's arguments, and the settings may have them in any order.
service_count=$#
for service_turn in launcher app; do
  service_seen=0 service_state=open
  for service_line; do
    service_seen=$((service_seen + 1))
    [ "$service_seen" -le "$service_count" ] || break
    service_owner=launcher
    case $service_state:$service_flags:$service_line in
      value:*) service_state=open ;;
      open:"$service_flags":--) service_owner=nobody service_state=closed ;;
      open:"$service_flags":-main | open:"$service_flags":-java-home | open:"$service_flags":-jvm-debug) service_state=value ;;
      open:"$service_flags":-J?* | open:"$service_flags":-no-version-check) ;;
      open:all:-[vd] | open:all:-verbose | open:all:-debug) ;;
      *) service_owner=app ;;
    esac
    [ "$service_owner" != "$service_turn" ] || set -- "$@" "$service_line"
  done
  [ "$service_turn" = app ] || set -- "$@" --
done
shift "$service_count"
