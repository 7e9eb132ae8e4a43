import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { APP_HOME } from 'lading/plugin'
import { APP_FOLDER } from './keys.ts'
import { type Manifest, peekManifest } from './manifest.ts'
import { directoriesUpFrom } from './paths.ts'
import { commandsIn, Unfollowable } from './shell-words.ts'

/** One program that a script runs, with the scripts that it calls and wrappers such as cross-env seen through. */
export interface Command {
  readonly words: readonly string[]
  readonly environment: Readonly<Record<string, string>>
  /** Its work belongs to the build, and is not repeated at each start. */
  readonly isBuild: boolean
  /** Set when it stands for a whole script that builds. */
  readonly script?: string
}

const BUILD_SCRIPT = /^(pre|post)?(build|compile|bundle|clean|lint|tsc|typecheck)\b/
const BUILD_TOOL =
  /^(tsc|tsgo|tsc-alias|babel|swc|esbuild|tsup|tsdown|rollup|sass|postcss|tailwindcss|rimraf|copyfiles|webpack(?! serve))( |$)|^\S+ (\S+\/)?build(\.[cm]?[jt]s)?( |$)|^prisma generate/
/** What `prepare` and its like do when they compile nothing. */
const CHORE =
  /^(husky|is-ci|simple-git-hooks|lefthook|patch-package|pinst|git|echo|true|exit|svelte-kit|node \.husky)\b/
const RUNS_A_COMMAND = /^(cross-env|env|exec|npx|pnpx|(npm|pnpm|yarn) exec)( (--|-y|--yes|--no|--no-install))*(?= [^-])/
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s

function scriptOf({ scripts }: Manifest, name: string): string | undefined {
  const script = scripts && Object.hasOwn(scripts, name) ? scripts[name] : undefined
  return typeof script === 'string' && script.trim() !== '' ? script : undefined
}

/** The script that starts the app in production. */
export function startScriptOf(manifest: Manifest): { name: string; text: string } | undefined {
  return ['start:prod', 'start:production', 'start'].flatMap((name) => {
    const text = scriptOf(manifest, name)
    return text === undefined ? [] : [{ name, text }]
  })[0]
}

interface Call {
  readonly environment: Command['environment']
  readonly args: readonly string[]
  readonly callers: readonly string[]
}

/** What running the script comes to, in order. It throws `Unfollowable`. */
export function commandsOfScript(manifest: Manifest, name: string, call?: Call): Command[] {
  const { environment: inherited = {}, args = [], callers = [] } = call ?? {}
  if (callers.includes(name)) throw new Unfollowable(`"${name}" calls itself`)
  const run = (script: string, environment: Call['environment'], more: readonly string[]): Command[] =>
    BUILD_SCRIPT.test(script)
      ? [{ words: ['run', script], environment, isBuild: true, script }]
      : commandsOfScript(manifest, script, { environment, args: more, callers: [...callers, name] })

  const commands = scriptOf(manifest, `pre${name}`) ? run(`pre${name}`, inherited, []) : []
  const lines = commandsIn(scriptOf(manifest, name) ?? '', (variable) => npmVariable(manifest, variable))
  let exported = inherited
  for (const [index, line] of lines.entries()) {
    const { words, variables } = unwrapped(index === lines.length - 1 ? [...line, ...args] : line)
    const environment = { ...exported, ...variables }
    const called = scriptsCalledBy(words, manifest)
    if (words.length === 0) exported = environment
    else if (called) commands.push(...called.scripts.flatMap((script) => run(script, environment, called.args)))
    else if (words[0] !== 'echo') {
      // yarn and pnpm run a dependency's command by its bare name.
      const own = /^(yarn|pnpm)$/.test(words[0] ?? '') && /^[\w@]/.test(words[1] ?? '') ? words.slice(1) : words
      commands.push({ words: own, environment, isBuild: BUILD_TOOL.test(own.join(' ')) })
    }
  }
  return commands
}

/** What npm tells a script of its package. */
export function npmVariable(manifest: Manifest, name: string): string | undefined {
  if (name === 'PWD' || name === 'INIT_CWD') return `${APP_HOME}/${APP_FOLDER}`
  const [, field, setting] = /^npm_package_(?:(name|version|main)|config_(\w+))$/.exec(name) ?? []
  const value: unknown = field ? manifest[field] : setting && Object(manifest.config)[setting]
  return value === undefined ? undefined : String(value)
}

