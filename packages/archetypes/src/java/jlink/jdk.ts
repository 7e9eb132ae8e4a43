import { existsSync, readFileSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { BuildError, type Computation, type Context, type ExecOptions, type ExecResult, from } from 'lading/plugin'
import { findJdkTool, jdkEnvironment } from '../jdk.ts'

export interface JdkTool {
  readonly path: string
  /** The JDK's `release` file, or what the tool says its version is. A change in it reruns the cached tasks. */
  readonly release: string
  readonly majorVersion: number
}

/** A tool of the JDK in JAVA_HOME, or else on PATH. */
export function jdkTool(name: string): Computation<JdkTool> {
  return from({}, async (_, ctx) => {
    const found = find(name, ctx)
    const path = realpathSync(found)
    const file = join(dirname(path), '..', 'release')
    // A version manager's shim, or macOS's, has no JDK around it.
    const release = existsSync(file) ? readFileSync(file, 'utf8') : (await ctx.exec(found, ['--version'])).stdout
    const [, major = '0'] = /^(?:JAVA_VERSION=")?(\d+)/m.exec(release) ?? []
    return { path: existsSync(file) ? path : found, release, majorVersion: Number(major) }
  })
}

function find(name: string, ctx: Context): string {
  try {
    return findJdkTool(name, ctx)
  } catch (cause) {
    const remedy = 'Install a JDK, 17 or later, and put its bin on PATH or set JAVA_HOME.'
    throw new BuildError((cause as Error).message, { remedy, cause })
  }
}

/** In English, since the output is read. */
export function runJdkTool(
  tool: JdkTool,
  args: readonly string[],
  ctx: Context,
  options: ExecOptions = {},
): Promise<ExecResult> {
  const env = { ...jdkEnvironment(), ...options.env }
  return ctx.exec(tool.path, ['-J-Duser.language=en', ...args], { ...options, env })
}
