import { resolve } from 'node:path'
import { parseArgs } from 'node:util'
import { didYouMean, isDirectory } from '@lading/common'
import { UsageError } from '@lading/engine'
import type { BuildChoice } from './load/load-build.ts'

export interface CommandLine {
  /** Commands and keys, in order. */
  readonly words: readonly string[]
  /** What follows `--`. */
  readonly taskArgs: readonly string[]
  readonly build: BuildChoice
  readonly watch: boolean
  readonly json: boolean
  readonly dot: boolean
  readonly verbose: boolean
  readonly debug: boolean
  readonly help: boolean
  readonly version: boolean
  /** The shell whose completion script is wanted. */
  readonly completion: string | undefined
}

export const HELP = `Usage: lading [options] <command>... [-- <words for an input task>]

Turns an application into the packages people install, as build.config.ts describes.

Commands:
  <key>...               run tasks in the order given; a key is [project/][Config/][task/]key
  all <key>...           run tasks side by side
  show <key>             print a key's value
  inspect <key>          say where a key's value comes from
  tree <key>             draw what a key depends on
  tasks, settings        list the build's keys
  projects, plugins      list the build's projects and plugins
  shell                  keep the build loaded, and read commands
  init                   write a build.config.ts for this directory

Options:
  -C <dir>               work as if started in this directory
  --env <name>           use one of the build's environments; also -Denv=<name> and LADING_ENV
  --set <key=value>      override a key; lists and objects as JSON
  -D<name=value>         add to the "properties" key
  -w, --watch            run again whenever something that was read changes
  --json                 print values as JSON
  --dot                  print a tree in Graphviz form
  -v, --verbose          say why each task ran, and what tools print
  --debug                like --verbose, and with stack traces
  --completion <shell>   print the completion script for bash or zsh
  -V, --version          print Lading's version
  -h, --help             print this text

Examples:
  lading Universal/packageBin
  lading --env prod clean dist
  lading all Debian/packageBin Rpm/packageBin
  lading --set version=2.0 show archiveName
  lading deploy -- a=1 b=2
`

export const OPTIONS = {
  directory: { type: 'string', short: 'C' },
  env: { type: 'string' },
  set: { type: 'string', multiple: true },
  property: { type: 'string', short: 'D', multiple: true },
  watch: { type: 'boolean', short: 'w' },
  json: { type: 'boolean' },
  dot: { type: 'boolean' },
  verbose: { type: 'boolean', short: 'v' },
  debug: { type: 'boolean' },
  completion: { type: 'string' },
  version: { type: 'boolean', short: 'V' },
  help: { type: 'boolean', short: 'h' },
} as const

type Parsed = ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>>

/** In the shell, each line builds on the `inherited` choices that the shell was started with. */
export function parseCommandLine(argv: readonly string[], inherited?: BuildChoice): CommandLine {
  const split = argv.includes('--') ? argv.indexOf('--') : argv.length
  const { values: options, positionals } = parseOptions(argv.slice(0, split))
  const properties = Object.fromEntries((options.property ?? []).map(splitProperty))
  return {
    words: positionals,
    taskArgs: argv.slice(split + 1),
    build: {
      directory: inherited?.directory ?? requireDirectory(options.directory ?? '.'),
      environment:
        chooseEnvironment(options.env, properties.env) ??
        inherited?.environment ??
        (process.env.LADING_ENV || undefined),
      properties: { ...inherited?.properties, ...properties },
      overrides: [...(inherited?.overrides ?? []), ...(options.set ?? [])],
    },
    watch: options.watch === true,
    json: options.json === true,
    dot: options.dot === true,
    verbose: options.verbose === true || options.debug === true,
    debug: options.debug === true,
    help: options.help === true,
    version: options.version === true,
    completion: options.completion,
  }
}

function parseOptions(args: string[]): Parsed {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true })
  } catch (error) {
    const [firstSentence = ''] = (error as Error).message.split(/\.\s/)
    const typed = /^Unknown option '(--.*)'/.exec(firstSentence)?.[1]
    const hint = typed
      ? didYouMean(
          typed,
          Object.keys(OPTIONS).map((name) => `--${name}`),
        )
      : ''
    throw new UsageError(`${firstSentence}.`, {
      remedy: `${hint}"lading --help" lists the options. Words for an input task go after --.`,
    })
  }
}

function splitProperty(pair: string): [string, string] {
  const [name = '', ...value] = pair.split('=')
  if (name === '') throw new UsageError(`-D${pair} has no name.`, { remedy: 'Write -Dname=value.' })
  return [name, value.join('=')]
}

function chooseEnvironment(option: string | undefined, property: string | undefined): string | undefined {
  if (option !== undefined && property !== undefined && option !== property) {
    throw new UsageError(`--env ${option} and -Denv=${property} disagree.`, { remedy: 'Give one of them.' })
  }
  return option ?? property
}

function requireDirectory(path: string): string {
  if (isDirectory(path)) return resolve(path)
  throw new UsageError(`-C ${path} is not a directory.`, { remedy: 'Name the directory that holds build.config.ts.' })
}
