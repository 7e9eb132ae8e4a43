/**
 * Commands of a base system whose names a class or an app might have too. A package that holds one of their paths
 * cannot be installed.
 */
const SYSTEM_COMMANDS = new Set(
  `apt arch at awk base32 base64 basename bash batch cal cat chmod chown clear cmp column comm cp cron csplit curl cut
  dash date dd df diff dir dirname du echo editor env expand expr factor false file find fmt fold free grep groups gzip
  head host hostname id info install ip java join kill last less link ln locale logger login look ls mail make man
  mkdir more mount mv nice node nohup od open pager passwd paste patch perl ping pr printf ps pwd python rename reset
  rev rm rpm script sed seq service sh shred shuf sleep sort split ssh stat su sudo sum sync tail tar tee test time
  timeout top touch tr true truncate tty uniq unlink unzip uptime users view wall watch wc which who write xargs yes
  zip`.split(/\s+/),
)

export function isSystemCommand(name: string): boolean {
  return SYSTEM_COMMANDS.has(name)
}
