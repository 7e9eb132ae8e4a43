import { ServicePlugin } from '@lading/plugins'
import { definePlugin, packageNeeds, serviceRuntime } from 'lading/plugin'
import { NodeApp } from './plugin.ts'
import examples from './templates/etc-default-examples?raw'

export const NodeServer = definePlugin({
  name: 'NodeServer',
  description: 'A NodeApp whose Linux packages install it as a service.',
  requires: [NodeApp, ServicePlugin],
  settings: [
    serviceRuntime.set({ examples, adaptOptions: '' }),
    // Without it, Express and its like show stack traces to their clients. In front, so that the start script's own wins.
    packageNeeds.update((needs) => [{ environment: { NODE_ENV: 'production' } }, ...needs]),
  ],
})
