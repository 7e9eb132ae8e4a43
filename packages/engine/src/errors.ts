import { BuildError } from '@lading/common'

/** The command line is at fault, not the build. */
export class UsageError extends BuildError {
  override readonly name = 'UsageError'
}

export class Interrupted extends Error {
  override readonly name = 'Interrupted'
}

/** A problem, placed: the key that failed and the lines of the build that led to it. */
export interface Failure {
  readonly label: string
  readonly message: string
  readonly remedy?: string | undefined
  readonly output?: string | undefined
  readonly places: readonly string[]
  readonly cause: unknown
}

export class BuildFailed extends Error {
  override readonly name = 'BuildFailed'
  readonly failures: readonly Failure[]

  constructor(failures: readonly Failure[]) {
    super(failures.map(({ label, message }) => `${label}: ${message}`).join('\n'))
    this.failures = failures
  }
}
