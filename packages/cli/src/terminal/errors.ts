import { inspect } from 'node:util'
import { problemsOf } from '@lading/common'
import { BuildFailed, type Failure, Interrupted, UsageError } from '@lading/engine'
import { indent, painterFor } from './style.ts'

export const EXIT = { success: 0, failed: 1, usage: 2, interrupted: 130 }
const MOST_OUTPUT_LINES = 200

/** Prints an error to standard error, and returns the exit code for it. */
export function reportError(error: unknown, debug: boolean): number {
  if (error instanceof Interrupted) {
    process.stderr.write('Interrupted.\n')
    return EXIT.interrupted
  }
  const failures: readonly Failure[] =
    error instanceof BuildFailed
      ? error.failures
      : problemsOf(error).map((problem) => ({
          ...problem,
          label: '',
          places: problem.at ? [problem.at] : [],
          cause: error,
        }))
  // One fault met in several configurations is told once.
  const distinct = new Map(failures.toReversed().map((failure) => [`${failure.message} ${failure.places}`, failure]))
  const shown = failures.filter((failure) => [...distinct.values()].includes(failure))
  for (const failure of shown) process.stderr.write(describe(failure))
  if (debug)
    for (const cause of new Set(shown.map(({ cause }) => cause)))
      process.stderr.write(`${inspect(cause, { depth: 1 })}\n`)
  return error instanceof UsageError ? EXIT.usage : EXIT.failed
}

function describe({ label, message, places, output, remedy }: Failure): string {
  const paint = painterFor(process.stderr)
  const details = [...places.map((place) => paint('dim', `at ${place}`)), output && indent(tail(output)), remedy]
  const lines = details.flatMap((detail) => (detail ? [indent(detail)] : []))
  return `${[`${paint('red', 'error')}: ${label && `${paint('bold', label)}: `}${message}`, ...lines].join('\n')}\n`
}

function tail(output: string): string {
  const lines = output.trimEnd().split(/\r?\n/)
  const dropped = lines.splice(0, Math.max(0, lines.length - MOST_OUTPUT_LINES)).length
  return (dropped > 0 ? [`(${dropped} earlier lines; --verbose shows them)`, ...lines] : lines).join('\n')
}
