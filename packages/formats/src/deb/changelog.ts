import { BuildError } from '@lading/common'

/** The newest entry of a changelog, as deb-changelog(5) describes it. */
export interface DebChangelogEntry {
  readonly version: string
  readonly distribution: string
  readonly urgency: string
  readonly author: string
  readonly date: string
  /** Its heading and its changes. */
  readonly lines: readonly string[]
}

export function newestDebChange(changelog: string, source: string): DebChangelogEntry {
  const lines = changelog
    .trimStart()
    .split('\n')
    .map((line) => line.trimEnd())
  const [, version, distribution, urgency] = /^\S+ \((\S+)\) +([^;]+);.*?urgency=(\w+)/i.exec(lines[0] ?? '') ?? []
  const end = lines.findIndex((line) => line.startsWith(' -- '))
  const [, author, date] = /^ -- (.+?) {2}(\w{3}, +\d\d? \w{3} \d{4} [\d:]{8} [+-]\d{4})$/.exec(lines[end] ?? '') ?? []
  if (!version || !distribution || !urgency || !author || !date) {
    throw new BuildError(`${source} does not start with a Debian changelog entry.`, {
      remedy:
        'An entry starts with "app (1.0.0) stable; urgency=medium" and ends with ' +
        '" -- Ops <ops@example.org>  Mon, 06 Jan 2025 12:00:00 +0000", with two spaces before the date.',
    })
  }
  return { version, distribution, urgency, author, date, lines: lines.slice(0, end).join('\n').trimEnd().split('\n') }
}
