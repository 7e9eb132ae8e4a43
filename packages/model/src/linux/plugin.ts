import { definePlugin, from } from '@lading/engine'
import { maintainer, packageSummary, sourceDirectory, version } from '../base/keys.ts'
import { sourceFolder } from '../base/plugin.ts'
import { executableScriptName } from '../packaging/app-keys.ts'
import { contentsOf } from '../packaging/contents.ts'
import { packageContents, packageName, rootOverlay, validatePackageValidators } from '../packaging/keys.ts'
import { PackagingPlugin } from '../packaging/plugin.ts'
import { warnOfCaseCollisions } from '../packaging/validation.ts'
import { packageSystem } from '../platform.ts'
import { packageNeeds } from '../runtime.ts'
import { packageLifecycle, service } from '../service/model.ts'
import { capabilityTools } from './capabilities.ts'
import {
  defaultLinuxConfigLocation,
  defaultLinuxInstallLocation,
  defaultLinuxLogsLocation,
  Linux,
  linuxConfigLayout,
  linuxFileCapabilities,
  linuxFormatMappings,
  linuxPackageMappings,
  linuxPackageName,
  linuxPackageSymlinks,
  linuxScriptReplacements,
  linuxScriptSteps,
  linuxStrictVersions,
  maintainerScripts,
  systemPackageName,
} from './keys.ts'
import { defaultMappings, linuxLayout } from './layout.ts'
import { defaultSymlinks } from './links.ts'
import { spellName } from './names.ts'
import { packedMappings } from './packed.ts'
import { protectSystemDirectories } from './validators.ts'

const appGroup = from({ service }, (values) => values.service?.account.group ?? null)

const replacements = from(
  { layout: linuxLayout, executableScriptName, version, maintainer, packageSummary, logdir: defaultLinuxLogsLocation },
  (values) => ({
    app_name: values.layout.name,
    version: values.version,
    author: values.maintainer ?? '',
    descr: values.packageSummary,
    exec: values.executableScriptName,
    chdir: values.layout.home,
    config_dir: values.layout.etc,
    logdir: values.logdir,
  }),
)

export const LinuxLayoutPlugin = definePlugin({
  name: 'LinuxLayout',
  description: 'The layout that Linux packages share.',
  requires: [PackagingPlugin],
  configs: [Linux],
  settings: [
    sourceFolder(Linux, 'linux'),
    rootOverlay.in(Linux).set(sourceDirectory.in(Linux)),
    packageSystem.in(Linux).set('Linux'),
    packageLifecycle.set(null),
    linuxPackageName.set(from({ packageName }, (values) => spellName(values.packageName, /[^\w.+-]+/g, 1))),
    systemPackageName.set(linuxPackageName),
    defaultLinuxInstallLocation.set('/usr/share'),
    defaultLinuxConfigLocation.set('/etc'),
    defaultLinuxLogsLocation.set('/var/log'),
    linuxStrictVersions.set(false),
    linuxConfigLayout.set('app'),
    linuxFileCapabilities.set({}),
    linuxFormatMappings.set([]),
    linuxPackageMappings.set(defaultMappings),
    linuxPackageSymlinks.set(defaultSymlinks),
    maintainerScripts.set([]),
    linuxScriptSteps.set([]),
    linuxScriptReplacements.set(replacements),
    packageNeeds.append(capabilityTools),
    packageContents.in(Linux).set(contentsOf(packedMappings, { absolute: true, appGroup })),
    validatePackageValidators.in(Linux).remove(warnOfCaseCollisions),
    validatePackageValidators.in(Linux).append(protectSystemDirectories),
  ],
})
