import { existsSync, realpathSync } from 'node:fs'
import { join, posix, sep } from 'node:path'
import { isFile } from 'lading/plugin'
import { type Bundle, configFile, configText, type Framework, frameworkOf } from './frameworks.ts'
import { commandsOf, findInstalled, type Manifest, packagePath, peekManifest } from './manifest.ts'
import { type Command, commandsOfScript, npmVariable, startScriptOf } from './package-scripts.ts'
import { directoriesUpFrom, packageOfSpecifier } from './paths.ts'
import { holdsVariable, isVariable, Unfollowable } from './shell-words.ts'

/** What `npm start` comes to, with no npm and no shell. */
export interface Start {
  /** What messages call it, such as `The "start" script`. */
  readonly origin: string
  /** From the app's folder. It may lie in node_modules. */
  readonly script: string
  readonly options: readonly string[]
  readonly args: readonly string[]
  readonly environment: Readonly<Record<string, string>>
  /** The app's own files that it cannot start without. */
  readonly needs: readonly string[]
  /** The framework's configuration, if that is loaded at each start. */
  readonly config?: string
  /** Set when the script is that of self-contained output. */
  readonly bundle?: Bundle
  /** The first step that was left to the build. */
  readonly buildStep?: string
  /** The development command that the framework's built server stands in for. */
  readonly replaced?: string
}

/** Why a start script cannot be followed. */
export interface NoStart {
  readonly problem: string
  readonly remedy: string
}

const BY_HAND =
  "Say what to start with nodeMainScript.set('server.js'), and give it nodeOptions, nodeArguments and nodeEnvironment as needed."

const TAKES_A_VALUE =
  /^(-r|-C|--(require|import|(experimental-)?loader|conditions|title|env-file(-if-exists)?|watch-path|inspect-port|openssl-config|icu-data-dir|(redirect-warnings|disable-warning)|unhandled-rejections|dns-result-order|max-http-header-size|tls-cipher-list|report-(dir|directory|filename|signal)|diagnostic-dir|heapsnapshot-(signal|near-heap-limit)|allow-fs-(read|write)|localstorage-file|experimental-(config-file|default-type|specifier-resolution)))$/
const PRELOAD = /^(?:-r|--require|--import|--loader|--experimental-loader)=(.+)$/
const FOR_DEVELOPMENT =
  /^(nodemon|node-dev|ts-node-dev|tsnd|supervisor|vite|parcel|webpack-dev-server|react-scripts|vue-cli-service|electron|expo|nest|ng)( |$)|^\S+ (dev|develop|watch)( |$)|^webpack serve/
/** They look their commands up in node_modules/.bin, call npm, or leave the app to a daemon. */
const SUPERVISOR = /^(concurrently|npm-run-all|run-p|run-s|turbo|nx|lerna|pm2|forever)( |$)/
const CODE_FILE = /^[^-/=:][^=:\s]*\.[cm]?[jt]s$/

/** Null for a package that says nothing of how it starts, and for one with a `bin`, which is a command. */
export function startOf(directory: string, manifest: Manifest, mayBundle: boolean): Start | NoStart | null {
  if (commandsOf(manifest).size > 0) return null
  const script = startScriptOf(manifest)
  const framework = frameworkOf(manifest)
  const hasMain = Boolean(manifest.main && resolveScript(directory, manifest.main))
  const isUpToFramework = !script && !hasMain && (framework?.starts || framework?.obstacle)
  const isNpmDefault = !script && !isUpToFramework && isFile(join(directory, 'server.js'))
  if (!script && !isUpToFramework && !isNpmDefault) return null

  const origin = script
    ? `The "${script.name}" script`
    : isNpmDefault
      ? "npm's default start"
      : `The usual start of ${framework?.packages[0]}`
  try {
    const commands = script ? commandsOfScript(manifest, script.name) : []
    const last = commands.pop() ?? { words: isNpmDefault ? ['node', 'server.js'] : [], environment: {} }
    const start = followLast(last, { directory, manifest, framework, mayBundle })
    // Self-contained output gets its copies from Lading.
    const other = commands.find(({ isBuild, words }) => !isBuild && !(start.bundle && words[0] === 'cp'))
    if (other) throw new Unfollowable(`it first runs "${other.words.join(' ')}", and a package starts one program`)
    const told = (script ? ['npm_package_name', 'npm_package_version'] : []).flatMap((name) => {
      const value = npmVariable(manifest, name)
      return value === undefined ? [] : [[name, value]]
    })
    const environment = { ...Object.fromEntries(told), ...start.environment }
    return { ...start, origin, environment, buildStep: commands.find(({ isBuild }) => isBuild)?.words.join(' ') }
  } catch (error) {
    if (!(error instanceof Unfollowable)) throw error
    const problem = `${origin}${script ? `, ${script.text},` : ''} cannot be followed, since ${error.message}.`
    return { problem, remedy: BY_HAND }
  }
}

