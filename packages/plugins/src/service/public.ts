export { ServicePlugin } from './plugin.ts'
