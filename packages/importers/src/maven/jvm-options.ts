import { statSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, extname, isAbsolute, join } from 'node:path'
import { type Context, problemsOf, walk } from 'lading/plugin'
import { ancestry, type Launch, runTool, textIfPresent } from '../build-tool/public.ts'
import { classArchiveFor, type Verdict } from './class-archive.ts'
import type { MavenModule } from './effective-pom.ts'
import { MAVEN } from './keys.ts'

/** Loading the plugins would set off full collections. */
const MEMORY = '-XX:+UseSerialGC -XX:MetaspaceSize=256m'
/** The quick compiler starts early, on a core that would be idle. */
const EARLY = `-XX:Tier3InvocationThreshold=50 -XX:Tier3MinInvocationThreshold=20 -XX:Tier3CompileThreshold=500
  -XX:Tier3BackEdgeThreshold=10000 -XX:Tier0InvokeNotifyFreqLog=5 -XX:Tier0BackedgeNotifyFreqLog=8`
/** Its code would spend much of its time on notes for the optimising compiler, which gets to see few of them. */
const UNPROFILED = `-XX:+UnlockDiagnosticVMOptions -XX:-C1ProfileBranches -XX:-C1ProfileCalls -XX:-C1ProfileVirtualCalls
  -XX:-C1ProfileInlinedCalls -XX:-C1ProfileCheckcasts -XX:TypeProfileLevel=0`
/** The optimising compiler takes over a third of the processor time of a run that ends before its work pays off. */
const OPTIONS = {
  /** The quick compiler alone, which would get a small code cache. */
  light: `-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m ${EARLY} ${MEMORY}`,
  /** The optimising one gets only the hottest code, such as the digests of an SBOM. */
  short: `-XX:Tier4InvocationThreshold=150000 -XX:Tier4MinInvocationThreshold=20000 -XX:Tier4CompileThreshold=400000
    -XX:Tier4BackEdgeThreshold=400000 ${UNPROFILED} ${EARLY} ${MEMORY}`,
}
/** Plugins that compute little on a small module, or that `package` does not reach. */
const LIGHT_PLUGINS =
  `build-helper clean compiler dependency deploy enforcer failsafe flatten git-commit-id gpg install jacoco jar
  javadoc resources site source spring-boot surefire war`.split(/\s+/)
