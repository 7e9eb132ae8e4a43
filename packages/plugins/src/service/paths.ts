import { posix } from 'node:path'
import { defaultLinuxLogsLocation, from, initSystem, linuxLayout, linuxStartScriptName } from 'lading/plugin'

/** Where the service's files are on the installed system. */
export const servicePaths = from(
  { name: linuxStartScriptName, system: initSystem, layout: linuxLayout, logs: defaultLinuxLogsLocation },
  ({ name, system, layout, logs }) => ({
    definition: system?.path(name) ?? null,
    runner: `${layout.home}/libexec/run-service`,
    settings: `/etc/default/${layout.name}`,
    logs: posix.join(logs, layout.name),
    logsLink: `${layout.home}/logs`,
  }),
)
