import { type Build, Invocation, labelOf, warningsAbout } from '@lading/engine'
import type { CommandLine } from '../command-line.ts'
import { TerminalReporter } from '../terminal/reporter.ts'
import { formatJson, formatValue } from '../terminal/values.ts'
import { inspect } from './inspect.ts'
import { listing } from './listings.ts'
import { planSteps, type Step, type Target } from './plan.ts'
import { drawDot, drawTree } from './tree.ts'

export interface ExecuteOptions {
  readonly signal: AbortSignal
  /** Told of the invocation before it starts, so that what it read can be watched even if it fails. */
  readonly watcher?: (invocation: Invocation) => void
}

/** The shell runs many lines on one build, and warns once. */
const checked = new WeakSet<Build>()

/** Runs one command line on a loaded build. */
export async function execute(line: CommandLine, build: Build, { signal, watcher }: ExecuteOptions): Promise<void> {
  const steps = planSteps(line.words, line.taskArgs, build)
  const reporter = new TerminalReporter(build.options.root, line.verbose)
  const invocation = new Invocation(build, { reporter, signal, watching: watcher !== undefined })
  watcher?.(invocation)
  invocation.expect(
    steps.flatMap((step) => ('targets' in step && step.kind !== 'tree' ? [step.targets.map(({ node }) => node)] : [])),
  )
  try {
    if (!checked.has(build)) for (const warning of warningsAbout(build)) reporter.log('warn', warning)
    checked.add(build)
    for (const step of steps) {
      const result = await runStep(step, line, invocation)
      if (result !== '') process.stdout.write(`${result}\n`)
    }
  } finally {
    invocation.close()
    reporter.close()
  }
}

/** Returns what the step prints to standard output. */
async function runStep(step: Step, line: CommandLine, invocation: Invocation): Promise<string> {
  switch (step.kind) {
    case 'run':
    case 'show': {
      const values = await invocation.run(step.targets.map(({ node }) => node))
      return (step.kind === 'show' ? shown : results)(step.targets, values, line.json)
    }
    case 'tree':
      return line.dot ? drawDot(step.targets) : step.targets.map(drawTree).join('\n')
    case 'inspect': {
      const reports: string[] = []
      for (const request of step.requests) reports.push(await inspect(request, invocation, line.json))
      return line.json && reports.length > 1 ? `[${reports.join(',\n')}]` : reports.join('\n\n')
    }
    default:
      return listing(step.kind, invocation.build, line.json)
  }
}

function shown(targets: readonly Target[], values: readonly unknown[], json: boolean): string {
  if (targets.length === 1) return json ? formatJson(values[0]) : formatValue(values[0])
  const labelled = targets.map(({ request }, index) => [labelOf(request), values[index]] as const)
  if (json) return formatJson(Object.fromEntries(labelled))
  return labelled.map(([label, value]) => `${label}: ${formatValue(value).replaceAll('\n', '\n  ')}`).join('\n')
}

/** Of a task's value only text is a result, such as an artifact's path. `show` prints the rest. */
function results(targets: readonly Target[], values: readonly unknown[], json: boolean): string {
  if (json) return shown(targets, values, json)
  const isResult = (value: unknown, index: number): boolean =>
    targets[index]?.request.key.kind === 'setting' || [value].flat().every((item) => typeof item === 'string')
  return values.filter(isResult).map(formatValue).filter(Boolean).join('\n')
}
