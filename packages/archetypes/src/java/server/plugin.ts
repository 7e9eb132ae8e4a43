import { ServicePlugin } from '@lading/plugins'
import { definePlugin, from, serviceRuntime, withVariables } from 'lading/plugin'
import { launcherFlags, launcherFlagsFirst } from '../launcher/keys.ts'
import { JavaApp } from '../plugin.ts'
import adaptOptions from './adapt-options.sh?raw'
import examples from './examples?raw'
import flagsFirst from './flags-first.sh?raw'

/** Java asks Windows for the home, and not the environment. Any other way to give the option wins over this one. */
const SET_HOME = 'set JAVA_TOOL_OPTIONS="-Duser.home=%HOME%" %JAVA_TOOL_OPTIONS%'

export const JavaServer = definePlugin({
  name: 'JavaServer',
  description: 'A JavaApp whose packages install it as a service.',
  requires: [JavaApp, ServicePlugin],
  settings: [
    serviceRuntime.set(
      from({ flags: launcherFlags, launcherFlagsFirst }, ({ flags, launcherFlagsFirst }) => {
        const sorting = launcherFlagsFirst && flags !== 'none' ? withVariables(flagsFirst, {}) : ''
        return {
          examples,
          adaptOptions: withVariables(adaptOptions, { service_flags: flags }) + sorting,
          batSetUp: SET_HOME,
        }
      }),
    ),
  ],
})
