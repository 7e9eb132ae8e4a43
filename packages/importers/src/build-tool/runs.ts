import { existsSync } from 'node:fs'
import { basename, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { APP_HOME, isFile, isWithin, type Problem } from 'lading/plugin'
import type { Module, Run } from './tool.ts'

/** What the build's way of starting the app comes to in a package. */
export interface Start {
  readonly options: readonly string[]
  readonly arguments: readonly string[]
  /** The files that those name, and their places in the package. */
  readonly files: readonly { readonly from: string; readonly to: string }[]
  readonly warnings: readonly string[]
}

const SECRET = /^(-[^=]*(passw|secret|token|credential|api.?key)[^=]*)(=|$)/i
const FOR_DEVELOPMENT =
  /^-(-(on-)?redeploy|agentlib:jdwp|Xrunjdwp|Xdebug|Djava\.compiler=NONE|XX:TieredStopAtLevel=1$|Dspring\.devtools\.)/
const SETTINGS_FILE = /\.(ya?ml|json|xml|properties|conf|cfg|toml|ini|policy)$/i
/** The start of a word, the path that may follow, and an agent's own options. */
const WITH_PATH = /^(-javaagent:)([^=]+)(.*)$|^((?:-[^=]+==?)?(?:file:)?)(.+)()$/

export function givesAnything(run: Run): boolean {
  return run.options.length + run.arguments.length + run.leftOut.length > 0
}

/** What a tool says is kept on disk, and a start script is readable by all, so neither may hold a password. */
export function withoutSecrets(run: Run): Run {
  const names = (words: readonly string[]): string[] => words.flatMap((word) => SECRET.exec(word)?.[1] ?? [])
  const secrets = names([...run.options, ...run.arguments])
  if (secrets.length === 0) return run
  const hasSecretArgument = names(run.arguments).length > 0
  const lacking = {
    message: `${hasSecretArgument ? 'the arguments with ' : ''}${secrets.join(' and ')}, which may be secret`,
    remedy: 'Give that where the app is installed, in JAVA_OPTS or conf/application.ini.',
  }
  return {
    ...run,
    options: run.options.filter((option) => !SECRET.test(option)),
    arguments: hasSecretArgument ? [] : run.arguments,
    leftOut: [...run.leftOut, lacking],
  }
}

/** `started` is the class that the package starts, where the build names one. */
export function startOf(module: Module, started: string | null, follows: boolean): Start {
  const run = module.runs?.find((each) => each.mainClass === null || each.mainClass === started)
  const nothing = { options: [], arguments: [], files: [], warnings: [] }
  if (!run) return nothing
  if (!follows) {
    const given = [run.options.length > 0 && 'options', run.arguments.length > 0 && 'arguments']
      .filter(Boolean)
      .join(' and ')
    const warning = `The package lacks the ${given} that ${run.source} gives the app. Add followBuildTool.set(true), as edition 2 does.`
    return { ...nothing, warnings: given ? [warning] : [] }
  }

  const leftOut = [...run.leftOut]
  const files = new Map<string, string>()
  const place = (word: string, key: string): string | null => {
    const placed = placeWord(word, module, files)
    if (typeof placed === 'string') return placed
    leftOut.push({
      message: placed.message,
      remedy: `If the app needs it, add it to ${key}, and any file to mappings.`,
    })
    return null
  }
  const options = run.options.flatMap((option) => place(option, 'javaOptions') ?? [])
  const words = run.arguments.map((word) => place(word, 'appArguments'))
  const isWhole = words.every((word) => word !== null)
  if (!isWhole && words.length > 1)
    leftOut.push({ message: 'its other arguments too', remedy: 'Set them in appArguments.' })
  return {
    options,
    arguments: isWhole ? words : [],
    files: [...files].map(([to, from]) => ({ from, to })),
    warnings: leftOut.map(
      ({ message, remedy }) => `Of what ${run.source} gives the app, the package lacks ${message}. ${remedy}`,
    ),
  }
}

/** The word as it must read where the project is not there, or why it cannot be had. Notes in `files` what it names. */
function placeWord(word: string, module: Module, files: Map<string, string>): string | Problem {
  if (FOR_DEVELOPMENT.test(word)) return { message: `${word}, which is for development` }
  if (/\$\{(?!\{)|\p{Cc}/u.test(word)) return { message: `${JSON.stringify(word)}, which only the build can fill in` }
  const [start = '', path = '', rest = ''] =
    WITH_PATH.exec(word)
      ?.slice(1)
      .filter((part) => part !== undefined) ?? []
  const file = resolve(module.directory, path)
  const at = (to: string): string => `${start}${APP_HOME}/${to}${rest}`
  const isAgent = start === '-javaagent:'
  const isProjects = isWithin(file, module.directory)
  const looksLikePath = isAbsolute(path) || /[/\\]/.test(path) || SETTINGS_FILE.test(path)
  if (!isAgent && !(isProjects && looksLikePath && (isAbsolute(path) || existsSync(file)))) {
    return word.includes(module.directory + sep) ? { message: `${word}, which names a place in the project` } : word
  }

  const packaged = [module.distribution, join(module.directory, 'src', 'universal')].find(
    (folder) => folder && isWithin(file, folder),
  )
  if (packaged) return at(relative(packaged, file).split(sep).join('/'))
  const to = `${isAgent ? 'lib/agents' : 'conf'}/${basename(file)}`
  if (!isFile(file) || !(isAgent || SETTINGS_FILE.test(file)) || (files.get(to) ?? file) !== file) {
    return { message: `${word}, which names a place ${isProjects ? 'in the project' : 'on this machine'}` }
  }
  files.set(to, file)
  return at(to)
}
