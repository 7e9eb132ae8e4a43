import { type JarFacts, jarHolds } from '@lading/formats/jvm'
import { APP_HOME, BuildError, type Context, didYouMean, executableScriptName, from, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'
import { projectJarFacts } from '../inspect.ts'
import type { Jar } from '../jars.ts'
import {
  appArguments,
  bundledJvmLocation,
  discoveredMainClasses,
  javaOptions,
  jvmArguments,
  mainClass,
  runtimeClasspath,
} from '../keys.ts'
import { libFolder } from '../lib-folder.ts'
import { type ClasspathPlan, classpathPlan, isAbsoluteEntry } from './classpath.ts'
import { executableScriptNames, launcherFlags, launcherFlagsFirst } from './keys.ts'
import { nameScripts, type ScriptName } from './names.ts'

export interface StartScript extends ScriptName {
  /** The script that it hands over to, or null for one that starts Java itself. */
  readonly forwardsTo: string | null
  readonly startsWithJar: boolean
  /** The oldest Java that can start its class, or 0 when there is nothing to check. */
  readonly requiredJava: number
  readonly jvmArguments: readonly string[]
  /** What the class gets when nothing else gives it an argument. */
  readonly defaultArguments: readonly string[]
}

/** All that the sh and bat scripts are made from. */
export interface Launcher {
  readonly scripts: readonly StartScript[]
  readonly classpath: ClasspathPlan
  readonly flags: 'jvm' | 'all' | 'none'
  /** The app's first argument ends the launcher's flags. */
  readonly flagsFirst: boolean
  readonly bundledJvm: string | null
  /** The lines of `-h`. */
  readonly usage: readonly string[]
}

export const launcher = taskKey<Launcher>(
  'launcher',
  'What the start scripts are made from: their names, classes, classpath and options. For inspection.',
  z.custom<Launcher>((value) => typeof value === 'object' && value !== null && 'scripts' in value),
  { hidden: true },
)

const USAGE = [
  '  -Dname=value        set a system property',
  '  -J<option>          pass <option> to the JVM, as in -J-Xmx1g',
  '  -main <class>       start another class',
  '  -java-home <dir>    use the Java in that directory',
  '  -jvm-debug <port>   accept a debugger on that port',
  "  -no-version-check   do not check Java's version",
  '  -v, -verbose        print the command line',
  '  -d, -debug          print that, and where the launcher looked',
  '  -h, -help           print this',
  '  --                  pass all that follows to the application',
]

export const launcherModel = from(
  {
    main: mainClass,
    discovered: discoveredMainClasses,
    mainName: executableScriptName,
    chosen: executableScriptNames,
    flags: launcherFlags,
    flagsFirst: launcherFlagsFirst,
    appArguments,
    libFolder,
    classpath: classpathPlan,
    bundledJvm: bundledJvmLocation,
    facts: projectJarFacts,
    jars: runtimeClasspath,
    javaOptions,
  },
  async (values, ctx): Promise<Launcher> => {
    const { discovered, chosen, flags, flagsFirst, classpath, facts } = values
    const main =
      values.main === null || chosen[values.main] === null ? null : { name: values.mainName, mainClass: values.main }
    const others = nameScripts(
      { main, discovered: discovered.filter((name) => name !== values.main), chosen },
      ctx.log.warn,
    )
    if (values.main === null && discovered.length === 0 && others.length === 0) throw noMainClass(values.jars)
    const named = [...(values.main === null ? [] : [values.main]), ...Object.keys(chosen)]
    await warnOfMissingClasses(named, { discovered, jars: values.jars }, ctx)

    const scripts = (main ? [main, ...others] : others).map((script): StartScript => {
      const required =
        facts.flatMap((jar) => jar.mainClasses).find(({ name }) => name === script.mainClass)?.javaVersion ?? 0
      const defaultArguments = script.mainClass === values.main ? values.appArguments : []
      const hasDefaults = defaultArguments.length > 0
      return {
        ...script,
        // A forwarder works through -main, which is not taken when the launcher takes no flags, and drops the defaults.
        forwardsTo: main && script !== main && flags !== 'none' && !hasDefaults ? main.name : null,
        startsWithJar: classpath.startsWithJar && script === main,
        requiredJava: required > 8 ? required : 0,
        jvmArguments: allJvmArguments(script.mainClass, facts, [...values.libFolder.options, ...values.javaOptions]),
        defaultArguments,
      }
    })
    const classes = discovered.length > 1 ? ['', 'Main classes:', ...discovered.map((name) => `  ${name}`)] : []
    return { scripts, classpath, flags, flagsFirst, bundledJvm: values.bundledJvm, usage: [...USAGE, ...classes] }
  },
)

export const javaLaunchCommand = from(
  {
    main: mainClass,
    classpath: classpathPlan,
    jvm: bundledJvmLocation,
    facts: projectJarFacts,
    libFolder,
    javaOptions,
  },
  ({ main, classpath, jvm, facts, libFolder, javaOptions }) => {
    if (main === null) return null
    const entries = classpath.sh.map((entry) => (isAbsoluteEntry(entry) ? entry : `${APP_HOME}/lib/${entry}`)).join(':')
    return [
      jvm === null ? 'java' : `${APP_HOME}/${jvm}/bin/java`,
      ...allJvmArguments(main, facts, [...libFolder.options, ...javaOptions]),
      ...(classpath.startsWithJar ? ['-jar', entries] : ['-cp', entries, main]),
    ]
  },
)

/** What the class cannot start without, then the user's options. */
function allJvmArguments(className: string, facts: readonly JarFacts[], options: readonly string[]): string[] {
  const needsPreview = facts.some(({ preview }) => preview)
  const fromManifest = facts.find(({ manifestMainClass }) => manifestMainClass === className)?.manifestOptions ?? []
  return [...(needsPreview ? ['--enable-preview'] : []), ...fromManifest, ...jvmArguments(options)]
}

function noMainClass(jars: readonly Jar[]): BuildError {
  const [first] = jars
  if (first === undefined) {
    return new BuildError('There is no application to package: no appJar, and no sources in src/main.', {
      remedy: "Set appJar to your jar, as in appJar.set('build/app.jar'), or put sources in src/main/java.",
    })
  }
  const where =
    first.layer === 'app' ? `${first.path} has no Main-Class and no main method` : 'only appJar is searched for one'
  return new BuildError(`No main class was found: ${where}.`, {
    key: mainClass,
    remedy:
      "Name it, as in mainClass.set('org.example.Main'). A project that is only a library takes JavaLibrary, not JavaApp.",
  })
}

/** Only a warning, since the class may come from a directory or from a jar that is mapped by hand. */
async function warnOfMissingClasses(
  names: readonly string[],
  { discovered, jars }: { discovered: readonly string[]; jars: readonly Jar[] },
  ctx: Context,
): Promise<void> {
  for (const name of new Set(names.filter((name) => !discovered.includes(name)))) {
    const files = jars.map(({ path }) => path)
    if (await jarHolds(files, `${name.replaceAll('.', '/')}.class`)) continue
    const hint = didYouMean(name, discovered) || 'Check mainClass and executableScriptNames.'
    ctx.log.warn(`The class ${name} is in none of the application's jars. ${hint.trim()}`)
  }
}
