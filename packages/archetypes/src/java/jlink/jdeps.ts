import { constants, copyFileSync, existsSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { BuildError, type Computation, type Context, cached, from } from 'lading/plugin'
import type { Jar } from '../jars.ts'
import { type JdkTool, jdkTool, runJdkTool } from '../jdk.ts'
import { packagedClasspath } from '../keys.ts'
import { jlinkDirectory, workPath } from './directory.ts'
import { jlinkIgnoreMissingDependency, type MissingDependencyRule } from './keys.ts'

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

const reportPath = (values: { jlinkDirectory: string; jars: readonly Jar[] }): string =>
  `${workPath(values.jlinkDirectory, 'jdeps', values.jars)}.txt`

const analysis = cached(
  from({ jdeps: jdkTool('jdeps'), jars: packagedClasspath, jlinkDirectory }, async (values, ctx): Promise<Analysis> => {
    const { jdeps, jars } = values
    await ctx.reads(...jars.map(({ path }) => path))
    const output = jars.length === 0 ? '' : await runJdeps(jdeps, jars, ctx)
    const report = reportPath(values)
    writeFileSync(report, withJarNames(output, jars))
    return { ...parseReport(output, jars), report }
  }),
  { outputs: (values) => [reportPath(values)], outputKind: 'product' },
)

export const neededModules: Computation<string[]> = from(
  { analysis, jdeps: jdkTool('jdeps'), ignored: jlinkIgnoreMissingDependency },
  ({ analysis: { modules, missing, report }, jdeps, ignored }, ctx) => {
    reportMissing(
      missing.filter((dependency) => !ignored.some((rule) => matches(rule, dependency))),
      report,
      ctx,
    )
    // No class refers to it, and without it most TLS handshakes fail. Java 22 moved it into java.base.
    const providers = jdeps.majorVersion < 22 ? ['jdk.crypto.ec'] : []
    return [...new Set(['java.base', ...modules, ...providers])].sort()
  },
)

/**
 * The jars are analysed as the classpath that they will be. Given as inputs, those with a module-info would be taken
 * for modules, and any optional module that they require would stop jdeps.
 */
async function runJdeps(jdeps: JdkTool, jars: readonly Jar[], ctx: Context): Promise<string> {
  // Numbered copies fit any command line, and tell apart jars of one name.
  const copies = jars.map(({ path }, index) => {
    if (!existsSync(path))
      throw new BuildError(`The jar ${path} does not exist.`, { remedy: 'Build it first, or correct its path.' })
    copyFileSync(path, join(ctx.scratchDirectory, `${index}.jar`), constants.COPYFILE_FICLONE)
    return `${index}.jar`
  })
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
function reportMissing(missing: readonly Missing[], report: string, ctx: Context): void {
  const [own, others] = [
    missing.filter(({ jar }) => jar.layer === 'app'),
    missing.filter(({ jar }) => jar.layer !== 'app'),
  ]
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
