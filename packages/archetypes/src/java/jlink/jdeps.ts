import { constants, copyFileSync, existsSync, realpathSync, writeFileSync } from 'node:fs'
import { delimiter, dirname, join, posix } from 'node:path'
import { BuildError, type Computation, type Context, cached, from, openZip, writeZip } from 'lading/plugin'
import type { Jar } from '../jars.ts'
import { type JdkTool, jdkTool, runJdkTool } from '../jdk.ts'
import { appJar, ownPackages, packagedClasspath } from '../keys.ts'
import { modulePlan } from '../modules.ts'
import { quarkusFiles } from '../quarkus.ts'
import { jlinkDirectory, workPath } from './directory.ts'
import { jlinkIgnoreMissingDependency, type MissingDependencyRule } from './keys.ts'
import { agentJars, modulesForOptions, startOptions } from './options.ts'

interface Missing {
  readonly jar: Jar
  readonly from: string
  readonly to: string
}

interface Analysis {
  readonly modules: readonly string[]
  readonly missing: readonly Missing[]
  readonly report: string
}

const MOST_NAMES_SHOWN = 12

/** Where Spring Boot and wars keep the app's own classes. */
const NESTED_CLASSES = /^(?:BOOT|WEB)-INF\/classes\/((?!.*\.\.\/)[^\\:]+\.class)$/

/** All whose code may run. What Quarkus generates refers to optional libraries, as those do. */
const loadedJars = from({ packagedClasspath, quarkusFiles, agentJars }, (values): Jar[] => {
  const ofQuarkus = values.quarkusFiles.filter(
    ({ name }) => name.endsWith('.jar') && !name.startsWith('lib/deployment/'),
  )
  const jars = [
    ...values.packagedClasspath,
    ...ofQuarkus.map((jar): Jar => ({ ...jar, layer: 'dependencies' })),
    ...values.agentJars,
  ]
  return jars.filter(({ path }, index) => jars.findIndex((other) => other.path === path) === index)
})

const reportPath = (values: { jlinkDirectory: string; jars: readonly Jar[] }): string =>
  `${workPath(values.jlinkDirectory, 'jdeps', values.jars)}.txt`

const analysis = cached(
  from({ jdeps: jdkTool('jdeps'), jars: loadedJars, jlinkDirectory }, async (values, ctx): Promise<Analysis> => {
    await ctx.reads(...values.jars.map(({ path }) => path))
    const jars = await spreadOut(values.jars, ctx)
    const output = jars.length === 0 ? '' : await runJdeps(values.jdeps, jars, ctx)
    const report = reportPath(values)
    writeFileSync(report, withJarNames(output, jars))
    return { ...parseReport(output, jars), report }
  }),
  { outputs: (values) => [reportPath(values)], outputKind: 'product' },
)

export const neededModules: Computation<string[]> = from(
  {
    analysis,
    jdeps: jdkTool('jdeps'),
    ignored: jlinkIgnoreMissingDependency,
    startOptions,
    modulePlan,
    ownPackages,
    appJar,
    quarkusFiles,
  },
  ({ analysis: { modules, missing, report }, jdeps, ignored, ...values }, ctx) => {
    const isMerged = ({ jar, from }: Missing): boolean =>
      jar.path === values.appJar && values.ownPackages?.includes(from) === false
    reportMissing(
      missing.filter((dependency) => !ignored.some((rule) => matches(rule, dependency))),
      (dependency) => dependency.jar.layer === 'app' && !isMerged(dependency),
      report,
      ctx,
    )
    // No class refers to it, and without it most TLS handshakes fail. Java 22 moved it into java.base.
    const providers = jdeps.majorVersion < 22 ? ['jdk.crypto.ec'] : []
    // Quarkus reads its resources through a file system in each jar.
    if (values.quarkusFiles.length > 0) providers.push('jdk.zipfs')
    const ofStart = [...modulesForOptions(values.startOptions), ...values.modulePlan.systemModules]
    // A module of the app's may have a name like those of the JDK, as java.xml.bind has.
    const known = ofStart.filter((name) => values.modulePlan.systemModules.includes(name) || hasModule(jdeps, name))
    return [...new Set(['java.base', ...modules, ...providers, ...known])].sort()
  },
)

/** Every JDK has its modules' licences, also one that comes without jmods. */
function hasModule({ realPath }: JdkTool, name: string): boolean {
  const home = dirname(dirname(realpathSync(realPath)))
  return [`jmods/${name}.jmod`, `legal/${name}`].some((path) => existsSync(join(home, path)))
}

/**
 * Lays the jars out in the scratch directory as `0.jar`, `1.jar` and so on, which fits any command line and tells apart
 * jars of one name. jdeps does not look into a jar within a jar, so each of those gets a number too.
 */
