import { definePlugin, LINUX_LAYOUT } from 'lading/plugin'
import { UniversalPlugin } from '../universal/public.ts'
export const LinuxPlugin = definePlugin({
  name: 'Linux',
  description: 'The Linux layout, with stage and the archives.',
  requires: [UniversalPlugin, LINUX_LAYOUT.plugin],
})
