// The scripts for bash and zsh, and the answers that they ask for.

import { homedir } from 'node:os'
import { setTimeout as sleep } from 'node:timers/promises'
import { type Build, UsageError } from '@lading/engine'
import { parseCommandLine } from '../command-line.ts'
import { loadBuild } from '../load/load-build.ts'
import { candidatesFor, SHELLS } from './candidates.ts'
import bash from './lading.bash?raw'
import zsh from './lading.zsh?raw'

/** The scripts drop all before it, which is whatever the build printed. */
const START_OF_ANSWER = '\x1f'
const LONGEST_LOAD_MS = 5000

export function completionScript(shell: string): string {
  if (shell === 'bash' || shell === 'zsh') return { bash, zsh }[shell]
  throw new UsageError(`There is no completion for "${shell}".`, { remedy: `Name ${SHELLS.join(' or ')}.` })
}

/** Prints the ways to finish a line that starts with the command's own name, and ends the process. */
export async function answerShell(line: string): Promise<never> {
  // A quote may be open, and the last word may be empty.
  const typed = line.match(/(?:\\.|"[^"]*"?|'[^']*'?|[^\s"'\\])+|(?<=\s)$/g) ?? []
  const words = typed.slice(1).map(unquoted)
  const candidates = await candidatesFor(words, 'system', () =>
    Promise.race([buildOf(words.slice(0, -1)).catch(() => undefined), sleep(LONGEST_LOAD_MS, undefined)]),
  )
  await new Promise((done) => process.stdout.write(`${START_OF_ANSWER}${candidates.join('\n')}`, done))
  // The build may have left a timer or a server running.
  process.exit(0)
}

function unquoted(word: string): string {
  const home = /^(~|\$HOME)(?=\/|$)/.exec(word)?.[0] ?? ''
  return (home && homedir()) + word.slice(home.length).replace(/\\(.)|"([^"]*)"?|'([^']*)'?/g, '$1$2$3')
}

/** Only the directory counts, since the rest of the line may not be right yet. */
async function buildOf(words: readonly string[]): Promise<Build> {
  const choosing = words.filter(
    (word, at) => /^(-C|--directory)/.test(word) || /^(-C|--directory)$/.test(words[at - 1] ?? ''),
  )
  return loadBuild({ ...parseCommandLine(choosing).build, environment: undefined })
}
