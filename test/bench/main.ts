import { rmSync } from 'node:fs'
import { availableParallelism, cpus } from 'node:os'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { CASES } from './cases.ts'
import { measure } from './measure.ts'
import { describePayload } from './payloads.ts'
import { type Results, resultsTable, targetsTable } from './report.ts'
import { benchHome, freshDirectory, log, onPath } from './shell.ts'
import type { Target } from './targets.ts'

const USAGE = `Usage: pnpm bench [case...] [--runs N] [--only PATTERN]

  case            any of ${Object.keys(CASES).join(', ')}; all by default
  --runs N        run every tool N times; by default up to 7 times, until it has taken 10 seconds
  --only PATTERN  run only the tools whose names match this regular expression

It needs Linux and GNU time. Payloads and peers are kept in ${benchHome}; LADING_BENCH_DIR moves that.`

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { runs: { type: 'string' }, only: { type: 'string', default: '' }, help: { type: 'boolean' } },
})
const names = positionals.length > 0 ? positionals : Object.keys(CASES)
const limits = values.runs ? { runs: Number(values.runs), seconds: Number.POSITIVE_INFINITY } : { runs: 7, seconds: 10 }
if (values.help || !(limits.runs >= 1) || !names.every((name) => Object.hasOwn(CASES, name)) || !onPath('time')) {
  log(USAGE)
  process.exit(values.help ? 0 : 2)
}

const results: Results = new Map()
const targets: Target[] = []
for (const name of names) {
  const chosen = CASES[name]()
  const contenders = chosen.contenders.filter((contender) => new RegExp(values.only).test(contender.name))
  const work = freshDirectory(join(benchHome, `work-${process.pid}`))
  try {
    for (const [contender, result] of await measure(contenders, limits, work)) results.set(contender, result)
  } finally {
    rmSync(work, { recursive: true, force: true })
  }
  targets.push(...chosen.targets.filter(({ subject }) => contenders.includes(subject)))
}

const payloads = new Map([...results.keys()].flatMap(({ payload }) => (payload ? [[payload.name, payload]] : [])))
const machine = `${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}.`
const summary = [machine, ...[...payloads.values()].map(describePayload)].join(' ')
console.log([summary, resultsTable(targets, results), targetsTable(targets, results)].join('\n\n'))
