import './start/begin.ts'
import { BuildError, codeOf, stopSparingMemory } from '@lading/common'
import { claimDeclarations, UsageError } from '@lading/engine'
import { type CommandLine, HELP, parseCommandLine } from './command-line.ts'
import { execute } from './commands/execute.ts'
import { interruptibly } from './interrupts.ts'
import { loadBuild } from './load/load-build.ts'
import { EXIT, reportError } from './terminal/errors.ts'
import { maskStandardStreams } from './terminal/masking.ts'

// Every built-in plugin has been imported by now, and no build has.
claimDeclarations()

async function dispatch(line: CommandLine): Promise<number> {
  const wantsHelp = line.help || line.words.join() === 'help'
  if (line.version || wantsHelp) {
    process.stdout.write(wantsHelp ? HELP : `${LADING.version}\n`)
    return EXIT.success
  }
  if (line.completion !== undefined) {
    process.stdout.write((await import('./completion/shells.ts')).completionScript(line.completion))
    return EXIT.success
  }
  if (line.words.length === 0) {
    process.stderr.write(HELP)
    return EXIT.usage
  }
  const [first] = line.words
  if (first === 'shell' || first === 'init') return runAlone(first, line)
  if (line.watch) {
    const { watch } = await import('./commands/watch.ts')
    return interruptibly((signal) => watch(line, signal))
  }
  const build = await loadBuild(line.build)
  await interruptibly((signal) => execute(line, build, { signal }))
  return EXIT.success
}

async function runAlone(command: 'shell' | 'init', line: CommandLine): Promise<number> {
  if (line.words.length > 1 || line.watch) {
    throw new UsageError(`${command} takes no further commands.`, { remedy: `Run "lading ${command}" by itself.` })
  }
  if (command === 'shell') return (await import('./commands/shell.ts')).shell(line)
  const { init } = await import('./init/index.ts')
  process.stdout.write(`${await init(line.build.directory)}\n`)
  return EXIT.success
}

export * as api from './index.ts'
export * as pluginApi from './plugin.ts'

/** Runs a command line, and returns the exit code. */
export async function main(argv: readonly string[]): Promise<number> {
  maskStandardStreams()
  const fail = (error: unknown): number => reportError(error, argv.includes('--debug'))
  const failOnUnfinishedTask = (): void => {
    const remedy = 'Look for a promise in the build that is never resolved or rejected.'
    process.exitCode = fail(new BuildError('A task is waiting for something that can no longer happen.', { remedy }))
  }
  process.on('uncaughtException', (error) => {
    // `lading show mappings | head` closes the pipe early, which is no failure.
    if (codeOf(error) !== 'EPIPE') process.exit(fail(error))
  })
  process.once('beforeExit', failOnUnfinishedTask)
  try {
    if (argv[0] === '--complete') return await (await import('./completion/shells.ts')).answerShell(argv[1] ?? '')
    return await dispatch(parseCommandLine(argv))
  } catch (error) {
    return fail(error)
  } finally {
    process.off('beforeExit', failOnUnfinishedTask)
    stopSparingMemory()
  }
}
