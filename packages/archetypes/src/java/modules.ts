import { basename } from 'node:path'
import { type JarModule, readJarModule } from '@lading/formats/jvm'
import { type Context, cached, from, type System, taskKey } from 'lading/plugin'
import * as z from 'zod/mini'
import { projectJarFacts } from './inspect.ts'
import { type Jar, withDistinctNames } from './jars.ts'
import { javaOptions, jvmArguments, mainClass, packagedClasspath, useModulePath } from './keys.ts'

/** Which of the packaged jars Java loads as modules. The others stay on the classpath. */
export interface ModulePlan {
  /** Each under the name that it has on the module path. */
  readonly jars: readonly Jar[]
  /** The modules that those require of the runtime. */
  readonly systemModules: readonly string[]
  /** The systems for which JavaFX's jars hold native code. Empty without JavaFX. */
  readonly javaFxSystems: readonly System[]
}

export const modulePlan = taskKey<ModulePlan>(
  'modulePlan',
  'The jars that go on the module path. For inspection.',
  z.custom<ModulePlan>((value) => typeof value === 'object' && value !== null && 'systemModules' in value),
  { hidden: true },
)

interface Candidate extends JarModule {
  readonly jar: Jar
}

/** Module names, and the jar of each. */
type Chosen = Map<string, Candidate>

const NO_MODULES: ModulePlan = { jars: [], systemModules: [], javaFxSystems: [] }
/** Some runtimes have JavaFX built in. */
const SYSTEM_MODULE = /^(java|jdk|javafx)\./
const GLASS: Readonly<Record<string, System>> = {
  'libglass.so': 'Linux',
  'glass.dll': 'Windows',
  'libglass.dylib': 'macOS',
}

export const planModules = cached(
  from(
    { jars: packagedClasspath, facts: projectJarFacts, mainClass, useModulePath, javaOptions },
    async (values, ctx): Promise<ModulePlan> => {
      // A build that arranges a module path of its own is left to it.
      if (jvmArguments(values.javaOptions).some((option) => /^(-p|--module-path)(=|$)/.test(option))) return NO_MODULES
      const jars = withDistinctNames(values.jars).filter(({ path }) => /\.jar$/i.test(path))
      const mains = values.facts.flatMap(({ mainClasses }) => mainClasses)
      const started = mains.filter(({ name }) => (values.mainClass ?? name) === name)
      const startsJavaFx = started.some(({ isJavaFx }) => isJavaFx)
      const read = async (some: readonly Jar[]): Promise<Candidate[]> => {
        const candidates: Candidate[] = []
        await ctx.reads(...some.map(({ path }) => path))
        for (const jar of some) {
          // A jar that cannot be read is for `checkedClasspath` to report.
          const module = await readJarModule(jar.path).catch(() => null)
          if (module) candidates.push({ ...module, jar })
        }
        return candidates
      }

      const app = (await read(jars.slice(0, 1))).find((first) => isModularApp(first, values.mainClass))
      const javaFx = await read(jars.filter(({ name }) => name.includes('javafx')))
      const javaFxSystems = javaFx.flatMap(({ topFiles }) => topFiles.flatMap((file) => GLASS[file] ?? []))
      if (app && values.useModulePath) {
        const plan = planOf([app], await read(jars), ctx)
        if (plan) return { ...plan, javaFxSystems }
      } else if (app) warnOfLostServices(app, ctx)

      // Jars for several systems work together on the classpath, and not on the module path.
      const wantsJavaFx = startsJavaFx || (values.useModulePath && javaFxSystems.length === 1)
      const roots = javaFx.filter(({ descriptor }) => wantsJavaFx && descriptor?.name.startsWith('javafx.'))
      if (startsJavaFx && roots.length === 0) {
        ctx.log.warn(
          "The app extends JavaFX's Application, and JavaFX's own jars are not packaged, so it starts only on a Java " +
            'that has JavaFX built in. Package those jars as they are, or start it from a class that only calls its main.',
        )
      }
      return { ...(planOf(roots, javaFx, ctx) ?? NO_MODULES), javaFxSystems }
    },
  ),
)

/** A fat jar may hold the descriptor of one of its libraries, which is named after that library's packages. */
function isModularApp({ descriptor, packages }: Candidate, main: string | null): boolean {
  // Spring Boot leaves the descriptor at the top of its jar, and moves the classes.
  if (descriptor === null || packages.some((name) => /^(BOOT|WEB)-INF\./.test(name))) return false
  const { name, exports } = descriptor
  const isNamedAfterPackages = exports.length > 0 && exports.every((each) => `${each}.`.startsWith(`${name}.`))
  return !isNamedAfterPackages || main === null || main.startsWith(`${name.split('.').slice(0, 2).join('.')}.`)
}

