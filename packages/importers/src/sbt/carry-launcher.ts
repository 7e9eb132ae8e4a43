import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Migration } from './migration.ts'

const LINES = ['bashScriptExtraDefines', 'batScriptExtraDefines']
const LOCATIONS = ['bashScriptConfigLocation', 'batScriptConfigLocation']

export const LAUNCHER_TASKS = [
  'universal/javaOptions',
  'compile/discoveredMainClasses',
  ...[...LINES, ...LOCATIONS].map((key) => `*/${key}`),
]

const FOR_THE_JVM = /^-(J|D|XX|agentlib|agentpath|javaagent)/
const OF_THE_OLD_SCRIPT = ['-no-version-check', '-v', '-verbose', '-d', '-debug']
/** Play's own line, for which SbtPlugin has an option. */
const PLAYS_LINE = /-Duser\.dir=\$\(realpath/

export function carryLauncher(migration: Migration): void {
  if (migration.isSet('javaOptions', 'universal')) carryOptions(migration)
  const classes = migration.read<string[]>('compile', 'discoveredMainClasses')
  if (classes) migration.write('discoveredMainClasses', 'set', [classes])
  for (const key of LINES) {
    const lines = migration.read<string[]>('*', key)?.filter((line) => !PLAYS_LINE.test(line)) ?? []
    if (lines.length > 0) migration.write(key, 'append', lines)
  }
  for (const key of LOCATIONS.filter((key) => migration.isSet(key))) {
    const location = migration.read<string | null>('*', key) ?? null
    const inPackage = location?.replace(/^\$\{?app_home\}?\/\.\.\/|^%APP_HOME%\\/, '') ?? null
    migration.write(key, 'set', [inPackage])
  }
  migration.settings.push({
    key: 'splitArgumentLines',
    operation: 'set',
    args: [true],
    comment: 'As before, a line of an edited application.ini may hold several arguments.',
  })
}

/** There they are the words of a start script's command line, and here the JVM's alone. */
function carryOptions(migration: Migration): void {
  const words = (migration.read<string[]>('universal', 'javaOptions') ?? []).flatMap((line) =>
    line.startsWith('#') ? [] : line.split(/\s+/).filter(Boolean),
  )
  const ini = 'src/universal/conf/application.ini'
  if (words.length > 0 && existsSync(join(migration.project.directory, ini))) {
    migration.note(
      'javaOptions',
      `They replaced ${ini}, which now applies too, and wins. Delete it, or check its lines.`,
    )
  }
  const [options, args]: [string[], string[]] = [[], []]
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (word === '--') args.push(...words.splice(0))
    else if (FOR_THE_JVM.test(word)) options.push(word.replace(/^-J(?=-)/, ''))
    else if (word === '-main') migration.write('mainClass', 'set', [words.shift() ?? null])
    else if (word === '-jvm-debug')
      options.push(`-agentlib:jdwp=transport=dt_socket,server=y,suspend=n,address=${words.shift()}`)
    else if (word === '-java-home') {
      migration.note('javaOptions', `Put "-java-home ${words.shift()}" in src/universal/conf/application.ini.`)
    } else if (word === '-mem') words.shift()
    else if (!OF_THE_OLD_SCRIPT.includes(word)) args.push(word)
  }
  if (options.length > 0) migration.write('javaOptions', 'append', options)
  if (args.length === 0) return
  migration.write('appArguments', 'append', args)
  migration.note(
    'javaOptions',
    `${args.join(' ')} went to the app, and is now in appArguments, which apply only when it is given no others. ` +
      'To have them always, put them in src/universal/conf/application.ini.',
  )
}
