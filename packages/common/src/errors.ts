/** A key of any kind and type. */
export interface AnyKey {
  readonly '~computation': { readonly result?: () => unknown }
  readonly kind: 'setting' | 'task' | 'input'
  readonly name: string
  readonly description: string
}

/** Something wrong with a build, and what to do about it. */
export interface Problem {
  readonly message: string
  readonly remedy?: string | undefined
  /** The key at fault. The report says where the build sets it. */
  readonly key?: AnyKey | undefined
  /** The line at fault, as `file:line`, when it is known exactly. */
  readonly at?: string | undefined
  /** What a failed tool printed. */
  readonly output?: string | undefined
}

/** Fails a task with a message for the user rather than a stack trace. Give it a list to report several at once. */
export class BuildError extends Error {
  override readonly name: string = 'BuildError'
  readonly problems: readonly Problem[]

  constructor(message: string, details?: Omit<Problem, 'message'> & { readonly cause?: unknown })
  constructor(problems: readonly Problem[])
  constructor(what: string | readonly Problem[], details: Omit<Problem, 'message'> & { cause?: unknown } = {}) {
    const { cause, ...rest } = details
    const problems = typeof what === 'string' ? [{ message: what, ...rest }] : what
    super(problems.map(({ message }) => message).join('\n'), cause === undefined ? {} : { cause })
    this.problems = problems
  }

  /** That of the first problem. */
  get remedy(): string | undefined {
    return this.problems[0]?.remedy
  }
}

/** Any thrown value as problems. An error of a user's may carry its remedy as a plain property. */
export function problemsOf(error: unknown): readonly Problem[] {
  if (error instanceof BuildError) return error.problems
  if (!(error instanceof Error)) return [{ message: String(error) }]
  const remedy = 'remedy' in error && typeof error.remedy === 'string' ? error.remedy : SYSTEM_REMEDIES[codeOf(error)]
  return [{ message: error.message, remedy }]
}

export function codeOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'code' in error ? String(error.code) : ''
}

const SYSTEM_REMEDIES: Readonly<Record<string, string>> = {
  ENOSPC: 'The disk is full. Free some space, or set target to a directory on another disk.',
  EACCES: 'Check the owner and permissions of that path.',
  EROFS: 'That file system is read-only. Set target to a directory that can be written.',
}
