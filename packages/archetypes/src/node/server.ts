import { ServicePlugin } from '@lading/plugins'
import { definePlugin, packageNeeds, serviceRuntime } from 'lading/plugin'
import { NodeApp } from './plugin.ts'
import examples from './templates/etc-default-examples?raw'
import stopSignal from './templates/stop-signal.cjs?raw'

/** NODE_OPTIONS takes a backslash for an escape. */
const PRELOAD = 'set NODE_OPTIONS=--require "%APP_HOME:\\=/%/libexec/stop-signal.cjs" %NODE_OPTIONS%'

export const NodeServer = definePlugin({
  name: 'NodeServer',
  description: 'A NodeApp whose packages install it as a service.',
  requires: [NodeApp, ServicePlugin],
  settings: [
    serviceRuntime.set({
      examples,
      adaptOptions: '',
      batSetUp: PRELOAD,
      batFiles: { 'libexec/stop-signal.cjs': stopSignal },
    }),
    // Without it, Express and its like show stack traces to their clients. In front, so that the start script's own wins.
    packageNeeds.update((needs) => [{ environment: { NODE_ENV: 'production' } }, ...needs]),
  ],
})
