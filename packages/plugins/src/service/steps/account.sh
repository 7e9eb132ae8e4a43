# shellcheck shell=sh disable=SC2154
# The files are unpacked with these owners. An account that exists is left as it is, and none is ever removed.
create_account() {
  getent group "$group" >/dev/null || groupadd --system ${gid:+--gid "$gid"} "$group"
  getent passwd "$user" >/dev/null || useradd --system ${uid:+--uid "$uid"} --gid "$group" \
    --no-create-home --home-dir "$home" --shell "$shell" --comment "$service service" "$user"
}

# Removing the package never removes the data in it.
create_home() {
  [ "$home" = /nonexistent ] || [ -e "$home" ] || [ -L "$home" ] || install -d -m 0750 -o "$user" -g "$group" "$home"
}
