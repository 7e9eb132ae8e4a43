import { existsSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { BuildError, type Context } from 'lading/plugin'

/** A JDK tool, from JAVA_HOME or else PATH. Make it an input of a cached task, so that a switch of JDK reruns it. */
export function findJdkTool(tool: string, ctx: Context): string {
  const { JAVA_HOME } = process.env
  const path = JAVA_HOME ? join(JAVA_HOME, 'bin', process.platform === 'win32' ? `${tool}.exe` : tool) : ctx.which(tool)
  if (path !== null && existsSync(path)) return path
  throw new BuildError(
    JAVA_HOME ? `JAVA_HOME is ${JAVA_HOME}, which has no bin/${tool}.` : `${tool} was not found on PATH.`,
    {
      remedy: 'Install a JDK, and put its bin on PATH or set JAVA_HOME. Or set appJar to a jar that is already built.',
    },
  )
}

/** Without a UTF-8 locale, Java on Linux mangles paths and arguments outside ASCII. */
export function jdkEnvironment(): Record<string, string> {
  const { LC_ALL, LC_CTYPE, LANG } = process.env
  return process.platform === 'linux' && !/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '') ? { LC_ALL: 'C.UTF-8' } : {}
}

/** Gives the one argument that stands for all of these, which may be more than a command line holds. */
export function argumentFile(args: readonly string[], ctx: Context): string {
  const file = join(ctx.scratchDirectory, 'arguments')
  writeFileSync(
    file,
    args.map((argument) => `"${argument.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"\n`).join(''),
  )
  return `@${file}`
}
