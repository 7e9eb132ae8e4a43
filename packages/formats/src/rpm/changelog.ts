import { BuildError } from '@lading/common'
import type { RpmChange } from './types.ts'

const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']
const HEADING_REMEDY = 'An entry starts with a line such as: * Mon Jan 06 2025 Ops <ops@example.org> - 1.0.0-1'
const HEADING = /^\*\s+[a-z]{3}\s+([a-z]{3})\s+(\d\d?)\s+(?:\d\d:\d\d:\d\d\s+\S+\s+)?(\d{4})\s+(\S.*)$/i

/** Reads the text of a spec file's %changelog section. The entries come back newest first. */
export function parseRpmChangelog(text: string, source: string): RpmChange[] {
  const changes: { time: number; title: string; lines: string[] }[] = []
  for (const [index, line] of text.split('\n').entries()) {
    const current = changes.at(-1)
    if (current && !line.startsWith('*')) current.lines.push(line.trimEnd())
    else if (!/^\s*(%changelog\s*|#.*)?$/.test(line)) {
      changes.push({ ...parseHeading(line.trimEnd(), `${source}, line ${index + 1}`), lines: [] })
    }
  }
  if (changes.length === 0) throw new BuildError(`${source} has no changelog entry.`, { remedy: HEADING_REMEDY })
  return changes
    .map(({ time, title, lines }) => ({ time, title, text: lines.join('\n').trim() }))
    .sort((a, b) => b.time - a.time)
}

function parseHeading(line: string, place: string): Omit<RpmChange, 'text'> {
  const [, monthName = '', day, year, title] = HEADING.exec(line) ?? []
  const month = MONTHS.indexOf(monthName.toLowerCase())
  // Noon, as rpmbuild has it, so that the day is the same in nearly every time zone.
  const date = new Date(Date.UTC(Number(year), month, Number(day), 12))
  const time = date.getTime() / 1000
  if (title && date.getUTCMonth() === month && time >= 0 && time < 2 ** 32) return { time, title }
  throw new BuildError(`${place}: "${line}" is not the heading of a changelog entry.`, { remedy: HEADING_REMEDY })
}