interface App {
  readonly directory: string
  readonly manifest: Manifest
  readonly framework: Framework | undefined
  readonly mayBundle: boolean
}

type Followed = Omit<Start, 'origin'>

function followLast({ words, environment }: Pick<Command, 'words' | 'environment'>, app: App): Followed {
  const { directory, framework } = app
  const line = words.join(' ')
  const starts = framework?.starts ?? []
  const usual = starts.find(([, file = '']) => existsSync(join(directory, file))) ?? starts[0] ?? []
  const isReplaced = words.length === 0 || (framework?.replaces?.test(line) ?? false)
  const isFrameworks = isReplaced || (usual[0] !== 'node' && usual[0] === words[0])
  const obstacle = isFrameworks ? framework?.obstacle?.(directory) : undefined
  if (obstacle) throw new Unfollowable(obstacle)

  const bundle = app.mayBundle ? framework?.bundle?.(directory) : undefined
  const replaced = isReplaced && words.length > 0 && !/ (start|preview)\b/.test(line) ? line : undefined
  if (bundle && isFrameworks) {
    const variables = { ...environment, ...addressIn(words) }
    // Next's own server would take the machine's name from HOSTNAME, and listen on that address alone.
    const host = framework?.config ? { HOSTNAME: variables.HOST ?? '0.0.0.0' } : undefined
    return { ...follow(['node', bundle.script], app), environment: { ...variables, ...host }, bundle, replaced }
  }
  const start = follow(isReplaced ? usual : words, app)
  const config = isFrameworks && framework?.config ? framework.config : undefined
  const hasOwnFolder = config !== undefined && configText(directory, config).includes('distDir')
  return {
    ...start,
    environment: { ...environment, ...(isReplaced && addressIn(words)) },
    needs: [...start.needs, ...(isFrameworks && framework?.proof && !hasOwnFolder ? [framework.proof] : [])],
    config: config && configFile(directory, config),
    bundle: start.script === bundle?.script ? bundle : undefined,
    replaced,
  }
}

/** A framework's command takes these as flags, and its built server as variables. */
function addressIn(words: readonly string[]): Record<string, string> {
  const parts = words.flatMap((word) => /^(--\w+)=(.*)$/.exec(word)?.slice(1) ?? word)
  const flags = { PORT: ['-p', '--port'], HOST: ['-H', '--host', '--hostname'] }
  return Object.fromEntries(
    Object.entries(flags).flatMap(([name, spellings]) => {
      const value = parts.find((_, at) => spellings.includes(parts[at - 1] ?? ''))
      return value === undefined || value.startsWith('-') ? [] : [[name, value]]
    }),
  )
}

function follow(words: readonly string[], app: App): Omit<Followed, 'environment'> {
  const [program = '', ...rest] = words
  const isNode = /^node(js)?$/.test(program)
  const options = isNode ? takeOptions(rest) : []
  const [given, ...args] = isNode ? rest : words
  if (given === undefined) throw new Unfollowable('it names no file to run')
  if (holdsVariable(given)) throw new Unfollowable('a variable decides which file it runs')
  const scripts = Object.values(app.manifest.scripts ?? {}).join('\n')
  const isQuoted = (word: string): boolean => scripts.includes(`"${word}"`) || scripts.includes(`'${word}'`)
  const pattern = args.find((word) => !word.startsWith('-') && word.includes('*') && !isQuoted(word))
  if (pattern) throw new Unfollowable(`it relies on the shell to expand ${pattern}`)

  const command = isNode || given.includes('/') ? /(?:^|\/)node_modules\/\.bin\/([^/]+)$/.exec(given)?.[1] : given
  const script = command === undefined ? ownScript(given, app) : scriptOfCommand(command, args, app)
  const preloads = preloadsOf(options)
  for (const name of preloads.filter((module) => !/^(\.|\/|node:|data:|file:|\$)/.test(module))) {
    requireInProduction(packageOfSpecifier(name) ?? name, app)
  }
  const files = [
    ...preloads.filter((module) => module.startsWith('.')),
    ...args.filter((word) => CODE_FILE.test(word) && !holdsVariable(word)),
  ]
  const needs = files.map((path) => resolveScript(app.directory, path) ?? packagePath(path))
  return { script, options, args, needs: needs.filter((path) => !path.startsWith('node_modules/')) }
}

