export {
  Arch,
  archConflicts,
  archDependencies,
  archEpoch,
  archFormerDirectories,
  archOptionalDependencies,
  archProvides,
  archRelease,
  archReplaces,
  archScripts,
  archVersion,
} from './keys.ts'
export { ArchPlugin } from './plugin.ts'
