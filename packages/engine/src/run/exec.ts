import type { ChildProcess } from 'node:child_process'
import { existsSync } from 'node:fs'
import type { Socket } from 'node:net'
import { basename, isAbsolute } from 'node:path'
import { createInterface } from 'node:readline'
import { BuildError, codeOf } from '@lading/common'
import spawn from 'cross-spawn'
import type { ExecOptions, ExecResult, Log } from './context.ts'

const GRACE_MS = 3000
const DRAIN_MS = 500
const onWindows = process.platform === 'win32'

/** cross-spawn runs Windows' .cmd wrappers, which Node refuses without a shell, with their arguments intact. */
export async function execute(
  command: string,
  args: readonly string[],
  options: ExecOptions & { readonly cwd: string },
  { log, signal }: { log: Log; signal: AbortSignal },
): Promise<ExecResult> {
  signal.throwIfAborted()
  if (!Array.isArray(args)) {
    throw new BuildError(`The arguments of ${command} are not a list.`, {
      remedy: "Write ctx.exec('ls', ['-l', 'src']).",
    })
  }
  if (!existsSync(options.cwd)) {
    throw new BuildError(`Cannot run ${command} in ${options.cwd}, which does not exist.`, {
      remedy: "Create the directory, or correct the project's base or the cwd option.",
    })
  }
  log.debug(`$ ${[command, ...args].join(' ')}`)
  // A process group of its own lets an interruption reach the program's children too.
  const detached = !onWindows && !options.interactive
  const child = spawn(command, [...args], {
    cwd: options.cwd,
    env: { ...process.env, ...options.env },
    stdio: options.interactive ? [0, 2, 2] : 'pipe',
    detached,
  })
  const output = capture(child, options.echo ? log.info : log.debug)
  // A program may exit without reading its input.
  child.stdin?.on('error', () => {}).end(options.input)

  const ending = await waitFor(child, signal, detached).catch((error: unknown) => {
    throw startError(command, error, options)
  })
  signal.throwIfAborted()
  const exitCode = typeof ending === 'number' ? ending : 128
  if (exitCode === 0 || options.allowFailure) return { exitCode, stdout: output.stdout, stderr: output.stderr }
  const how = typeof ending === 'number' ? `exited with code ${ending}` : `was killed by ${ending}`
  throw new BuildError(`${basename(command)} ${how}.`, { output: options.echo ? undefined : output.both })
}

function capture(child: ChildProcess, show: (line: string) => void): Record<'stdout' | 'stderr' | 'both', string> {
  const output = { stdout: '', stderr: '', both: '' }
  for (const name of ['stdout', 'stderr'] as const) {
    const input = child[name]?.setEncoding('utf8')
    if (!input) continue
    input.on('data', (text: string) => {
      output[name] += text
      output.both += text
    })
    createInterface({ input }).on('line', show)
  }
  return output
}

async function waitFor(child: ChildProcess, signal: AbortSignal, detached: boolean): Promise<number | string> {
  let timer: NodeJS.Timeout | undefined
  const killNow = (): void => kill(child, 'SIGKILL', detached)
  const stop = (): void => {
    kill(child, 'SIGTERM', detached)
    timer = setTimeout(killNow, GRACE_MS)
  }
  signal.addEventListener('abort', stop)
  process.on('exit', killNow)
  try {
    return await new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (code, killedBy) => resolve(code ?? String(killedBy)))
      // A server that it left running keeps the pipes open, so they get a moment to drain and no more.
      child.on('exit', (code, killedBy) => {
        const stopWaiting = (): void => {
          for (const pipe of [child.stdout, child.stderr]) (pipe as Socket | null)?.unref()
          resolve(code ?? String(killedBy))
        }
        setTimeout(() => setImmediate(stopWaiting), DRAIN_MS).unref()
      })
    })
  } finally {
    clearTimeout(timer)
    if (signal.aborted) killNow()
    signal.removeEventListener('abort', stop)
    process.off('exit', killNow)
  }
}

function kill(child: ChildProcess, signal: NodeJS.Signals, detached: boolean): void {
  if (child.pid === undefined) return
  try {
    if (onWindows) spawn.sync('taskkill', ['/pid', String(child.pid), '/t', '/f'])
    else if (detached) process.kill(-child.pid, signal)
    else child.kill(signal)
  } catch {
    // It has already gone.
  }
}

function startError(command: string, cause: unknown, { whenMissing }: ExecOptions): unknown {
  if (codeOf(cause) === 'ENOENT') {
    return new BuildError(`${command} was not found.`, {
      remedy:
        whenMissing ??
        (/^\S+ /.test(command) && !isAbsolute(command)
          ? "There is no shell: give the arguments as a list, as in ctx.exec('ls', ['-l'])."
          : 'Install it, or put it on PATH.'),
      cause,
    })
  }
  if (codeOf(cause) === 'EACCES') {
    return new BuildError(`${command} is not executable.`, { remedy: `Run: chmod +x ${command}`, cause })
  }
  return cause
}
