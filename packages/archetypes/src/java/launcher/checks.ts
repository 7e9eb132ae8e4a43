import { posix } from 'node:path'
import { type Problem, validator } from 'lading/plugin'
import { appJarFacts } from '../inspect.ts'
import { javaOptions, jvmArguments, mainClass, scriptClasspath } from '../keys.ts'
import { classpathPlan } from './classpath.ts'

/** The value of a property, of an agent or of an -XX option such as OnError may well hold something like an option. */
const SEVERAL_OPTIONS = /^-(?!D|(java)?agent|XX:\w+=)\S+\s+-[A-Za-z-]/

/** Java passes over a missing jar in silence, and fails only when a class of it is needed. */
export const warnOfUnpackagedJars = validator({ scriptClasspath }, (values, entries) => {
  const packaged = new Set(entries.map(({ path }) => posix.basename(path)))
  const [first, ...others] = values.scriptClasspath.filter(
    (entry) => /^[^*/\\]+\.jar$/.test(entry) && !packaged.has(entry),
  )
  if (first === undefined) return []
  const more = others.length > 0 ? ` and ${others.length} more` : ''
  return [
    {
      severity: 'warning',
      message: `scriptClasspath names ${first}${more}, which the package does not hold.`,
      remedy: 'Set scriptClasspath to the jars in lib. To leave a jar out of both, remove it from dependencyJars.',
    },
  ]
})

export const warnOfJoinedOptions = validator({ javaOptions }, (values) =>
  jvmArguments(values.javaOptions)
    .filter((option) => SEVERAL_OPTIONS.test(option))
    .map((option) => ({
      severity: 'warning',
      message: `"${option}" in javaOptions is passed as one argument.`,
      remedy: "Give each option a string of its own, as in javaOptions.append('-Xms1g', '-Xmx2g').",
    })),
)

const OPTION_FOR_HEADER: Readonly<Record<string, string>> = {
  'Launcher-Agent-Class': '-javaagent:',
  'SplashScreen-Image': '-splash:',
  'Add-Opens': '--add-opens',
  'Add-Exports': '--add-exports',
  'Enable-Native-Access': '--enable-native-access',
}

/** For those of a manifest's headers that only `java -jar` applies, and that no option stands in for. */
export function idleHeaderWarnings(headers: readonly string[], options: readonly string[]): Problem[] {
  return Object.entries(OPTION_FOR_HEADER)
    .filter(([header]) => headers.some((given) => given.toLowerCase() === header.toLowerCase()))
    .filter(([, option]) => !jvmArguments(options).some((given) => given.startsWith(option)))
    .map(([header, option]) => ({
      severity: 'warning',
      message: `The manifest's ${header} has no effect, since the app is started from a classpath.`,
      remedy: `If the app needs it, add ${option} to javaOptions.`,
    }))
}

export const warnOfIdleManifest = validator(
  { facts: appJarFacts, plan: classpathPlan, mainClass, javaOptions },
  ({ facts, plan, mainClass, javaOptions }) => {
    if (!facts || facts.manifestMainClass !== mainClass || (plan.startsWithJar && plan.jar === null)) return []
    return idleHeaderWarnings(facts.jarOnlyHeaders, javaOptions)
  },
)
