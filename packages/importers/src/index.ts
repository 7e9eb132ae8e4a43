export { followBuildTool } from './build-tool/keys.ts'
export * from './gradle/public.ts'
export * from './maven/public.ts'
export * from './sbt/public.ts'
