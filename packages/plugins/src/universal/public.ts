export type { ArchiveOptions } from './keys.ts'
export {
  archiveName,
  packageOsxDmg,
  packageXzTarball,
  packageZipTarball,
  packageZstdTarball,
  topLevelDirectory,
  universalArchiveOptions,
} from './keys.ts'
export { UniversalPlugin } from './plugin.ts'
