import { checkJar, inspectJar, type JarFacts, sampleJavaVersion } from '@lading/formats/jvm'
import { BuildError, cached, from, inDependencies, type Problem, problemsOf, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'
import {
  appJar,
  bundledJvmLocation,
  className,
  dependencyJars,
  discoveredMainClasses,
  mainClass,
  runtimeClasspath,
} from './keys.ts'

const jarFacts = z.custom<JarFacts>((value) => typeof value === 'object' && value !== null && 'mainClasses' in value)

export const appJarFacts = taskKey<JarFacts | null>(
  'appJarFacts',
  "What `appJar`'s manifest and class files say. For inspection.",
  z.nullable(jarFacts),
  { hidden: true },
)

export const projectJarFacts = taskKey<readonly JarFacts[]>(
  'projectJarFacts',
  '`appJarFacts` of this project and of all that it depends on. For inspection.',
  z.array(jarFacts),
  { hidden: true },
)

export const classpathJavaVersion = taskKey<number>(
  'classpathJavaVersion',
  'The Java that a sample of the classes in each jar of `runtimeClasspath` needs. For inspection.',
  z.int(),
  { hidden: true },
)

/** No distribution or base image offers an older Java. */
const OLDEST_JAVA = 8

export const readAppJar = cached(
  from({ appJar }, async (values, ctx) => {
    if (values.appJar === null) return null
    const file = values.appJar
    const facts = await checkJar(file)
      .then(() => inspectJar(file, ctx.signal))
      .catch((error) => {
        ctx.signal.throwIfAborted()
        throw new BuildError(problemsOf(error).map((problem) => ({ ...problem, key: appJar })))
      })
    const [first, ...more] = facts.skipped
    if (first) ctx.log.warn(more.length > 0 ? `${first} Nor are ${more.length} more.` : first)
    return facts
  }),
  { inputs: (values) => (values.appJar === null ? [] : [values.appJar]) },
)

export const collectJarFacts = from(
  { own: appJarFacts, inherited: inDependencies(projectJarFacts) },
  ({ own, inherited }) => [...new Set([...(own ? [own] : []), ...inherited.flat()])],
)

/** It waits for `appJarFacts`, so that a fault in the app's jar is told once. */
export const checkedClasspath = from({ jars: runtimeClasspath, appJarFacts }, async ({ jars }, ctx) => {
  await ctx.reads(...jars.map(({ path }) => path))
  const problems: Problem[] = []
  for (const { path } of jars) {
    await checkJar(path).catch((error) => {
      problems.push(...problemsOf(error).map((problem) => ({ ...problem, key: dependencyJars })))
    })
  }
  if (problems.length > 0) throw new BuildError(problems)
  return jars
})

export const sampleClasspath = cached(
  from({ jars: checkedClasspath }, async ({ jars }) => {
    let version = 0
    for (const { path } of jars) version = Math.max(version, await sampleJavaVersion(path))
    return version
  }),
  { inputs: ({ jars }) => jars.map(({ path }) => path) },
)

export const requiredJava = from(
  { facts: projectJarFacts, libraries: classpathJavaVersion, bundled: bundledJvmLocation },
  ({ facts, libraries, bundled }) => {
    const own = facts.flatMap((jar) => [jar, ...jar.mainClasses]).map(({ javaVersion }) => javaVersion)
    return bundled === null ? { runtime: 'java' as const, version: Math.max(OLDEST_JAVA, libraries, ...own) } : null
  },
)

/** Other languages, and obfuscators, can give a class a name with spaces or quotes in it. */
function isScriptable(name: string): boolean {
  return className.safeParse(name).success
}

export const findMainClasses = from(
  { facts: appJarFacts, inherited: inDependencies(discoveredMainClasses) },
  ({ facts, inherited }) => {
    const own = (facts?.mainClasses ?? []).map(({ name }) => name).filter(isScriptable)
    return own.length > 0 || facts?.manifestMainClass ? own : [...new Set(inherited.flat())]
  },
)

export const chooseMainClass = from(
  { facts: appJarFacts, discovered: discoveredMainClasses, inherited: inDependencies(mainClass) },
  ({ facts, discovered, inherited }) => {
    if (facts?.manifestMainClass) return facts.manifestMainClass
    const candidates = new Set(facts?.mainClasses.length ? [] : inherited.filter((name) => name !== null))
    const [only = null, other] = candidates.size > 0 ? candidates : discovered
    return other === undefined ? only : null
  },
)
