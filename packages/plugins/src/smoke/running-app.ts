import type { ChildProcess } from 'node:child_process'
import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import spawn from 'cross-spawn'
import type { Context } from 'lading/plugin'

/** Every process of the app inherits it, also one that leaves its process group. */
const MARK = 'LADING_SMOKE_TEST'
const MOST_OUTPUT = 1 << 20
const POLL_MS = 50
const DRAIN_MS = 500
const onWindows = process.platform === 'win32'

/** An app on trial: what it has printed, how it ended, and a way to leave nothing of it running. */
export class RunningApp {
  output = ''
  /** Its exit code, or the signal or error that ended it. Undefined while it runs. */
  ending: number | string | undefined
  private readonly child: ChildProcess
  private readonly watchdog: ChildProcess | undefined
  private readonly mark = randomUUID()
  private readonly ctx: Context

  constructor(program: string, args: readonly string[], cwd: string, env: NodeJS.ProcessEnv, ctx: Context) {
    this.ctx = ctx
    const options = { cwd, env: { ...env, [MARK]: this.mark }, detached: !onWindows }
    this.child = spawn(program, [...args], { ...options, stdio: ['ignore', 'pipe', 'pipe'] })
    for (const stream of [this.child.stdout, this.child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text: string) => {
        this.output = (this.output + text).slice(-MOST_OUTPUT)
        ctx.log.debug(text.trimEnd())
      })
    }
    const end = (ending: number | string | null): void => {
      this.ending ??= ending ?? undefined
    }
    this.child.on('error', (error) => end(error.message)).on('close', (code, signal) => end(code ?? signal))
    // What it left running keeps the pipes open, so they get a moment to drain and no more.
    this.child.on('exit', (code, signal) => setTimeout(end, DRAIN_MS, code ?? signal).unref())
    process.on('exit', this.kill)
    // Its input closes even when Lading is killed outright.
    if (!onWindows && this.child.pid !== undefined) {
      const script = `read -r never; kill -s KILL -- -${this.child.pid}`
      this.watchdog = spawn('/bin/sh', ['-c', script], { detached: true, stdio: ['pipe', 'ignore', 'ignore'] })
    }
  }

  /** Whether it ends in that time. */
  async endsWithin(milliseconds: number): Promise<boolean> {
    const deadline = performance.now() + milliseconds
    while (this.ending === undefined && performance.now() < deadline) {
      await sleep(POLL_MS, undefined, { signal: this.ctx.signal })
    }
    return this.ending !== undefined
  }

  /** To the first process alone, as a container engine sends it. Windows has no such signal, and just ends it. */
  terminate(): void {
    if (onWindows) this.kill()
    else this.child.kill('SIGTERM')
  }

  readonly kill = (): void => {
    process.off('exit', this.kill)
    const { pid } = this.child
    if (pid === undefined) return
    if (onWindows) spawn.sync('taskkill', ['/pid', String(pid), '/t', '/f'])
    else for (const target of [-pid, ...this.strays()]) ignoringGone(() => process.kill(target, 'SIGKILL'))
    this.watchdog?.kill('SIGKILL')
    for (const stream of [this.child.stdout, this.child.stderr]) stream?.destroy()
  }

  /** Only Linux shows a process's variables. */
  private strays(): number[] {
    const ids = process.platform === 'linux' ? readdirSync('/proc').filter((name) => /^\d+$/.test(name)) : []
    return ids.filter((id) => ignoringGone(() => readFileSync(`/proc/${id}/environ`).includes(this.mark))).map(Number)
  }
}

function ignoringGone(action: () => boolean): boolean {
  try {
    return action()
  } catch {
    return false
  }
}
