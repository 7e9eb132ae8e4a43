export * from './keys.ts'
export { JlinkPlugin } from './plugin.ts'