function warnOfLostServices({ descriptor, services }: Candidate, ctx: Context): void {
  const lost = descriptor?.provides.find(({ service }) => !services.includes(service))
  if (!lost) return
  ctx.log.warn(
    `The app starts from the classpath, where Java does not see that ${descriptor?.name} provides ${lost.service}. ` +
      'Add useModulePath.set(true), as edition 2 does.',
  )
}

/** Null, after a warning, where Java would refuse these modules. */
function planOf(
  roots: readonly Candidate[],
  all: readonly Candidate[],
  ctx: Context,
): Omit<ModulePlan, 'javaFxSystems'> | null {
  const chosen = chooseModules(roots, all)
  if (typeof chosen === 'string') {
    ctx.log.warn(`The app starts from the classpath, since ${chosen}. Put that right, or add useModulePath.set(false).`)
    return null
  }
  const required = [...chosen.values()].flatMap(({ descriptor }) => descriptor?.requires ?? [])
  const ofSystem = required.filter(({ name, isStatic }) => !isStatic && !chosen.has(name)).map(({ name }) => name)
  return {
    // Java names a plain jar's module after the file.
    jars: [...chosen].map(([name, { jar, name: own }]) => (own === null ? { ...jar, name: `${name}.jar` } : jar)),
    systemModules: [...new Set(ofSystem)].sort(),
  }
}

/** The roots, all that they require, and the providers of services. Or, as text, why Java would refuse them. */
function chooseModules(roots: readonly Candidate[], all: readonly Candidate[]): Chosen | string {
  let chosen = withRequired(new Map(), roots, all)
  const providers = new Set(all.filter(({ descriptor }) => descriptor?.provides.length))
  while (typeof chosen !== 'string') {
    const used = [...chosen.values()].flatMap(({ descriptor }) => descriptor?.uses ?? [])
    // One that nothing uses by name still needs the module path, unless it has a service file too.
    const next = [...providers].find(({ descriptor, services }) =>
      descriptor?.provides.some(({ service }) => used.includes(service) || !services.includes(service)),
    )
    if (!next) break
    providers.delete(next)
    const more = withRequired(chosen, [next], all)
    const hasServiceFiles = next.descriptor?.provides.every(({ service }) => next.services.includes(service))
    if (typeof more !== 'string' || !hasServiceFiles) chosen = more
  }
  return chosen
}

function withRequired(before: Chosen, roots: readonly Candidate[], all: readonly Candidate[]): Chosen | string {
  const chosen = new Map(before)
  for (const root of roots) if (root.name !== null && !chosen.has(root.name)) chosen.set(root.name, root)
  for (const [owner, { descriptor }] of chosen) {
    for (const { name, isStatic } of descriptor?.requires ?? []) {
      const found = chosen.get(name) ?? findModule(name, all)
      if (found) chosen.set(name, found)
      else if (!isStatic && !SYSTEM_MODULE.test(name))
        return `${owner} requires the module ${name}, which no packaged jar is`
    }
  }
  const owners = new Map<string, string>()
  for (const { jar, packages } of chosen.values()) {
    for (const name of packages) {
      if (name === '') return `${jar.name} has a class in no package, which a module cannot`
      if (owners.has(name)) return `${owners.get(name)} and ${jar.name} both hold the package ${name}`
      owners.set(name, jar.name)
    }
  }
  return chosen
}

function findModule(name: string, all: readonly Candidate[]): Candidate | undefined {
  const unnamed = all.filter((candidate) => candidate.name === null)
  return (
    all.find((candidate) => candidate.name === name) ??
    unnamed.find(({ jar }) => automaticName(basename(jar.path)) === name) ??
    // The copy of a jar that a build tool made has the group in front of its name.
    unnamed.find(({ jar }) => jar.layer === 'app' && automaticName(jar.name).endsWith(`.${name}`))
  )
}

/** As `ModuleFinder.of` derives it. */
function automaticName(file: string): string {
  return file
    .replace(/\.jar$/, '')
    .replace(/-\d+(\..*)?$/, '')
    .replace(/[^A-Za-z0-9]+/g, '.')
    .replace(/^\.|\.$/g, '')
}
