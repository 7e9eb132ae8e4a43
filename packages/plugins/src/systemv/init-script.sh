#!/bin/sh
# chkconfig: ${{chkconfig_runlevels}} 80 20
# description: ${{descr}}
### BEGIN INIT INFO
# Provides:          ${{service_name}}
# Required-Start:    $remote_fs $network ${{start_facilities}}
# Required-Stop:     $remote_fs $network ${{stop_facilities}}
# Default-Start:     ${{start_runlevels}}
# Default-Stop:      ${{stop_runlevels}}
# Short-Description: ${{descr}}
### END INIT INFO

PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin

# On Debian this hands the command over to systemd, if that is running.
# shellcheck source=/dev/null
[ ! -r /lib/lsb/init-functions ] || . /lib/lsb/init-functions

name=${{service_name}}
user=${{daemon_user}}
group=${{daemon_group}}
directory=${{working_directory}}
program=${{start_command}}
file_limit=${{file_descriptor_limit}}
term_timeout=${{term_timeout}}
kill_timeout=${{kill_timeout}}
reload_signal=${{reload_signal}}
# Outside the service's own directory in /run, so that the service cannot choose what root sends signals to.
pid_file=/run/$name.pid
birth_file=/run/$name.birth

# When a live process started, which tells it from a later one with the same id.
birth_of() {
  sed 's/.*) //' "/proc/$1/stat" 2>/dev/null | grep -v '^Z' | cut -d' ' -f20
}

is_running() {
  pid=$(cat "$pid_file" 2>/dev/null) && birth=$(birth_of "$pid") && [ -n "$birth" ] &&
    [ "$birth" = "$(cat "$birth_file" 2>/dev/null)" ]
}

ends_within() {
  tenths=$(($1 * 10))
  while is_running; do
    [ "$tenths" -gt 0 ] || return 1
    tenths=$((tenths - 1))
    sleep 0.1
  done
}

fail() {
  echo "$2" >&2
  exit "$1"
}

need_root() {
  [ "$(id -u)" = 0 ] || fail 4 "Only root can start and stop $name."
}

start_service() {
  ! is_running || return 0
  # A deb that is removed leaves this script, which Debian policy 9.3.2 then wants to do nothing.
  [ -e "$program" ] || return 0
  # An upgrade starts it once its settings are back in place.
  [ ! -e "/run/$name.held" ] || return 0
  [ -x "$program" ] || fail 5 "$program is not executable."
  need_root
  echo "Starting $name"
  install -d -o "$user" -g "$group" "/run/$name" || return 4
  # shellcheck disable=SC3045
  [ -z "$file_limit" ] || ulimit -n "$file_limit" || return 1
  # chroot changes the user without a process in between, and unlike start-stop-daemon every distribution has it.
  # shellcheck disable=SC2016
  env -i PATH="$PATH" LANG="${LANG:-C.UTF-8}" USER="$user" HOME="$(getent passwd "$user" | cut -d: -f6)" \
    setsid chroot --userspec="$user:$group" / /bin/sh -c 'cd "$1" && exec "$2"' sh "$directory" "$program" \
    </dev/null >/dev/null 2>&1 3>&- &
  echo $! >"$pid_file"
  birth_of $! >"$birth_file"
  ends_within 1 || return 0
  echo "$name ended as soon as it started. See its log." >&2
  return 1
}

stop_service() {
  if is_running; then
    need_root
    echo "Stopping $name"
    kill -s TERM -- "-$pid"
    ends_within "$term_timeout" || kill -s KILL -- "-$pid"
    ends_within "$kill_timeout" || return 1
  fi
  rm -f "$pid_file" "$birth_file" || need_root
}

case ${1:-} in
  start) start_service ;;
  stop) stop_service ;;
  restart | force-reload) stop_service && start_service ;;
  try-restart | condrestart) ! is_running || { stop_service && start_service; } ;;
  reload)
    [ -n "$reload_signal" ] || fail 3 "$name cannot reload its settings. Use force-reload."
    is_running || fail 7 "$name is not running."
    if [ "$reload_signal" = restart ]; then stop_service && start_service; else kill -s "$reload_signal" "$pid"; fi
    ;;
  status)
    if is_running; then
      echo "$name is running as process $pid"
    else
      echo "$name is not running"
      [ -e "$pid_file" ] && exit 1
      exit 3
    fi
    ;;
  *)
    echo "Usage: $0 start|stop|restart|try-restart|${{reload_usage}}force-reload|status" >&2
    exit 2
    ;;
esac
