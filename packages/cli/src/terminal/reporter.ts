import { statSync } from 'node:fs'
import { relative, sep } from 'node:path'
import { isWithin } from '@lading/common'
import type { Activity, LogLevel, Outcome, Reporter } from '@lading/engine'
import { LiveArea } from './live-area.ts'
import { columns, formatDuration, formatSize, painterFor } from './style.ts'

/** Tells of the work on standard error: live and then as a summary on a terminal, line by line in a pipe. */
export class TerminalReporter implements Reporter {
  private readonly live = process.stderr.isTTY && process.env.TERM !== 'dumb' ? new LiveArea() : undefined
  private readonly paint = painterFor(process.stderr)
  private readonly artifacts: string[][] = []
  private readonly root: string
  private readonly verbose: boolean

  constructor(root: string, verbose: boolean) {
    this.root = root
    this.verbose = verbose
  }

  log(level: LogLevel, message: string): void {
    if (level === 'warn') this.print(`${this.paint('yellow', 'warning')}: ${message}`)
    else if (level === 'info') this.print(message)
    else if (this.verbose) this.print(this.paint('dim', message))
  }

  started(activity: Activity, reason: string): void {
    this.log('debug', `${activity.label} runs: ${reason.replaceAll(this.root + sep, '')}`)
    this.live?.add(activity)
  }

  progressed(activity: Activity, done: number, total: number): void {
    if (total > 0) this.live?.setProgress(activity, done / total)
  }

  finished(activity: Activity, { status, milliseconds, outputs }: Outcome): void {
    this.live?.remove(activity)
    if (status === 'up-to-date') this.log('debug', `${activity.label} is skipped: nothing changed`)
    if (status === 'failed') return
    for (const output of outputs) {
      const stats = statSync(output, { throwIfNoEntry: false })
      const path = isWithin(output, this.root) ? relative(this.root, output) : output
      const size = stats?.isFile() ? formatSize(stats.size) : ''
      const time = status === 'done' ? formatDuration(milliseconds) : 'up to date'
      if (this.live) this.artifacts.push([activity.label, path, size, time])
      else this.print(`${activity.label}: ${path} (${size && `${size}, `}${time})`)
    }
  }

  suspend(): () => void {
    return this.live?.suspend() ?? (() => {})
  }

  /** Takes the live lines away, and prints the summary. */
  close(): void {
    this.live?.close()
    for (const line of columns(this.artifacts.splice(0))) this.print(`${this.paint('green', '✓')} ${line}`)
  }

  private print(line: string): void {
    process.stderr.write(`${line}\n`)
  }
}