function unwrapped(line: readonly string[]): { words: string[]; variables: Record<string, string> } {
  const words = [...line]
  const variables: Record<string, string> = {}
  for (;;) {
    const [, name, value = ''] = ASSIGNMENT.exec(words[0] ?? '') ?? []
    const isExport = /^(export|set)$/i.test(words[0] ?? '') && ASSIGNMENT.test(words[1] ?? '')
    const wrapper = RUNS_A_COMMAND.exec(words.join(' '))?.[0]
    if (name) variables[name] = value
    else if (!isExport && !wrapper) return { words, variables }
    words.splice(0, name || isExport ? 1 : wrapper?.split(' ').length)
  }
}

function scriptsCalledBy(words: readonly string[], manifest: Manifest): { scripts: string[]; args: string[] } | null {
  const [program = '', ...rest] = words
  const isScript = (name = ''): boolean => scriptOf(manifest, name) !== undefined
  if (/^(run-s|npm-run-all)$/.test(program)) {
    const scripts = rest.filter((word) => !/^(-s|--serial|--sequential)$/.test(word))
    return scripts.every(isScript) ? { scripts, args: [] } : null
  }
  if (!/^(npm|pnpm|yarn|bun)$/.test(program) && !(program === 'node' && rest[0] === '--run')) return null
  while (/^(run|run-script|--run|-s|--silent|--if-present)$/.test(rest[0] ?? '')) rest.shift()
  const [script = '', ...given] = rest
  if (!isScript(script)) return null
  const end = given.indexOf('--')
  // npm keeps for itself the flags that come before `--`.
  const isPassedOn = (word: string, at: number): boolean =>
    at !== end && (program !== 'npm' || !word.startsWith('-') || (end >= 0 && at > end))
  if (given.some((word, at) => !isPassedOn(word, at) && /^(-w|--workspace|--prefix)/.test(word))) return null
  return { scripts: [script], args: given.filter(isPassedOn) }
}

function tryCommands(manifest: Manifest, name: string): Command[] | undefined {
  try {
    return commandsOfScript(manifest, name)
  } catch (error) {
    if (error instanceof Unfollowable) return undefined
    throw error
  }
}

/** The command that compiles a package, with its own package manager, or none. */
export function buildCommandOf(directory: string, manifest: Manifest): string[] {
  const manager = managerOf(directory)
  const run = (script: string): string[] => [manager, 'run', script]
  const start = startScriptOf(manifest)
  const steps = ((start && tryCommands(manifest, start.name)) ?? []).slice(0, -1).filter(({ isBuild }) => isBuild)
  const step = steps.findLast(({ words }) => !/\b(clean|lint|rimraf|typecheck)\b/.test(words.join(' ')))
  const build = scriptOf(manifest, 'build')
  const isInBuild = step?.script === undefined || build?.includes(step.script)
  if (build && isInBuild && !/^(docker|podman|lading)\b/.test(build)) return run('build')
  if (step?.script) return run(step.script)

  const compiles = (script: string): boolean =>
    tryCommands(manifest, script)?.some(({ words }) => !CHORE.test(words.join(' '))) ??
    (scriptOf(manifest, script) ?? '').split(/[&|;()]+/).some((part) => part.trim() && !CHORE.test(part.trim()))
  const onlyBuilds = (script: string): boolean =>
    scriptOf(manifest, script) !== undefined &&
    (tryCommands(manifest, script)?.every(({ isBuild }) => isBuild) ?? false)
  const script =
    ['prepack', 'prepare'].find(compiles) ??
    ['compile', 'build:prod', 'build:production'].find((name) => scriptOf(manifest, name)) ??
    // These often test or publish too.
    ['prestart', 'prepublishOnly', 'prepublish'].find(onlyBuilds)
  if (script) return run(script)
  const exec = manager === 'npm' ? ['npm', 'exec', '--no', '--'] : [manager, manager === 'pnpm' ? 'exec' : 'run']
  return step ? [...(step.words[0] === 'node' ? [] : exec), ...step.words] : []
}

const MANAGER_OF_FILE = {
  'pnpm-lock.yaml': 'pnpm',
  'pnpm-workspace.yaml': 'pnpm',
  'yarn.lock': 'yarn',
  'package-lock.json': 'npm',
  'bun.lock': 'bun',
  'bun.lockb': 'bun',
}

/** A workspace names its manager, and keeps its lockfile, above its members. */
function managerOf(start: string): string {
  for (const directory of directoriesUpFrom(start)) {
    const named = /^(npm|pnpm|yarn|bun)@/.exec(String(peekManifest(directory).packageManager))?.[1]
    const manager = named ?? Object.entries(MANAGER_OF_FILE).find(([file]) => existsSync(join(directory, file)))?.[1]
    if (manager) return manager
  }
  return 'npm'
}
