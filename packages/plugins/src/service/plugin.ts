import {
  daemonGroup,
  daemonGroupGid,
  daemonHome,
  daemonShell,
  daemonStdoutLogFile,
  daemonUser,
  daemonUserUid,
  defaultLinuxStartScriptLocation,
  definePlugin,
  executableScriptName,
  fileDescriptorLimit,
  from,
  type InitSystem,
  initSystem,
  killTimeout,
  LINUX_LAYOUT,
  Linux,
  linuxEtcDefaultTemplate,
  linuxPackageMappings,
  linuxPackageName,
  linuxPackageSymlinks,
  linuxScriptReplacements,
  linuxScriptSteps,
  linuxStartScriptName,
  linuxStartScriptTemplate,
  packageContents,
  packageLifecycle,
  packageNeeds,
  packageSummary,
  requiredStartFacilities,
  requiredStopFacilities,
  retries,
  retryTimeout,
  type ServerLoader,
  type Service,
  serverLoading,
  service,
  serviceAutostart,
  serviceReloadSignal,
  serviceRestart,
  startRunlevels,
  stopRunlevels,
  systemdSuccessExitStatus,
  termTimeout,
  validatePackageValidators,
} from 'lading/plugin'
import { STANDARD_FORMATS } from '../standard/public.ts'
import { SYSTEMD } from '../systemd/public.ts'
import { SYSTEMV } from '../systemv/public.ts'
import { UPSTART } from '../upstart/public.ts'
import { intoLogDirectory, logsLink, requireRunnableService, serviceMappings, warnOfIdleCapabilities } from './files.ts'
import { ownHome, withOwnedHome } from './home.ts'
import { servicePaths, warnOfUnreadDirectory } from './paths.ts'
import { serviceSteps } from './scripts.ts'
import { warnOfUnusedTemplates } from './unused-templates.ts'

const LONGEST_ACCOUNT_NAME = 32

/** What useradd takes on every distribution. */
function accountNameOf(name: string): string {
  return name
    .toLowerCase()
    .replace(/[^\w-]/g, '-')
    .replace(/^\d/, '_$&')
    .slice(0, LONGEST_ACCOUNT_NAME)
}

const replacements = from(
  {
    service_name: linuxStartScriptName,
    daemon_user: daemonUser,
    daemon_group: daemonGroup,
    daemon_shell: daemonShell,
    daemon_home: daemonHome,
    uid: daemonUserUid,
    gid: daemonGroupGid,
    paths: servicePaths,
  },
  ({ uid, gid, paths, ...plain }) => ({
    ...plain,
    daemon_user_uid: `${uid ?? ''}`,
    daemon_group_gid: `${gid ?? ''}`,
    env_config: paths.settings,
    start_command: paths.runner,
  }),
)

const INIT_SYSTEMS: Readonly<Record<ServerLoader, InitSystem>> = {
  systemd: SYSTEMD,
  systemv: SYSTEMV,
  upstart: UPSTART,
}

const gathered = from(
  {
    name: linuxStartScriptName,
    description: packageSummary,
    script: executableScriptName,
    account: from(
      {
        user: daemonUser,
        group: daemonGroup,
        home: daemonHome,
        shell: daemonShell,
        uid: daemonUserUid,
        gid: daemonGroupGid,
      },
      (account) => account,
    ),
    autostart: serviceAutostart,
    restart: serviceRestart,
    retries,
    retryTimeout,
    stopTimeout: termTimeout,
  },
  ({ script, ...plain }): Service => ({ ...plain, program: `bin/${script}` }),
)

const tools = from({ lifecycle: packageLifecycle, system: initSystem }, ({ lifecycle, system }) =>
  [lifecycle, system].flatMap((part) => (part?.prerequisites ? [{ prerequisites: part.prerequisites }] : [])),
)

/** It starts `bin/<executableScriptName>`, whatever that is. An archetype may set `serviceRuntime`. */
export const ServicePlugin = definePlugin({
  name: 'Service',
  description: 'Makes a Linux package install the app as a service, with an account, logs and settings.',
  requires: STANDARD_FORMATS.filter(({ layout }) => layout === LINUX_LAYOUT),
  settings: [
    serverLoading.set('systemd'),
    initSystem.set(from({ loader: serverLoading }, ({ loader }) => loader && INIT_SYSTEMS[loader])),
    service.set(gathered),
    linuxStartScriptName.set(from({ name: linuxPackageName }, ({ name }) => name.replaceAll('+', '-'))),
    daemonUser.set(from({ name: linuxPackageName }, ({ name }) => accountNameOf(name))),
    daemonGroup.set(daemonUser),
    daemonUserUid.set(null),
    daemonGroupGid.set(null),
    daemonShell.set('/usr/sbin/nologin'),
    daemonHome.set(from({ name: linuxPackageName }, ({ name }) => `/var/lib/${name}`)),
    daemonStdoutLogFile.set(from({ system: initSystem }, ({ system }) => system?.logFile ?? null)),
    serviceAutostart.set(true),
    serviceRestart.set('always'),
    serviceReloadSignal.set(null),
    defaultLinuxStartScriptLocation.set(null),
    retries.set(null),
    retryTimeout.set(5),
    killTimeout.set(60),
    termTimeout.set(killTimeout),
    fileDescriptorLimit.set(null),
    systemdSuccessExitStatus.set([143]),
    startRunlevels.set('2 3 4 5'),
    stopRunlevels.set('0 1 6'),
    requiredStartFacilities.set(null),
    requiredStopFacilities.set(null),
    linuxStartScriptTemplate.set(null),
    linuxEtcDefaultTemplate.set(null),

    linuxScriptReplacements.update({ replacements }, (general, values) => ({ ...general, ...values.replacements })),
    // In front, so that a file of the user's own in src/linux replaces the generated one.
    linuxPackageMappings.update({ serviceMappings, paths: servicePaths }, (others, { serviceMappings, paths }) => [
      ...serviceMappings,
      ...others.flatMap((mapping) => intoLogDirectory(mapping, paths)),
    ]),
    linuxPackageSymlinks.append(logsLink),
    packageContents.in(Linux).update({ home: ownHome }, withOwnedHome),
    validatePackageValidators
      .in(Linux)
      .append(requireRunnableService, warnOfIdleCapabilities, warnOfUnreadDirectory, warnOfUnusedTemplates),
    linuxScriptSteps.append(serviceSteps),
    packageNeeds.append(tools),
  ],
})
