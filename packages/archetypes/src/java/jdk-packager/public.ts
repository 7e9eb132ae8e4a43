export * from './keys.ts'
export { JDKPackagerPlugin } from './plugin.ts'
