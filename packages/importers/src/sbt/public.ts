export { sbtArguments, sbtCommand, sbtInputs, sbtProject } from './keys.ts'
export { SbtPlugin } from './plugin.ts'
