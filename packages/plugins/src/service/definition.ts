import { posix } from 'node:path'
import {
  appWorkingDirectory,
  BuildError,
  fileDescriptorLimit,
  findTemplate,
  from,
  initSystem,
  killTimeout,
  linuxLayout,
  linuxScriptReplacements,
  linuxStartScriptTemplate,
  requiredStartFacilities,
  requiredStopFacilities,
  retries,
  retryTimeout,
  serviceReloadSignal,
  serviceRestart,
  startRunlevels,
  stopRunlevels,
  systemdSuccessExitStatus,
  templateFolder,
  termTimeout,
} from 'lading/plugin'

/** A run that ends within this many seconds counts towards `retries`. */
const SHORT_RUN = 60

const tuning = from(
  {
    retries,
    retryTimeout,
    termTimeout,
    killTimeout,
    serviceRestart,
    serviceReloadSignal,
    fileDescriptorLimit,
    systemdSuccessExitStatus,
    startRunlevels,
    stopRunlevels,
    requiredStartFacilities,
    requiredStopFacilities,
  },
  (values) => ({
    restart: values.retries === 0 ? 'no' : values.serviceRestart,
    reload_signal: values.serviceReloadSignal?.replace(/^SIG/, '') ?? '',
    retries: `${values.retries ?? ''}`,
    start_limit: values.retries ? `${values.retries + 1}` : '',
    retry_interval: `${values.retries ? (values.retries + 1) * (values.retryTimeout + SHORT_RUN) : 0}`,
    retry_timeout: `${values.retryTimeout}`,
    term_timeout: `${values.termTimeout}`,
    kill_timeout: `${values.killTimeout}`,
    file_descriptor_limit: `${values.fileDescriptorLimit ?? ''}`,
    success_exit_status: values.systemdSuccessExitStatus.join(' '),
    start_runlevels: values.startRunlevels,
    stop_runlevels: values.stopRunlevels,
    start_facilities: values.requiredStartFacilities ?? '',
    stop_facilities: values.requiredStopFacilities ?? '',
  }),
)

const template = from(
  { system: initSystem, chosen: linuxStartScriptTemplate, folder: templateFolder },
  ({ system, chosen, folder }, ctx) =>
    system &&
    findTemplate(
      { name: `systemloader/${system.name}/start-template`, builtIn: system.template, folder, chosen },
      ctx,
      linuxStartScriptTemplate,
    ),
)

/** The text of the unit, the init script or the job. */
export const definitionText = from(
  {
    system: initSystem,
    template,
    tuning,
    replacements: linuxScriptReplacements,
    layout: linuxLayout,
    folder: appWorkingDirectory,
  },
  ({ system, template, tuning, replacements, layout, folder }, ctx) => {
    if (!template || !system) return null
    const { chdir = layout.home } = replacements
    // A build that replaces chdir has chosen the directory that way.
    const directory = folder === null || chdir !== layout.home ? chdir : posix.join(chdir, folder)
    if (directory !== chdir && !template.text.includes('working_directory')) {
      ctx.log.warn(
        `The ${system.name} template does not use \${{working_directory}}, so the service may not start in ${directory}. Use it, or set appWorkingDirectory to null.`,
      )
    }
    if (tuning.reload_signal === 'restart' && system.name !== 'systemv') {
      throw new BuildError(
        `Only an init script can take a reload for a restart, and the service uses ${system.name}.`,
        {
          key: serviceReloadSignal,
          remedy: 'Name a signal, or set it to null.',
        },
      )
    }
    if (tuning.reload_signal && !/reload/i.test(template.text)) {
      ctx.log.warn(
        `The ${system.name} template has no reload, so serviceReloadSignal has no effect. Use \${{reload_signal}} in it.`,
      )
    }
    return system.render(template, { ...tuning, working_directory: directory, ...replacements })
  },
)
