import { posix } from 'node:path'
import type { AssemblyReport, Clash } from '@lading/formats/assembly'
import type { Problem } from 'lading/plugin'

const MOST_PATHS_SHOWN = 3

export function conflictProblem({ jars, paths }: Clash): Problem {
  const rule = `{ glob: '${globFor(paths)}', strategy: 'first' }`
  return {
    message: `${namesOf(jars)} conflict at ${sampleOf(paths)}.`,
    remedy: `Exclude one of the libraries, move one with assemblyShadeRules, or let ${jars[0]} win: assemblyMergeStrategy.append(${rule}).`,
  }
}

export function warningsOf({
  shadowed,
  unusedGlobs,
  unusedShadeRules,
  shadedNatives,
  displaced,
}: AssemblyReport): string[] {
  return [
    ...shadowed.map(
      ({ jars, paths }) =>
        `${namesOf(jars)} differ at ${sampleOf(paths)}. The first was taken; assemblyMergeStrategy can decide otherwise.`,
    ),
    ...unusedGlobs.map((glob) => `The glob ${glob} of assemblyMergeStrategy matches nothing in the jars.`),
    ...unusedShadeRules.map(
      ({ from, jars }) =>
        `assemblyShadeRules moves nothing from ${from}, since ${jars ? `no jar that matches ${jars.join(' or ')}` : 'no jar'} holds that package.`,
    ),
    ...shadedNatives.map(
      (jar) =>
        `${jar} holds native code, which still looks for the old names of its classes. Unless it is made to be shaded, leave it out of assemblyShadeRules.`,
    ),
    ...displaced.map(
      ({ from, to }) =>
        `${from} is a file in one jar and a directory in another, which no tool could unpack, so the file is now ${to}. ` +
        `If the app reads it, keep it with assemblyMergeStrategy.append({ glob: '${from}', strategy: 'first' }).`,
    ),
  ]
}

function namesOf(jars: readonly string[]): string {
  return `${jars.slice(0, -1).join(', ')} and ${jars.at(-1)}`
}

function sampleOf(paths: readonly string[]): string {
  const more = paths.length - MOST_PATHS_SHOWN
  return paths.slice(0, MOST_PATHS_SHOWN).join(', ') + (more > 0 ? ` and ${more} more` : '')
}

/** The path itself, or all below the deepest directory that holds every one. */
function globFor([first = '', ...others]: readonly string[]): string {
  if (others.length === 0) return first
  let directory = posix.dirname(first)
  while (directory !== '.' && !others.every((path) => path.startsWith(`${directory}/`)))
    directory = posix.dirname(directory)
  return posix.join(directory, '**')
}
