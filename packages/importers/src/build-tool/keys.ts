import { settingKey } from 'lading/plugin'
import * as z from 'zod/mini'

export const followBuildTool = settingKey<boolean>(
  'followBuildTool',
  "Packages the jar that the build makes runnable, with the arguments, options and files that the build's tool gives it. Default: false; true in edition 2.",
  z.boolean(),
)