/** A build of more Java runs long enough for Java's defaults. */
const MOST_SOURCE_BYTES = 2e6
/** Beyond this, javac gains more from the optimising compiler than that costs. */
const MOST_LIGHT_BYTES = 3e5
/** About how much longer a byte of each takes to compile. */
const SOURCE_WEIGHTS: Readonly<Record<string, number>> = { '.java': 1, '.kt': 20, '.scala': 20, '.groovy': 20 }
const VARIABLES = ['MAVEN_OPTS', 'MAVEN_DEBUG_OPTS', 'JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS']
const TUNES_JVM = /-XX:|-X(int|comp|gcpolicy)/
/** A script that sets MAVEN_OPTS only if it is empty would take Lading's for the user's. */
const ASKS_IF_SET = /\$\{MAVEN_OPTS:?[-=+]|-[zn] +"?\$\{?MAVEN_OPTS|defined MAVEN_OPTS|%MAVEN_OPTS%"? *==/
const JVM_REFUSED = /Could not create the Java Virtual Machine|Error occurred during initialization of VM/
const MAVEN_FAILED = /\[ERROR\]/

type Workload = keyof typeof OPTIONS | 'long'
type Job = Omit<Parameters<typeof runTool>[2], 'env'> & { readonly workload: Workload; readonly isRebuild?: boolean }

/** Runs Maven, on a JVM that is set for the workload unless the user has tuned it. */
export async function runMaven(
  launch: Launch,
  { workload, isRebuild = false, ...job }: Job,
  ctx: Context,
): Promise<void> {
  if (workload === 'long' || isTunedByUser(launch)) return runTool(MAVEN, launch, job, ctx)
  const options = [OPTIONS[workload].replace(/\s+/g, ' '), ...hugePages()]
  const runWith = (given: readonly string[]): Promise<void> => {
    const env = { MAVEN_OPTS: [...given, process.env.MAVEN_OPTS ?? ''].join(' ').trim() }
    return runTool(MAVEN, launch, { ...job, env }, ctx)
  }
  const runWithoutArchive = async (): Promise<void> => {
    try {
      await runWith(options)
    } catch (error) {
      // A script that Lading cannot see may choose another collector, and Java refuses to start with two.
      if (!printed(error, JVM_REFUSED)) throw error
      ctx.log.debug(`Java did not start with ${options.join(' ')}, so Maven runs without.`)
      await runTool(MAVEN, launch, job, ctx)
    }
  }

  const archive = workload === 'light' ? classArchiveFor(launch, isRebuild, ctx) : undefined
  if (!archive) return runWithoutArchive()
  let verdict: Verdict = 'unknown'
  try {
    await runWith([...options, archive.options])
    verdict = 'sound'
  } catch (error) {
    if (ctx.signal.aborted) throw error
    if (printed(error, MAVEN_FAILED)) {
      verdict = 'sound'
      throw error
    }
    ctx.log.debug(`Java failed with ${archive.options}, so Maven runs without.`)
    await runWithoutArchive()
    verdict = 'harmful'
  } finally {
    archive.note(verdict)
  }
}

/** Whether Maven printed this before it failed. */
export function printed(error: unknown, pattern: RegExp): boolean {
  return problemsOf(error).some(({ output }) => pattern.test(output ?? ''))
}

/** They spare a twenty-fifth of the time. Linux may give them always, never, or to a program that asks. */
function hugePages(): string[] {
  const mustAsk = textIfPresent('/sys/kernel/mm/transparent_hugepage/enabled').includes('[madvise]')
  return mustAsk ? ['-XX:+UseTransparentHugePages'] : []
}

function isTunedByUser({ root, command }: Launch): boolean {
  // Its JVM is a daemon, which lives long.
  if (basename(command).startsWith('mvnd')) return true
  const options = [
    ...VARIABLES.map((name) => process.env[name] ?? ''),
    ...ancestry(root).map((directory) => textIfPresent(join(directory, '.mvn', 'jvm.config'))),
  ]
  const scripts = [
    '/etc/mavenrc',
    '/usr/local/etc/mavenrc',
    ...['.mavenrc', 'mavenrc.cmd', 'mavenrc_pre.cmd', 'mavenrc_pre.bat'].map((name) => join(homedir(), name)),
    ...(isAbsolute(command) ? [command] : []),
  ].map(textIfPresent)
  return (
    // After an @ comes a file of more options.
    options.some((text) => TUNES_JVM.test(text) || /(^|\s)@/.test(text)) ||
    scripts.some((text) => TUNES_JVM.test(text) || ASKS_IF_SET.test(text))
  )
}

export function workloadOf(modules: readonly MavenModule[]): Workload {
  let bytes = 0
  for (const { directory } of modules) {
    walk(
      join(directory, 'src'),
      ({ path, relative, dirent }) => {
        const weight = dirent.isFile() && SOURCE_WEIGHTS[extname(dirent.name)]
        if (weight) bytes += weight * statSync(path).size
        return dirent.isDirectory() && bytes <= MOST_SOURCE_BYTES && !/^(test|it)$|node_modules$/.test(relative)
      },
      { tolerates: () => true },
    )
  }
  if (bytes > MOST_SOURCE_BYTES) return 'long'
  const isPlain = modules.every(({ plugins }) => plugins?.every((name) => LIGHT_PLUGINS.includes(name)))
  return isPlain && bytes <= MOST_LIGHT_BYTES ? 'light' : 'short'
}
