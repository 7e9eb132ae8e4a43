export type { ArchiveOptions } from './keys.ts'
export {
  archiveName,
  packageOsxDmg,
  packageXzTarball,
  packageZipTarball,
  topLevelDirectory,
  universalArchiveOptions,
} from './keys.ts'
export { UniversalPlugin } from './plugin.ts'
