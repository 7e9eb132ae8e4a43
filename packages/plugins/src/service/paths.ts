import { posix } from 'node:path'
import {
  defaultLinuxLogsLocation,
  defaultLinuxStartScriptLocation,
  from,
  initSystem,
  linuxLayout,
  linuxStartScriptName,
  type ValidationProblem,
  validator,
} from 'lading/plugin'

/** Where the service's files are on the installed system. */
export const servicePaths = from(
  {
    name: linuxStartScriptName,
    system: initSystem,
    layout: linuxLayout,
    logs: defaultLinuxLogsLocation,
    folder: defaultLinuxStartScriptLocation,
  },
  ({ name, system, layout, logs, folder }) => ({
    definition: system && (folder === null ? system.path(name) : posix.join(folder, posix.basename(system.path(name)))),
    runner: `${layout.home}/libexec/run-service`,
    settings: `/etc/default/${layout.name}`,
    logs: posix.join(logs, layout.name),
    logsLink: `${layout.home}/logs`,
  }),
)

export const warnOfUnreadDirectory = validator(
  { paths: servicePaths, system: initSystem },
  ({ paths, system }): ValidationProblem[] => {
    const folder = posix.dirname(paths.definition ?? '')
    if (!system?.directories || system.directories.includes(folder)) return []
    return [
      {
        severity: 'warning',
        message: `${system.name} does not look in ${folder}, so it will not find the service.`,
        remedy: `Set defaultLinuxStartScriptLocation to one of ${system.directories.join(', ')}, or to null.`,
      },
    ]
  },
)
