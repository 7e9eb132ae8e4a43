export type { MaintainerScriptName, MaintainerScripts } from './keys.ts'
export {
  defaultLinuxConfigLocation,
  defaultLinuxInstallLocation,
  defaultLinuxLogsLocation,
  Linux,
  linuxConfigLayout,
  linuxFileCapabilities,
  linuxPackageMappings,
  linuxPackageName,
  linuxPackageSymlinks,
  linuxScriptReplacements,
  linuxStrictVersions,
  maintainerScripts,
  systemPackageName,
} from './keys.ts'
