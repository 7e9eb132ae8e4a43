export { JavaServer } from './plugin.ts'
