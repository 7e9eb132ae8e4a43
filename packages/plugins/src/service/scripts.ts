import {
  from,
  initSystem,
  linuxPackageName,
  type Placeholders,
  packageLifecycle,
  type ScriptStep,
  SERVICE_FUNCTIONS,
  type Service,
  service,
  systemPackageName,
  withFunctions,
  withVariables,
} from 'lading/plugin'
import { servicePaths } from './paths.ts'
import account from './steps/account.sh?raw'
import takeover from './steps/takeover.sh?raw'
import { takeoverVariables } from './takeover.ts'

/** The format's lifecycle says when things happen, and calls functions that each init system defines in its own way. */
export const serviceSteps = from(
  {
    service,
    system: initSystem,
    lifecycle: packageLifecycle,
    name: systemPackageName,
    folder: linuxPackageName,
    paths: servicePaths,
    takeoverVariables,
  },
  ({ service, system, lifecycle, name, folder, paths, takeoverVariables }): ScriptStep[] => {
    if (service === null || lifecycle === null) return []
    const variables = { ...variablesOf(service, name, paths.definition), folder, ...takeoverVariables }
    const ofSystem = system ? [system.functions, lifecycle.overrides?.[system.name] ?? ''] : []
    const functions = [account, ...SERVICE_FUNCTIONS, takeover, lifecycle.functions ?? '', ...ofSystem]
    return [...lifecycle.accountCalls, ...(system ? lifecycle.serviceCalls : [])].map(([script, order, command]) => {
      const text = withFunctions(command, functions)
      return { script, order, text: withVariables(lifecycle.finish?.(text, service) ?? text, variables) }
    })
  },
)

function variablesOf({ name, account, autostart }: Service, owner: string, definition: string | null): Placeholders {
  return {
    package: owner,
    service: name,
    user: account.user,
    group: account.group,
    home: account.home,
    shell: account.shell,
    uid: `${account.uid ?? ''}`,
    gid: `${account.gid ?? ''}`,
    autostart: autostart ? 'yes' : 'no',
    definition: definition ?? '',
    // Named after the package, since one that replaces another runs its scripts between the other's.
    marker: `/run/${owner}.to-start`,
    unregistered: `/var/lib/misc/${owner}.new-service`,
    units: `/run/${owner}.units`,
  }
}
