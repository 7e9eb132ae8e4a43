import type { Contender, Result } from './measure.ts'
import { figuresOf, megabytes, type Target } from './targets.ts'

export type Results = Map<Contender, Result>

function table(heads: string[], rows: string[][]) {
  const line = (cells: string[]) => `| ${cells.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |`
  return [heads, heads.map(() => '---'), ...rows].map(line).join('\n')
}

const caseName = ({ name, payload }: Contender) => `${payload ? `${payload.name}: ` : ''}${name.replace('Lading ', '')}`

function cellsOf(result: Result | undefined) {
  if (!result?.samples.length) return [`not run${result?.unavailable ? `: ${result.unavailable}` : ''}`, '', '']
  const { seconds, size, peakBytes } = figuresOf(result)
  return [`${seconds.toFixed(2)} s`, size ? megabytes(size, 1) : '', megabytes(peakBytes)]
}

/** A row for each of Lading's cases and each rival that it is held against. */
export function resultsTable(targets: Target[], results: Results) {
  const pairs = targets.filter(
    ({ subject, peer }, at) => targets.findIndex((other) => other.subject === subject && other.peer === peer) === at,
  )
  const rows = pairs.map(({ subject, peer }, at) => {
    const ours = [caseName(subject), ...cellsOf(results.get(subject))]
    const theirs = peer === subject ? ['', '', ''] : [peer.name, ...cellsOf(results.get(peer)).slice(0, 2)]
    return [...(pairs[at - 1]?.subject === subject ? ours.map(() => '') : ours), ...theirs]
  })
  return table(['Case', 'Time', 'Size', 'Memory', 'Rival', 'Its time', 'Its size'], rows)
}

export function targetsTable(targets: Target[], results: Results) {
  const rows = targets.map(({ subject, peer, goal, judge }) => {
    const [ours, theirs] = [results.get(subject), results.get(peer)]
    const start = [caseName(subject), goal]
    if (!ours?.samples.length || !theirs?.samples.length) return [...start, '', 'not run']
    const { measured, met } = judge(figuresOf(ours), figuresOf(theirs))
    return [...start, measured, met ? 'met' : '**missed**']
  })
  return table(['Case', 'Target', 'Measured', 'Result'], rows)
}
