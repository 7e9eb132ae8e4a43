launcher_node='' launcher_app='' launcher_shares_node=true

addNode() {
  append_to launcher_node "$1"
}

addApp() {
  append_to launcher_app "$1"
}

launch() {
  if [ -x "$bundled_node" ]; then
    node_cmd=$bundled_node
    # For the programs that the app starts.
    [ "$launcher_shares_node" = false ] || export PATH="${bundled_node%/*}${PATH:+:$PATH}"
  else
    node_cmd=$(command -v node || command -v nodejs) || die "Node was not found. Install it, and put node on PATH."
  fi
  eval "set -- $launcher_app \"\$@\""
  set -- "$app_script" "$@"
  eval "set -- $launcher_node \"\$@\""
  exec "$node_cmd" "$@"
}
