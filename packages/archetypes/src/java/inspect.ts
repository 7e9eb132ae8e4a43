import { checkJar, inspectJar, type JarFacts, sampleJavaVersion } from '@lading/formats/jvm'
import { BuildError, cached, from, inDependencies, type Problem, problemsOf, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'
import {
  appJar,
  bundledJvmLocation,
  className,
  dependencyJars,
  discoveredMainClasses,
  libraryScripts,
  mainClass,
  ownPackages,
  runtimeClasspath,
} from './keys.ts'
import { isQuarkusRunner, javaAroundRunner, QUARKUS_LAUNCHER, runnerWithoutApp } from './quarkus.ts'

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
      .then(async () => inspectJar(file, ctx.signal, await javaAroundRunner(file, ctx)))
      .catch((error) => {
        ctx.signal.throwIfAborted()
        throw new BuildError(problemsOf(error).map((problem) => ({ ...problem, key: appJar })))
      })
    const [first, ...more] = facts.skipped
    if (first) ctx.log.warn(more.length > 0 ? `${first} Nor are ${more.length} more.` : first)
    if (facts.manifestMainClass !== QUARKUS_LAUNCHER) return facts
    if (!isQuarkusRunner(file)) throw runnerWithoutApp(file)
    return { ...facts, mainClasses: [{ name: QUARKUS_LAUNCHER, javaVersion: facts.javaVersion }] }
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
  { facts: appJarFacts, inherited: inDependencies(discoveredMainClasses), ownPackages, libraryScripts },
  ({ facts, inherited, ownPackages, libraryScripts }, ctx) => {
    const all = (facts?.mainClasses ?? []).map(({ name }) => name).filter(isScriptable)
    const started = facts?.manifestMainClass ?? null
    if (all.length === 0 && started === null) return [...new Set(inherited.flat())]
    const own = all.filter((name) => name === started || isOwnClass(name, ownPackages, started))
    const others = all.filter((name) => !own.includes(name))
    if (others.length === 0 || (own.length === 0 && started === null)) return all
    const named = others.length > 1 ? `${others[0]} and ${others.length - 1} more` : others[0]
    if (!libraryScripts) {
      ctx.log.info(
        `Main classes of merged libraries get no script: ${named}. executableScriptNames gives one a script.`,
      )
      return own
    }
    if (ownPackages !== null) {
      ctx.log.warn(
        `Main classes of merged libraries get scripts: ${named}. Add libraryScripts.set(false), as edition 2 does.`,
      )
    }
    return all
  },
)

/** Of a jar that came ready-made, the app is taken to be what shares a domain, such as org.example, with its Main-Class. */
function isOwnClass(name: string, packages: readonly string[] | null, started: string | null): boolean {
  const packageOf = (className: string): string[] => className.split('.').slice(0, -1)
  if (packages !== null) return packages.includes(packageOf(name).join('.'))
  const domain = packageOf(started ?? '').slice(0, 2)
  return domain.every((word, index) => packageOf(name)[index] === word)
}

export const chooseMainClass = from(
  { facts: appJarFacts, discovered: discoveredMainClasses, inherited: inDependencies(mainClass) },
  ({ facts, discovered, inherited }) => {
    if (facts?.manifestMainClass) return facts.manifestMainClass
    const candidates = new Set(facts?.mainClasses.length ? [] : inherited.filter((name) => name !== null))
    const [only = null, other] = candidates.size > 0 ? candidates : discovered
    return other === undefined ? only : null
  },
)
