import { existsSync, readFileSync, realpathSync, statSync, writeFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'
import { BuildError, type Computation, type Context, type ExecOptions, type ExecResult, from } from 'lading/plugin'

/** As a dependency of a cached task, it reruns the task when another JDK would do the work. */
export interface JdkTool {
  readonly path: string
  /** The tool in the JDK that really runs. It differs from `path` behind a version manager's shim. */
  readonly realPath: string
  readonly majorVersion: number
  /** All else that tells this tool from another. */
  readonly identity: readonly unknown[]
}

/** They add options to every run of a tool. */
const OPTION_VARIABLES = ['JAVA_TOOL_OPTIONS', '_JAVA_OPTIONS', 'JDK_JAVAC_OPTIONS']

/** A tool of the JDK in JAVA_HOME, or else on PATH. */
export function jdkTool(name: string): Computation<JdkTool> {
  return from({}, (_, ctx) => findJdkTool(name, ctx))
}

/** `jdkTool`, for a computation that needs the tool only sometimes. */
export async function findJdkTool(name: string, ctx: Context): Promise<JdkTool> {
  const path = pathOf(name, ctx)
  const file = realpathSync(path)
  const around = dirname(dirname(file))
  // A shim of asdf, mise, jenv or macOS has no JDK around it, so only running it shows which one it chooses.
  const { home, version } = isJdk(around) ? readRelease(around) : await askTool(path, ctx)
  const inHome = home === undefined ? path : join(home, 'bin', basename(path))
  const realPath = existsSync(inHome) ? inHome : path
  const files = [file, realPath, ...(home === undefined ? [] : [join(home, 'lib', 'modules')])].filter(existsSync)
  await ctx.reads(...files)
  const stamps = files.map((each) => statSync(each)).map(({ size, ctimeMs }) => [size, ctimeMs])
  return {
    path,
    realPath,
    majorVersion: Number(/^(?:1\.)?(\d+)/.exec(version)?.[1] ?? 0),
    identity: [version, stamps, OPTION_VARIABLES.map((variable) => process.env[variable])],
  }
}

function pathOf(name: string, ctx: Context): string {
  const { JAVA_HOME } = process.env
  const path = JAVA_HOME ? join(JAVA_HOME, 'bin', process.platform === 'win32' ? `${name}.exe` : name) : ctx.which(name)
  if (path !== null && existsSync(path)) return path
  const remedy = ['javac', 'javadoc'].includes(name)
    ? 'Install a JDK, and put its bin on PATH or set JAVA_HOME. Or set appJar to a jar that is already built.'
    : 'Install a JDK, 17 or later, and put its bin on PATH or set JAVA_HOME.'
  throw new BuildError(
    JAVA_HOME ? `JAVA_HOME is ${JAVA_HOME}, which has no bin/${name}.` : `${name} was not found on PATH.`,
    { remedy },
  )
}

interface Jdk {
  readonly home: string | undefined
  readonly version: string
}

function isJdk(home: string): boolean {
  return existsSync(join(home, 'release')) && existsSync(join(home, 'lib', 'modules'))
}

function readRelease(home: string): Jdk {
  return { home, version: /^JAVA_VERSION="?([^"\r\n]*)/m.exec(readFileSync(join(home, 'release'), 'utf8'))?.[1] ?? '' }
}

async function askTool(path: string, ctx: Context): Promise<Jdk> {
  const { stdout, stderr } = await ctx.exec(path, ['-J-XshowSettings:properties', '-J-version'], { env: utf8Locale() })
  const property = (name: string): string | undefined => new RegExp(`^ +${name} = (.*?)\r?$`, 'm').exec(stderr)?.[1]
  // Java 8 names the runtime inside the JDK.
  return { home: property('java.home')?.replace(/[/\\]jre$/, ''), version: property('java.runtime.version') ?? stdout }
}

/** In English, since the output is read. */
export function runJdkTool(
  tool: JdkTool,
  args: readonly string[],
  ctx: Context,
  options: ExecOptions = {},
): Promise<ExecResult> {
  // A shim chooses by the directory that it is run in.
  const program = options.cwd === undefined ? tool.path : tool.realPath
  return ctx.exec(program, ['-J-Duser.language=en', ...args], { ...options, env: { ...utf8Locale(), ...options.env } })
}

/**
 * Without a UTF-8 locale, Java on Linux mangles paths and arguments outside ASCII. The user's may be one that is not
 * installed, as over ssh, so it is kept only on a system too old to have C.UTF-8.
 */
function utf8Locale(): Record<string, string> {
  if (process.platform !== 'linux') return {}
  const { LC_ALL, LC_CTYPE, LANG } = process.env
  const hasNeutral = ['C.utf8', 'C.UTF-8'].some((name) => existsSync(join('/usr/lib/locale', name)))
  return hasNeutral || !/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '') ? { LC_ALL: 'C.UTF-8' } : {}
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
