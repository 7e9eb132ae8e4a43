import { STANDARD_FORMATS, UniversalPlugin } from '@lading/plugins'
import {
  definePlugin,
  file,
  from,
  launchCommand,
  makeBashScripts,
  makeBatScripts,
  mappings,
  type Plugin,
  recognisedBy,
  runtimeRequirement,
  StartScriptsPlugin,
  startFailures,
  Universal,
  validatePackageValidators,
} from 'lading/plugin'
import { companionSettings } from './companions.ts'
import { warnOfNoEntrypoint, warnOfUnreadArguments } from './image.ts'
import { checkedClasspath, classpathJavaVersion, requiredJava, sampleClasspath } from './inspect.ts'
import { withDistinctNames } from './jars.ts'
import { bundledJvmLocation, javaOptions, packagedClasspath, runtimeClasspath, scriptClasspath } from './keys.ts'
import { checkArgumentsFile, convertArgumentsFile } from './launcher/arguments-file.ts'
import { batScripts } from './launcher/bat.ts'
import { warnOfJoinedOptions, warnOfUnpackagedJars } from './launcher/checks.ts'
import { manifestJarMappings } from './launcher/classpath.ts'
import { executableScriptNames, launcherFlags, scriptClasspathStyle } from './launcher/keys.ts'
import { javaLaunchCommand, launcher, launcherModel } from './launcher/model.ts'
import { shScripts } from './launcher/sh.ts'
import { JavaLibrary } from './library.ts'
import { checkBootLauncher } from './spring-boot.ts'
import { JAVA_START_FAILURES } from './start-failures.ts'
import { jarsStarter, sourcesStarter } from './starter.ts'

// A build can set either classpath key to jars of its own, whose names nothing has settled.
const libJars = from({ jars: packagedClasspath }, ({ jars }) => withDistinctNames(jars))

const jarMappings = from({ jars: libJars, checked: checkedClasspath }, ({ jars }) =>
  jars.map(({ path, name, layer }) => file(path, `lib/${name}`, { layer, mode: 0o644 })),
)

const plugin = definePlugin({
  name: 'JavaApp',
  description: 'A JVM application: its jars in lib, and start scripts in bin.',
  requires: [UniversalPlugin, StartScriptsPlugin, JavaLibrary, ...STANDARD_FORMATS],
  settings: [
    packagedClasspath.set(runtimeClasspath),
    classpathJavaVersion.set(sampleClasspath),
    bundledJvmLocation.set(null),
    runtimeRequirement.set(requiredJava),
    mappings.append(jarMappings, manifestJarMappings),

    scriptClasspath.set(from({ jars: libJars }, ({ jars }) => jars.map(({ name }) => name))),
    scriptClasspathStyle.set('list'),
    javaOptions.set([]),
    launcherFlags.set('jvm'),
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
    validatePackageValidators.in(Universal).append(warnOfUnreadArguments, warnOfNoEntrypoint),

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
