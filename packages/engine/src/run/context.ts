export interface Log {
  /** Shown with `--verbose`. */
  debug(message: string): void
  info(message: string): void
  warn(message: string): void
}

export interface ExecOptions {
  /** Relative to the project's base directory, which is the default. */
  readonly cwd?: string
  /** Laid over Lading's own environment; `undefined` removes a variable. */
  readonly env?: Readonly<Record<string, string | undefined>>
  /** Written to the program's standard input. */
  readonly input?: string
  /** Return the exit code, rather than fail when it is not 0. */
  readonly allowFailure?: boolean
  /** Log the program's output as it comes. Otherwise it is shown on failure and with `--verbose`. */
  readonly echo?: boolean
  /** Hand the terminal to the program, for one that asks questions. Its output is then not returned. */
  readonly interactive?: boolean
  /** The remedy to give when the program is not installed. */
  readonly whenMissing?: string
}

export interface ExecResult {
  readonly exitCode: number
  readonly stdout: string
  readonly stderr: string
}

/** What a computation can use while it runs. */
export interface Context {
  readonly log: Log
  /** Aborted on Ctrl-C. */
  readonly signal: AbortSignal
  /** The command-line words of an input task. */
  readonly args: readonly string[]
  /** The directory of the project in which the definition stands. */
  readonly baseDirectory: string
  /** An empty directory of this computation's own, removed when the invocation ends. */
  readonly scratchDirectory: string
  /** Where the definition stands, such as `build.config.ts:12`. */
  readonly definedAt: string
  /** Which layer of the lookup the definition is in. */
  readonly definedBy: '--set' | 'environment' | 'project' | 'ThisBuild' | 'plugin'
  /** An absolute path, from one relative to `baseDirectory`. */
  resolve(...segments: string[]): string
  /** Runs a program with a list of arguments and no shell. */
  exec(command: string, args?: readonly string[], options?: ExecOptions): Promise<ExecResult>
  /** The full path of a program on PATH, or null. */
  which(program: string): string | null
  /** Declares files, directories or globs as read: `--watch` follows them, and `cached` counts them as inputs. */
  reads(...patterns: string[]): Promise<void>
  /** The files that match, as sorted absolute paths. The patterns count as read. `!` in front excludes. */
  glob(...patterns: string[]): Promise<string[]>
  /** Runs `cleanUp` when the computation ends, however it ends. For `dynamic`, that is after the branch it chose. */
  defer(cleanUp: () => unknown): void
  /** Moves the progress bar. */
  progress(done: number, total: number): void
  /** In `cached`: what lies in the outputs that the project did not write, as absolute paths. Leave it there. */
  readonly foreignFiles: readonly string[]
  /** Removes what the project's `cached` tasks wrote, and what Lading remembers of them. */
  removeOutputs(): Promise<void>
}