/** Removes Node's own options from the front of `words`. */
function takeOptions(words: string[]): string[] {
  const options: string[] = []
  while (words[0]?.startsWith('-') || (words.length > 1 && isVariable(words[0] ?? ''))) {
    const option = words.shift() ?? ''
    if (option === '--') break
    if (/^(-e|-p|--eval|--print|--test)(=|$)/.test(option)) throw new Unfollowable(`it runs node ${option}`)
    options.push(option, ...(TAKES_A_VALUE.test(option) ? words.splice(0, 1) : []))
  }
  return options
}

/** Each option with its value, as `--name=value`. */
export function joinedOptions(options: readonly string[]): string[] {
  return options.flatMap((option, at) =>
    TAKES_A_VALUE.test(options[at - 1] ?? '')
      ? []
      : TAKES_A_VALUE.test(option)
        ? `${option}=${options[at + 1]}`
        : option,
  )
}

export function preloadsOf(options: readonly string[]): string[] {
  return joinedOptions(options).flatMap((option) => PRELOAD.exec(option)?.[1] ?? [])
}

function ownScript(given: string, app: App): string {
  const [, name, inside = ''] = /(?:^|\/)node_modules\/((?:@[^/]+\/)?[^/]+)(.*)$/.exec(given) ?? []
  if (name !== undefined) {
    requireInProduction(name, app)
    const installed = findInstalled(name, app.directory)
    return `node_modules/${name}/${(installed && resolveScript(installed, inside)) ?? packagePath(inside)}`
  }
  if (/^(\/|\.\.(\/|$))/.test(posix.normalize(given))) throw new Unfollowable(`${given} lies outside the app's folder`)
  const path = packagePath(given)
  const script = resolveScript(app.directory, path) ?? (path || packagePath(app.manifest.main || 'index.js'))
  if (/\.(sh|bash|bat|cmd|py)$/.test(script)) throw new Unfollowable(`${given} is not a script for Node`)
  return script
}

function requireInProduction(name: string, { manifest }: App): void {
  const isDeclared = Object.hasOwn({ ...manifest.dependencies, ...manifest.optionalDependencies }, name)
  if (isDeclared || !Object.hasOwn(Object(manifest.devDependencies), name)) return
  throw new Unfollowable(`it needs ${name}, a development tool, which is packaged only if it is under "dependencies"`)
}

function scriptOfCommand(command: string, args: readonly string[], app: App): string {
  const line = [command, ...args].join(' ')
  if (FOR_DEVELOPMENT.test(line)) throw new Unfollowable(`"${line}" is a development tool`)
  if (SUPERVISOR.test(line))
    throw new Unfollowable(`${command} starts other commands, and a package starts one program`)
  const found = findCommand(command, app)
  if (found === undefined) throw new Unfollowable(`${command} is not the command of a dependency that is installed`)
  requireInProduction(found.name, app)
  const inner = args.find((word, at) => (args[at - 1] === '--' || at === 0) && findCommand(word, app))
  if (inner) throw new Unfollowable(`${command} would look for ${inner} in node_modules/.bin, which is not packaged`)
  return `node_modules/${found.name}/${found.script}`
}

/** Among the app's own dependencies, which are at the top of the packaged tree, or else where npm hoisted it from. */
export function findCommand(
  command: string,
  { directory, manifest }: Pick<App, 'directory' | 'manifest'>,
): { name: string; script: string } | undefined {
  const declared = { ...manifest.dependencies, ...manifest.optionalDependencies, ...Object(manifest.devDependencies) }
  for (const name of Object.keys(declared)) {
    const installed = findInstalled(name, directory)
    const script = installed && commandsOf(peekManifest(installed)).get(command)
    if (script) return { name, script }
  }
  const link = directoriesUpFrom(directory)
    .map((above) => join(above, 'node_modules/.bin', command))
    .find(isFile)
  const real = link === undefined ? '' : realpathSync.native(link).replaceAll(sep, '/')
  const [, name, script] = /^.*\/node_modules\/((?:@[^/]+\/)?[^/.][^/]*)\/(.+)$/.exec(real) ?? []
  return name && script ? { name, script } : undefined
}

/** The file that `node <path>` would run, if there is one. */
export function resolveScript(directory: string, given: string): string | undefined {
  const path = packagePath(given)
  const asFile = (stem: string): string[] => [stem, `${stem}.js`, `${stem}/index.js`].map(packagePath)
  const { main } = peekManifest(join(directory, path))
  const [exact = '', withExtension = '', index = ''] = asFile(path)
  const candidates = [exact, withExtension, ...(typeof main === 'string' ? asFile(`${path}/${main}`) : []), index]
  return candidates.find((candidate) => isFile(join(directory, candidate)))
}