async function spreadOut(jars: readonly Jar[], ctx: Context): Promise<Jar[]> {
  const spread: Jar[] = []
  const next = (jar: Jar): string => join(ctx.scratchDirectory, `${spread.push(jar) - 1}.jar`)
  for (const jar of jars) {
    if (!existsSync(jar.path))
      throw new BuildError(`The jar ${jar.path} does not exist.`, { remedy: 'Build it first, or correct its path.' })
    if (!/\.(jar|war|zip)$/i.test(jar.path)) continue
    const zip = await openZip(jar.path)
    try {
      const classes = zip.members.filter(({ name }) => NESTED_CLASSES.test(name))
      const own = next(jar)
      if (classes.length === 0) copyFileSync(jar.path, own, constants.COPYFILE_FICLONE)
      else {
        const moved = zip.members
          .filter(({ name }) => name.endsWith('.class'))
          .map((member) => zip.rawEntry(member, NESTED_CLASSES.exec(member.name)?.[1] ?? member.name))
        await writeZip(moved, own, { mtime: 0, compression: 'none' })
      }
      for (const member of zip.members.filter(({ name }) => name.endsWith('.jar'))) {
        const bytes = await zip.read(member)
        // Some libraries hold a file that is only named so.
        if (bytes[0] !== 0x50 || bytes[1] !== 0x4b) continue
        writeFileSync(
          next({ path: join(jar.path, member.name), name: posix.basename(member.name), layer: 'dependencies' }),
          bytes,
        )
      }
    } finally {
      zip.close()
    }
  }
  return spread
}

/**
 * The jars are analysed as the classpath that they will be. Given as inputs, those with a module-info would be taken
 * for modules, and any optional module that they require would stop jdeps.
 */
async function runJdeps(jdeps: JdkTool, jars: readonly Jar[], ctx: Context): Promise<string> {
  const copies = jars.map((_, index) => `${index}.jar`)
  const args = [
    '--multi-release',
    String(jdeps.majorVersion),
    '-verbose:package',
    '-include',
    '.+',
    '-cp',
    copies.join(delimiter),
  ]
  const { exitCode, stdout, stderr } = await runJdkTool(jdeps, args, ctx, {
    cwd: ctx.scratchDirectory,
    allowFailure: true,
  })
  if (exitCode === 0) return stdout
  throw new BuildError('jdeps could not read the jars.', {
    output: withJarNames(stdout + stderr, jars),
    remedy:
      "Use a JDK at least as new as the jars' classes, or do without jdeps: jlinkModules.set(['java.base', ...]).",
  })
}

function withJarNames(output: string, jars: readonly Jar[]): string {
  return output.replace(/(?<![\w.-])(\d+)\.jar\b/g, (copy, index) => jars[Number(index)]?.name ?? copy)
}

/** Each jar's summary lines, `0.jar -> java.sql`, come before its indented lines, one for each pair of packages. */
function parseReport(output: string, jars: readonly Jar[]): Omit<Analysis, 'report'> {
  const modules = new Set<string>()
  const missing: Missing[] = []
  let jar: Jar | undefined
  for (const line of output.split(/\r?\n/)) {
    const [, index, needed = ''] = /^(\d+)\.jar -> (.*)$/.exec(line) ?? []
    if (index !== undefined) jar = jars[Number(index)]
    if (/^[\w.]+$/.test(needed) && !needed.endsWith('.jar')) modules.add(needed)
    const [, from, to] = /^\s+(\S+)\s+-> (\S+)\s+not found$/.exec(line) ?? []
    if (jar && from && to) missing.push({ jar, from, to })
  }
  return { modules: [...modules], missing }
}

function matches(rule: MissingDependencyRule, { from, to }: Missing): boolean {
  if (typeof rule === 'function') return rule(from, to)
  return rule === '*' || `${to}.`.startsWith(`${rule.replace(/\.\*$/, '')}.`)
}

/** Libraries refer to optional ones as a matter of course. The app's own code usually needs what it refers to. */
function reportMissing(
  missing: readonly Missing[],
  isOwn: (dependency: Missing) => boolean,
  report: string,
  ctx: Context,
): void {
  const [own, others] = [missing.filter(isOwn), missing.filter((dependency) => !isOwn(dependency))]
  const describe = (some: readonly Missing[]): string =>
    `Code in ${listed(some.map(({ jar }) => jar.name))} refers to packages that neither the jars nor the JDK have: ${listed(some.map(({ to }) => to))}.`
  const remedy = (some: readonly Missing[]): string => {
    const roots = new Set(some.map(({ to }) => `'${to.split('.').slice(0, 3).join('.')}'`))
    const rules = roots.size > MOST_NAMES_SHOWN ? "'*'" : [...roots].sort().join(', ')
    return `Add their jars, or if they are optional, add jlinkIgnoreMissingDependency.append(${rules}). All that jdeps found is in ${report}`
  }
  if (others.length > 0) ctx.log.warn(`${describe(others)} ${remedy(others)}`)
  if (own.length > 0) throw new BuildError(describe(own), { remedy: remedy(own), key: jlinkIgnoreMissingDependency })
}

function listed(names: readonly string[]): string {
  const distinct = [...new Set(names)].sort()
  const more = distinct.splice(MOST_NAMES_SHOWN).length
  return distinct.join(', ') + (more > 0 ? ` and ${more} more` : '')
}
