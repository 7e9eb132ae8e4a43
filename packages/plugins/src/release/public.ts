export * from './keys.ts'
export { LinuxReleasePlugin, ReleasePlugin } from './plugin.ts'
export {
  type GithubOptions,
  githubRelease,
  type HttpUploadOptions,
  httpUpload,
  type MavenOptions,
  mavenRepository,
  type PublishTarget,
} from './publishing/targets.ts'
