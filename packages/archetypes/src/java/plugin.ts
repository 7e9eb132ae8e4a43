import { STANDARD_FORMATS, UniversalPlugin } from '@lading/plugins'
import {
  definePlugin,
  from,
  launchArguments,
  launchCommand,
  makeBashScripts,
  makeBatScripts,
  mappings,
  type Plugin,
  packageNeeds,
  recognisedBy,
  runtimeRequirement,
  StartScriptsPlugin,
  startFailures,
  Universal,
  validatePackageValidators,
} from 'lading/plugin'
import { companionSettings } from './companions.ts'
import { warnOfNoEntrypoint, warnOfUnreadArguments, warnOfUnrunDefines } from './image.ts'
import { classpathJavaVersion, requiredJava, sampleClasspath } from './inspect.ts'
import {
  appArguments,
  bundledJvmLocation,
  javaOptions,
  layerBootJar,
  packagedClasspath,
  runtimeClasspath,
  scriptClasspath,
  useModulePath,
} from './keys.ts'
import { checkArgumentsFile, convertArgumentsFile } from './launcher/arguments-file.ts'
import { batScripts } from './launcher/bat.ts'
import { warnOfIdleManifest, warnOfJoinedOptions, warnOfUnpackagedJars } from './launcher/checks.ts'
import { manifestJarMappings } from './launcher/classpath.ts'
import {
  executableScriptNames,
  launcherFlags,
  launcherFlagsFirst,
  scriptClasspathStyle,
  splitArgumentLines,
} from './launcher/keys.ts'
import { javaLaunchCommand, launcher, launcherModel } from './launcher/model.ts'
import { warnOfAppArguments, warnOfOldTemplates } from './launcher/packager-habits.ts'
import { shScripts } from './launcher/sh.ts'
import { arrangeLibFolder, libFolder, libMappings, warnOfForeignJavaFx } from './lib-folder.ts'
import { JavaLibrary } from './library.ts'
import { modulePlan, planModules } from './modules.ts'
import { checkBootLauncher } from './spring-boot.ts'
import { JAVA_START_FAILURES } from './start-failures.ts'
import { jarsStarter, sourcesStarter } from './starter.ts'
import { javaFxLibraries, runtimeLibraries } from './system-libraries.ts'

const plugin = definePlugin({
  name: 'JavaApp',
  description: 'A JVM application: its jars in lib, and start scripts in bin.',
  requires: [UniversalPlugin, StartScriptsPlugin, JavaLibrary, ...STANDARD_FORMATS],
  settings: [
    packagedClasspath.set(runtimeClasspath),
    classpathJavaVersion.set(sampleClasspath),
    bundledJvmLocation.set(null),
    runtimeRequirement.set(requiredJava),
    packageNeeds.append(runtimeLibraries, javaFxLibraries),
    // With no locale, Java cannot name a file that is not ASCII. With no account, its home is "?".
    packageNeeds.append({
      defaultEnvironment: { LANG: 'C.UTF-8' },
      homeOption: '-Duser.home=',
      optionsVariable: 'JAVA_TOOL_OPTIONS',
    }),
    useModulePath.set(false),
    modulePlan.set(planModules),
    layerBootJar.set(false),
    libFolder.set(arrangeLibFolder),
    mappings.append(libMappings, manifestJarMappings),

    scriptClasspath.set(from({ libFolder }, (values) => values.libFolder.classpath)),
    scriptClasspathStyle.set('list'),
    javaOptions.set([]),
    appArguments.set([]),
    launchArguments.set(appArguments),
    launcherFlags.set('jvm'),
    launcherFlagsFirst.set(false),
    splitArgumentLines.set(false),
    executableScriptNames.set({}),
    launcher.set(launcherModel),
    startFailures.append(JAVA_START_FAILURES),
    launchCommand.set(javaLaunchCommand),
    makeBashScripts.set(shScripts),
    makeBatScripts.set(batScripts),
    convertArgumentsFile,

    validatePackageValidators.append(checkArgumentsFile),
    // Docs and Src hold no jar, and must not have one built for these.
    validatePackageValidators.in(Universal).append(checkBootLauncher, warnOfUnpackagedJars, warnOfJoinedOptions),
    validatePackageValidators
      .in(Universal)
      .append(warnOfUnreadArguments, warnOfUnrunDefines, warnOfNoEntrypoint, warnOfAppArguments, warnOfOldTemplates),
    validatePackageValidators.in(Universal).append(warnOfIdleManifest, warnOfForeignJavaFx),

    companionSettings,
  ],
})

// Last, since any project may have jars lying about.
export const JavaApp: Plugin = recognisedBy(plugin, {
  rank: 90,
  recognise: (directory) => sourcesStarter(directory) ?? jarsStarter(directory),
})

export const ClasspathJarPlugin = definePlugin({
  name: 'ClasspathJar',
  description: 'JavaApp, with the classpath in the manifest of a jar of its own.',
  requires: [JavaApp],
  settings: [scriptClasspathStyle.set('classpath-jar')],
})

export const LauncherJarPlugin = definePlugin({
  name: 'LauncherJar',
  description: 'JavaApp, started with java -jar through a jar that names the main class and the classpath.',
  requires: [JavaApp],
  settings: [scriptClasspathStyle.set('launcher-jar')],
})
