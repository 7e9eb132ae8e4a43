import { posix } from 'node:path'
import type { Entry } from '@lading/formats'
import { SERVICE_FUNCTIONS } from '../service/functions.ts'
import functions from './changing-paths.sh?raw'
import { isSystemDirectory, withoutForeignDirectories } from './directories.ts'
import droppedService from './dropped-service.sh?raw'
import type { LinuxLayout } from './layout.ts'
import { withFunctions, withVariables } from './steps.ts'

// A path may be a directory in one version and a link or a file in the next. A package cannot know which version it
// meets, so it carries the list of its own paths, and compares that with the disk before it is unpacked.

interface PackageDatabase {
  /** The package's name there. */
  readonly name: string
  /** The ending of what is set aside, one that the system's tools pass over. */
  readonly suffix: string
  /**
   * sh functions that list, a line each, the installed version's `packaged_paths`, its `edited_paths`, its
   * `packaged_links` as `/path//target`, and the `foreign_paths` of all other packages as `//path/`.
   */
  readonly functions: string
  /** Further variables for them. */
  readonly variables?: Readonly<Record<string, string>>
}

export interface PathChanges {
  /** The directory that exists while moves are unfinished. It outlasts a restart. */
  readonly journal: string
  /**
   * sh that runs these commands in a process of its own. They can call `make_way` before unpacking, `undo_moves` if that
   * is called off, `finish_moves` and then `close_journal` once the old files are gone, and the database's functions.
   */
  step(...commands: string[]): string
}

/** It splits at line breaks on purpose, calls functions by name, and shares no variable with another step. */
const SHELLCHECK = '# shellcheck disable=SC2013,SC2015,SC2030,SC2031,SC2317'

export function pathChanges(entries: readonly Entry[], layout: LinuxLayout, database: PackageDatabase): PathChanges {
  const { name, suffix } = database
  const journal = `/var/lib/misc/${name}.moves`
  const runner = `${layout.home}/libexec/run-service`
  const hasService = entries.some(({ path }) => path === runner.slice(1))
  const files = [functions, ...(hasService ? [] : [...SERVICE_FUNCTIONS, droppedService]), database.functions]
  const variables = {
    runner,
    service: '',
    definition: '',
    units: `/run/${name}.units`,
    package: name,
    folder: layout.name,
    journal,
    suffix,
    ...database.variables,
    ...listsOf(entries, layout),
  }
  return {
    journal,
    step(...commands) {
      const body = withFunctions(['read_by_lines', ...commands].join('\n'), files)
      return `${SHELLCHECK}\n(\n${withVariables(body, variables)})\n`
    },
  }
}

/** With a line break at each end, so that sh can look for a whole line. */
export function shLines(lines: readonly string[]): string {
  return `\n${lines.map((line) => `${line}\n`).join('')}`
}

function listsOf(all: readonly Entry[], layout: LinuxLayout): Record<string, string> {
  const entries = all.filter(
    (entry) => !entry.path.includes('\n') && !(entry.type === 'symlink' && entry.target.includes('\n')),
  )
  const namesIn = new Map<string, string[]>([['', []]])
  const withConfiguration = new Set([layout.configDirectory])
  const links: { path: string; target: string }[] = []
  for (const entry of entries) {
    const { path } = entry
    const start = path.lastIndexOf('/') + 1
    if (entry.type === 'directory') namesIn.set(path, [])
    else if (isSystemDirectory(path)) continue
    else if (entry.type === 'symlink') links.push(entry)
    else namesIn.get(path.slice(0, Math.max(start - 1, 0)))?.push(path.slice(start))
    for (let end = start - 1; entry.config && end > 0; end = path.lastIndexOf('/', end - 1)) {
      withConfiguration.add(`/${path.slice(0, end)}`)
    }
  }
  const own = new Set(
    withoutForeignDirectories(
      entries.filter(({ type }) => type === 'directory'),
      layout.name,
    ).map(({ path }) => path),
  )
  const lineOf = ([path, names]: [string, string[]]): string => `${path}//${names.join('/')}`
  const leadsToConfiguration = ({ path, target }: (typeof links)[number]): boolean => {
    const reached = posix.resolve('/', path, '..', target)
    return withConfiguration.has(reached) && namesIn.has(reached.slice(1)) && !isSystemDirectory(reached.slice(1))
  }
  const shared = [...namesIn].filter(
    ([path, names]) => !own.has(path) && (names.length > 0 || (path !== '' && !isSystemDirectory(path))),
  )
  return {
    shared: shLines(shared.map(lineOf)),
    directories: shLines([...namesIn].filter(([path]) => own.has(path)).map(lineOf)),
    links: shLines(links.map(({ path, target }) => `${path}//${target}`)),
    configuration: shLines(links.filter(leadsToConfiguration).map(({ path }) => path)),
  }
}
