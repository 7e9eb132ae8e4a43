import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { createInterface } from 'node:readline'
import { isDeepStrictEqual } from 'node:util'
import { type Build, UsageError } from '@lading/engine'
import { readUserText } from '@lading/formats'
import { sharedCacheDirectory } from '@lading/model'
import { type CommandLine, HELP, parseCommandLine } from '../command-line.ts'
import { candidatesFor } from '../completion/candidates.ts'
import { interruptibly } from '../interrupts.ts'
import { type BuildChoice, findRoot, loadBuild } from '../load/load-build.ts'
import { EXIT, reportError } from '../terminal/errors.ts'
import { execute } from './execute.ts'
import { splitWords } from './plan.ts'

const HISTORY_SIZE = 500
const SHELL_HELP = `
In the shell:
  reload                 read the build again, and forget the values of its settings
  exit                   leave; so does Ctrl-D
`

/** Reads commands until `exit`. From a pipe, the exit code is that of the last command that failed. */
export async function shell(startedWith: CommandLine): Promise<number> {
  findRoot(startedWith.build.directory)
  const session = new Shell(startedWith)
  let exitCode = await session.run('reload')
  const lines = process.stdin.isTTY ? typedLines(() => session.build) : createInterface({ input: process.stdin })
  for await (const text of lines) {
    if (['exit', 'quit'].includes(text.trim())) break
    exitCode = (await session.run(text)) || exitCode
  }
  process.stdin.destroy()
  return process.stdin.isTTY ? EXIT.success : exitCode
}

class Shell {
  build: Build | undefined
  private readonly startedWith: CommandLine

  constructor(startedWith: CommandLine) {
    this.startedWith = startedWith
  }

  async run(text: string): Promise<number> {
    try {
      await this.dispatch(this.withDefaults(splitWords(text)))
      return EXIT.success
    } catch (error) {
      return reportError(error, this.startedWith.debug || text.includes('--debug'))
    }
  }

  private async dispatch(line: CommandLine): Promise<void> {
    const [first, ...rest] = line.words
    if (line.help || first === 'help') process.stdout.write(HELP + SHELL_HELP)
    else if (first === 'reload') {
      // A failed reload must not leave the old build answering for the new one.
      this.build = undefined
      this.build = await loadBuild(this.startedWith.build)
      await this.dispatch({ ...line, words: rest })
    } else if (line.watch) {
      const { watch } = await import('./watch.ts')
      await interruptibly((signal) => watch(line, signal))
    } else if (first !== undefined) {
      const build = await this.buildFor(line.build)
      await interruptibly((signal) => execute(line, build, { signal }))
    }
  }

  /** A line's own `--env`, `--set` and `-D` hold for that line alone. */
  private async buildFor(choice: BuildChoice): Promise<Build> {
    if (!isDeepStrictEqual(choice, this.startedWith.build)) return loadBuild(choice)
    this.build ??= await loadBuild(choice)
    if (hasChanged(this.build))
      process.stderr.write('warning: the build has changed on disk. "reload" reads it again.\n')
    return this.build
  }

  private withDefaults(words: string[]): CommandLine {
    if (words.some((word, index) => /^(-C|--directory)/.test(word) && !words.slice(0, index).includes('--'))) {
      throw new UsageError('-C cannot be used inside the shell.', { remedy: 'Start another shell for another build.' })
    }
    const line = parseCommandLine(words, this.startedWith.build)
    return { ...line, verbose: line.verbose || this.startedWith.verbose, debug: line.debug || this.startedWith.debug }
  }
}

function hasChanged(build: Build): boolean {
  try {
    return [...(build.options.sources ?? [])].some(([file, text]) => readUserText(file) !== text)
  } catch {
    return true
  }
}

/** Readline holds the terminal only while it waits, so that Ctrl-C during a task is an ordinary signal. */
async function* typedLines(currentBuild: () => Build | undefined): AsyncGenerator<string> {
  const historyFile = join(sharedCacheDirectory(), 'shell-history')
  const history = readHistory(historyFile)
  const typed: string[] = []
  for (let ended = false; !ended; ) {
    const readline = createInterface({
      input: process.stdin,
      output: process.stderr,
      prompt: 'lading> ',
      history,
      historySize: HISTORY_SIZE,
      removeHistoryDuplicates: true,
      completer: (line: string, done: (error: Error | null, result?: [string[], string]) => void) => {
        const words = line.split(/\s+/)
        candidatesFor(words, 'lading', async () => currentBuild()).then(
          (all) => done(null, [all, words.at(-1) ?? '']),
          done,
        )
      },
    })
    ended = await new Promise<boolean>((done) => {
      // A paste brings several lines at once, and all arrive before the promise settles.
      readline.on('line', (line) => {
        typed.push(line)
        done(false)
      })
      readline.on('close', () => done(true))
      readline.on('SIGINT', () => done(false)).prompt()
    })
    readline.close()
    if (typed.length === 0) process.stderr.write('\n')
    saveHistory(historyFile, history)
    yield* typed.splice(0)
  }
}

function readHistory(file: string): string[] {
  try {
    return readFileSync(file, 'utf8').split('\n').filter(Boolean)
  } catch {
    return []
  }
}

function saveHistory(file: string, history: readonly string[]): void {
  try {
    mkdirSync(dirname(file), { recursive: true })
    // A --set may hold a password.
    writeFileSync(file, history.join('\n'), { mode: 0o600 })
  } catch {
    // History is a convenience, and the cache may be read-only.
  }
}
