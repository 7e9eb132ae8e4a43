export { type SmokeCheck, smokeCheck, smokeTest } from './keys.ts'
export { SmokeTestPlugin } from './plugin.ts'
