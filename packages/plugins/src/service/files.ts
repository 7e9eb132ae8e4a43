import { resolve } from 'node:path'
import {
  daemonGroup,
  daemonStdoutLogFile,
  daemonUser,
  defaultLinuxInstallLocation,
  emptyDirectory,
  executableScriptName,
  fill,
  findTemplate,
  from,
  holds,
  initSystem,
  isProjectFile,
  linkTo,
  linuxEtcDefaultTemplate,
  linuxFileCapabilities,
  linuxLayout,
  linuxPackageMappings,
  linuxScriptReplacements,
  type Mapping,
  remap,
  service,
  serviceRuntime,
  templateFolder,
  text,
  type ValidationProblem,
  validator,
  withVariables,
} from 'lading/plugin'
import { definitionText } from './definition.ts'
import { servicePaths } from './paths.ts'
import etcDefault from './templates/etc-default?raw'
import runService from './templates/run-service.sh?raw'

const programPath = from(
  { layout: linuxLayout, service },
  ({ layout, service }) => `${layout.home}/${service?.program}`,
)

const runnerText = from(
  { paths: servicePaths, programPath, log: daemonStdoutLogFile, runtime: serviceRuntime },
  ({ paths, programPath, log, runtime }) => {
    const body = [runService, withVariables(runtime.adaptOptions, {}), 'exec "$service_program" "$@"\n']
    const variables = {
      service_settings: paths.settings,
      service_program: programPath,
      service_log: log === null ? '' : `${paths.logs}/${log}`,
    }
    return `#!/bin/sh\n${withVariables(body.filter(Boolean).join('\n'), variables)}`
  },
)

/** One for the init system, such as `etc-default-systemd`, wins over the general one. */
const settingsTemplate = from(
  { system: initSystem, chosen: linuxEtcDefaultTemplate, folder: templateFolder },
  async ({ system, chosen, folder }, ctx) => {
    const own = `etc-default-${system?.name}`
    const name = system && (await isProjectFile(resolve(folder, own), ctx)) ? own : 'etc-default'
    return findTemplate({ name, builtIn: etcDefault, folder, chosen }, ctx, linuxEtcDefaultTemplate)
  },
)

const settingsText = from(
  {
    template: settingsTemplate,
    runtime: serviceRuntime,
    replacements: linuxScriptReplacements,
  },
  ({ template, runtime, replacements }) =>
    fill(
      template.text === etcDefault ? { ...template, text: `${etcDefault}\n${runtime.examples}` } : template,
      replacements,
    ),
)

export const serviceMappings = from(
  {
    paths: servicePaths,
    user: daemonUser,
    group: daemonGroup,
    definitionText,
    runnerText,
    settingsText,
    initSystem,
    service,
  },
  ({ paths, user, group, ...values }): Mapping[] => [
    emptyDirectory(paths.logs, { user, group }),
    text(values.settingsText, paths.settings),
    text(values.runnerText, paths.runner, { mode: 0o755 }),
    ...(paths.definition && values.definitionText ? [text(values.definitionText, paths.definition)] : []),
    ...Object.entries((values.service && values.initSystem?.files?.(values.service)) ?? {}).map(([to, content]) =>
      text(content, to),
    ),
  ],
)

export const logsLink = from({ paths: servicePaths, mapped: linuxPackageMappings }, ({ paths, mapped }) => {
  return holds(mapped, paths.logs) && !holds(mapped, paths.logsLink) ? [linkTo(paths.logs, paths.logsLink)] : []
})

/** An app's own `logs`, such as a placeholder for its zip, would be root's. So its content goes to the log directory. */
export function intoLogDirectory(mapping: Mapping, paths: { logs: string; logsLink: string }): Mapping[] {
  if (mapping.to === paths.logsLink) return mapping.kind === 'directory' ? [] : [mapping]
  if (!mapping.to.startsWith(`${paths.logsLink}/`)) return [mapping]
  return [remap(mapping, { to: paths.logs + mapping.to.slice(paths.logsLink.length) })]
}

export const requireRunnableService = validator(
  { paths: servicePaths, programPath, initSystem },
  ({ paths, programPath, initSystem }, entries) => {
    const has = (path: string | null): boolean => entries.some((entry) => `/${entry.path}` === path)
    const problems: ValidationProblem[] = []
    if (initSystem !== null && !has(paths.definition)) {
      problems.push({
        message: `The package sets up a service, but does not hold ${paths.definition}.`,
        remedy: 'Keep that file in linuxPackageMappings, or add serverLoading.set(null) for no service.',
        key: linuxPackageMappings,
      })
    }
    if (initSystem !== null && has(paths.runner) && !has(programPath)) {
      problems.push({
        message: `The service starts ${programPath}, which the package does not hold.`,
        remedy: 'Choose the main class or entry point, or set executableScriptName to one of the scripts in bin.',
        key: executableScriptName,
      })
    }
    const obstacle = initSystem?.refuses?.(paths.runner)
    if (obstacle) {
      problems.push({
        message: `${initSystem?.name} cannot start a program at ${paths.runner}.`,
        remedy: `Choose a directory whose name does not hold ${obstacle}.`,
        key: defaultLinuxInstallLocation,
      })
    }
    return problems
  },
)

export const warnOfIdleCapabilities = validator(
  { capabilities: linuxFileCapabilities, definitionText, paths: servicePaths },
  ({ capabilities, definitionText, paths }, entries): ValidationProblem[] => {
    const [program] = Object.keys(capabilities)
    const hasDropIn = entries.some(({ path }) => `/${path}` === `${paths.definition}.d`)
    if (!program || hasDropIn || !/^NoNewPrivileges=(true|yes)$/m.test(definitionText ?? '')) return []
    return [
      {
        severity: 'warning',
        message: `The unit has NoNewPrivileges, so ${program} does not get its capabilities when the service starts it.`,
        remedy: `If it needs them there, map a file with AmbientCapabilities into ${paths.definition}.d.`,
      },
    ]
  },
)
