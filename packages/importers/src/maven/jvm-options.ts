import { statSync } from 'node:fs'
import { homedir } from 'node:os'
import { basename, isAbsolute, join } from 'node:path'
import { type Context, problemsOf, walk } from 'lading/plugin'
import { ancestry, type Launch, type Module, runTool, textIfPresent } from '../build-tool/public.ts'
import { MAVEN } from './keys.ts'

/**
 * A short run ends before the optimising compiler pays for itself, which takes over a third of Maven's processor time.
 * The quick compiler alone would get a small code cache, and loading the plugins would set off full collections.
 */
const SHORT_RUN = '-XX:TieredStopAtLevel=1 -XX:ReservedCodeCacheSize=240m -XX:+UseSerialGC -XX:MetaspaceSize=256m'
/** Beyond this much source code, compiling it takes long enough to want the optimising compiler. */
const MOST_SOURCE_BYTES = 2e6
const SOURCE_FILE = /\.(java|kt|scala|groovy)$/
const VARIABLES = ['MAVEN_OPTS', 'MAVEN_DEBUG_OPTS', 'JAVA_TOOL_OPTIONS', 'JDK_JAVA_OPTIONS', '_JAVA_OPTIONS']
const TUNES_JVM = /-XX:|-X(int|comp|gcpolicy)/
/** A script that sets MAVEN_OPTS only if it is empty would take Lading's for the user's. */
const ASKS_IF_SET = /\$\{MAVEN_OPTS:?[-=+]|-[zn] +"?\$\{?MAVEN_OPTS|defined MAVEN_OPTS|%MAVEN_OPTS%"? *==/
const JVM_REFUSED = /Could not create the Java Virtual Machine|Error occurred during initialization of VM/

type Job = Omit<Parameters<typeof runTool>[2], 'env'> & { readonly isShort: boolean }

/** Runs Maven, on a JVM that is set for a short life if the job is short and the user has not tuned it. */
export async function runMaven(launch: Launch, { isShort, ...job }: Job, ctx: Context): Promise<void> {
  if (!isShort || isTunedByUser(launch)) return runTool(MAVEN, launch, job, ctx)
  const env = { MAVEN_OPTS: `${SHORT_RUN} ${process.env.MAVEN_OPTS ?? ''}`.trim() }
  try {
    await runTool(MAVEN, launch, { ...job, env }, ctx)
  } catch (error) {
    // A script that Lading cannot see may choose another collector, and Java refuses to start with two.
    if (!problemsOf(error).some(({ output }) => JVM_REFUSED.test(output ?? ''))) throw error
    ctx.log.debug(`Java did not start with ${SHORT_RUN}, so Maven runs without.`)
    await runTool(MAVEN, launch, job, ctx)
  }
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

export function isSmall(modules: readonly Module[]): boolean {
  let bytes = 0
  for (const { directory } of modules) {
    walk(
      join(directory, 'src'),
      ({ path, relative, dirent }) => {
        if (dirent.isFile() && SOURCE_FILE.test(dirent.name)) bytes += statSync(path).size
        return dirent.isDirectory() && bytes <= MOST_SOURCE_BYTES && !/^(test|it)$|node_modules$/.test(relative)
      },
      { tolerates: () => true },
    )
  }
  return bytes <= MOST_SOURCE_BYTES
}
