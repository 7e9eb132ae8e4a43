import { existsSync, readFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import {
  type AnyKey,
  appIsServer,
  appWorkingDirectory,
  BuildError,
  type Context,
  dynamic,
  executableScriptName,
  from,
  isReplaced,
  type Mapping,
  type Setting,
  service,
} from 'lading/plugin'
import { frameworkOf } from './frameworks.ts'
import {
  APP_FOLDER,
  nodeAppDirectory,
  nodeAppFiles,
  nodeArguments,
  nodeBuildCommand,
  nodeDependencyFiles,
  nodeEnvironment,
  nodeExtraScripts,
  nodeFileRules,
  nodeFollowsStart,
  nodeMainScript,
  nodeOptions,
  nodeStart,
  packageJson,
} from './keys.ts'
import { commandsOf, type Manifest, packagePath, withoutScope } from './manifest.ts'
import { flatName } from './metadata.ts'
import { startScriptOf } from './package-scripts.ts'
import { holdsVariable } from './shell-words.ts'
import { type NoStart, resolveScript, type Start } from './start-command.ts'

/** What one start script runs. */
export interface EntryPoint {
  readonly name: string
  /** Relative to the app's folder. */
  readonly script: string
  /** The other files that its command names. */
  readonly needs: readonly string[]
  readonly options: readonly string[]
  readonly args: readonly string[]
  readonly environment: Readonly<Record<string, string>>
  /** The folder of the package that it starts in, or null for the caller's. */
  readonly directory: string | null
}

const noStart = from({}, (): Start | null => null)
const usableStart = from({ start: nodeStart }, ({ start }) => (start && 'script' in start ? start : null))
const startOfOwnScript = from({ start: usableStart, nodeMainScript, nodeAppDirectory }, ({ start, ...values }) => {
  const script = resolveScript(values.nodeAppDirectory, values.nodeMainScript) ?? packagePath(values.nodeMainScript)
  return start?.script === script ? start : null
})

/** The flags, arguments and variables of a start script are for its own file, and no other that the build names. */
const followedStart = dynamic(
  { follows: nodeFollowsStart, isOwn: isReplaced(nodeMainScript) },
  ({ follows, isOwn }) => (!follows ? noStart : isOwn ? startOfOwnScript : usableStart),
  { branches: [usableStart, startOfOwnScript] },
)

export const entryPointSettings: readonly Setting[] = [
  nodeFollowsStart.set(false),
  appIsServer.update(
    { manifest: packageJson, directory: nodeAppDirectory },
    (isService, { manifest, directory }) =>
      isService || hasStart(manifest, directory) || frameworkOf(manifest) !== undefined,
  ),
  appWorkingDirectory.set(
    from({ follows: nodeFollowsStart, manifest: packageJson, service, appIsServer }, (values) => {
      const isServer = values.service !== null || (values.appIsServer && commandsOf(values.manifest).size === 0)
      return values.follows && isServer ? APP_FOLDER : null
    }),
  ),
  executableScriptName.update({ manifest: packageJson }, (usual, { manifest }) => {
    const [command] = mainCommand(manifest) ?? []
    // A command that is named after the package follows the package to a new name.
    return command === undefined || command === flatName(manifest.name ?? '') ? usual : command
  }),
  nodeMainScript.set(
    from(
      { manifest: packageJson, files: nodeAppFiles, start: nodeStart, follows: nodeFollowsStart },
      ({ manifest, files, start, follows }, ctx) => {
        if (follows && start) {
          if ('script' in start) return start.script
          throw new BuildError(start.problem, { remedy: start.remedy })
        }
        const script = scriptByManifest(manifest, files, start !== null)
        if (start) warnOfOtherStart(script, start, manifest, ctx)
        return script
      },
    ),
  ),
  nodeArguments.set(from({ start: followedStart }, ({ start }) => start?.args ?? [])),
  nodeEnvironment.set(from({ start: followedStart }, ({ start }) => start?.environment ?? {})),
  nodeExtraScripts.set(
    from({ manifest: packageJson, files: nodeAppFiles }, ({ manifest, files }, ctx) => {
      const others = [...commandsOf(manifest)].filter(([command]) => command !== mainCommand(manifest)?.[0])
      const forNode = others.filter(([command, script]) => {
        const isForNode = shebangOptions(findScript(script, files)) !== null
        if (!isForNode) ctx.log.warn(`The command ${command} gets no start script, since ${script} is not for Node.`)
        return isForNode
      })
      return Object.fromEntries(forNode)
    }),
  ),
]

function hasStart(manifest: Manifest, directory: string): boolean {
  const hasScript = startScriptOf(manifest) !== undefined || existsSync(join(directory, 'server.js'))
  return hasScript && commandsOf(manifest).size === 0
}

const withDependencies = from({ nodeAppFiles, nodeDependencyFiles }, (values): Mapping[] => [
  ...values.nodeDependencyFiles.map((file) => ({ ...file, to: file.to.slice(APP_FOLDER.length + 1) })),
  ...values.nodeAppFiles,
])

/** The dependencies are searched only for a script that lies there, so that other keys can be shown before an install. */
const startableFiles = dynamic(
  { main: nodeMainScript, others: nodeExtraScripts },
  ({ main, others }) =>
    [main, ...Object.values(others)].some((script) => packagePath(script).startsWith('node_modules/'))
      ? withDependencies
      : nodeAppFiles,
  { branches: [withDependencies, nodeAppFiles] },
)

/** Where a script is looked for, and what to advise when it is not there. */
export interface Search {
  readonly files: readonly Mapping[]
  readonly directory: string
  readonly rules: 'npm' | 'git'
  readonly command: readonly string[]
}

const search = from(
  { files: startableFiles, directory: nodeAppDirectory, rules: nodeFileRules, command: nodeBuildCommand },
  (values): Search => values,
)

/** The main one first. */
export const entryPoints = from(
  {
    executableScriptName,
    nodeMainScript,
    nodeExtraScripts,
    nodeOptions,
    nodeArguments,
    environment: nodeEnvironment,
    start: followedStart,
    appWorkingDirectory,
    packageJson,
    search,
  },
  ({ start, search, environment, ...values }, ctx): [EntryPoint, ...EntryPoint[]] => {
    const entryPoint = (name: string, script: string, key: AnyKey, own: readonly string[] = []): EntryPoint => {
      const found = findScript(script, search.files)
      if (!found) throw notPackaged(`The script ${script}`, script, search, key)
      const shebang = shebangOptions(found)
      const options = [...(shebang ?? []), ...own, ...values.nodeOptions]
      if (shebang) return { name, script: found.to, needs: [], options, args: [], environment, directory: null }
      const remedy = `Its first line names another program. Set ${key.name} to a JavaScript file.`
      throw new BuildError(`${script} is not a script for Node.`, { key, remedy })
    }
    const { executableScriptName: mainName, nodeExtraScripts: extras } = values
    if (Object.hasOwn(extras, mainName)) {
      throw new BuildError(`Two start scripts are named ${mainName}: the main one, and that of ${extras[mainName]}.`, {
        key: executableScriptName,
        remedy: 'Change executableScriptName or nodeExtraScripts.',
      })
    }
    const options = start ? withoutMissingEnvFiles(start, search.files, ctx) : []
    const main = entryPoint(mainName, values.nodeMainScript, nodeMainScript, options)
    if (start) checkStart(start, search, ctx)
    // A command's relative paths are its user's.
    const directory = commandsOf(values.packageJson).size > 0 ? null : values.appWorkingDirectory
    const needs = start?.needs.flatMap((path) => findScript(path, search.files)?.to ?? []) ?? []
    return [
      { ...main, needs, args: values.nodeArguments, directory },
      ...Object.entries(extras).map(([name, script]) => entryPoint(name, script, nodeExtraScripts)),
    ]
  },
)

function checkStart(start: Start, search: Search, ctx: Context): void {
  const missing = start.needs.find((path) => !findScript(path, search.files))
  if (missing) throw notPackaged(`${missing}, which ${lowered(start.origin)} needs,`, missing, search, nodeMainScript)
  for (const path of start.args.map((word) => packagePath(word.replace(/^-[\w-]+=/, '')))) {
    const isLeftOut = path !== '' && existsSync(join(search.directory, path)) && !holds(search.files, path)
    if (isLeftOut) ctx.log.warn(`${start.origin} names ${path}, which is not packaged. Add it to nodeAppFiles.`)
  }
  if (start.replaced) {
    ctx.log.warn(
      `${start.origin} runs "${start.replaced}", which is for development, so the package starts the built server. To start something else, set nodeMainScript.`,
    )
  }
  if (start.buildStep && search.command.length === 0) {
    ctx.log.warn(
      `${start.origin} builds first, with "${start.buildStep}", and the package does not. Set nodeBuildCommand, or old output may ship.`,
    )
  }
}

/** Node would refuse to start without the file, and a developer's .env does not belong in a package. */
function withoutMissingEnvFiles({ origin, options }: Start, files: readonly Mapping[], ctx: Context): string[] {
  const joined = options.flatMap((option, at) =>
    options[at - 1] === '--env-file' ? [] : option === '--env-file' ? `${option}=${options[at + 1]}` : option,
  )
  return joined.filter((option) => {
    const file = /^--env-file=([^/].*)/.exec(option)?.[1]
    if (file === undefined || holdsVariable(file) || holds(files, packagePath(file))) return true
    ctx.log.warn(
      `${origin} reads ${file}, which is not packaged, so the app starts without it. Give it those variables where it runs, or ship the file with secretFiles.append({ keep: '${file}' }).`,
    )
    return false
  })
}

function holds(files: readonly Mapping[], path: string): boolean {
  const folder = path.replace(/\/?$/, '/')
  return files.some(({ to }) => to === path || to.startsWith(folder))
}

function lowered(origin: string): string {
  return origin.replace(/^The/, 'the')
}

/** The command that is named after the package, or else the first. */
function mainCommand(manifest: Manifest): [string, string] | undefined {
  const commands = [...commandsOf(manifest)].filter(([command]) => command !== '')
  const { name = '' } = manifest
  return commands.find(([command]) => [withoutScope(name), flatName(name)].includes(command)) ?? commands[0]
}

const FOLLOW_START = 'nodeFollowsStart.set(true), as edition 2 does'

function scriptByManifest(manifest: Manifest, files: readonly Mapping[], couldFollow: boolean): string {
  const command = typeof manifest.bin === 'string' ? manifest.bin : mainCommand(manifest)?.[1]
  if (command) return packagePath(command)
  const started = /^node\s+([^\s"'$&|;-][^\s"'$&|;]*)$/.exec(manifest.scripts?.start?.trim() ?? '')?.[1]
  // "npm init" writes a main whether or not there is such a file, so one that is missing gives way to the start script.
  const named = [manifest.main, started].filter((script) => typeof script === 'string').filter(Boolean)
  const candidates = named.length > 0 ? named : ['server.js', 'index.js']
  const chosen = candidates.map((script) => findScript(script, files)?.to).find(Boolean) ?? named[0]
  if (chosen !== undefined) return chosen
  throw new BuildError('package.json names no script to start: it has no "bin", no "main" and no plain "start".', {
    remedy: `Add ${couldFollow ? FOLLOW_START : 'one of them'}, or add nodeMainScript.set('src/server.js') to the build.`,
  })
}

function warnOfOtherStart(script: string, start: Start | NoStart, manifest: Manifest, ctx: Context): void {
  const { name, text = 'node server.js' } = startScriptOf(manifest) ?? {}
  const isSame =
    'script' in start
      ? start.script === script &&
        [...start.options, ...start.args, ...Object.keys(start.environment)].every((word) => word.startsWith('npm_'))
      : text.includes(posix.parse(script).name)
  if (isSame) return
  const remedy =
    'script' in start ? `Add ${FOLLOW_START}, or set nodeMainScript.` : 'If that is wrong, set nodeMainScript.'
  ctx.log.warn(`The package runs plain ${script}, and "npm run ${name ?? 'start'}" runs ${text}. ${remedy}`)
}

/** As Node finds it, with or without an extension, and through a link. */
export function findScript(script: string, files: readonly Mapping[]): Mapping | undefined {
  const path = packagePath(script)
  const spellings = [path, `${path}.js`, packagePath(`${path}/index.js`)]
  const found = spellings.map((spelling) => files.findLast(({ to }) => to === spelling)).find(Boolean)
  const link = found ?? files.find(({ kind, to }) => kind === 'symlink' && path.startsWith(`${to}/`))
  if (link?.kind !== 'symlink') return found
  const reached = posix.join(posix.dirname(link.to), link.target ?? '', found ? '' : path.slice(link.to.length))
  const others = files.filter((file) => file !== link)
  return findScript(reached, others) ?? found
}

/** The options after `node` in a `#!` line, which npm's own commands honour. Null when it names another program. */
function shebangOptions(script: Mapping | undefined): string[] | null {
  if (script?.from === undefined || !existsSync(script.from)) return []
  const text = readFileSync(script.from, 'utf8')
  // A package's install script may have put a compiled program in the place of its command.
  if (text.startsWith('\x7fELF')) return null
  const words = /^#!(.*)/.exec(text)?.[1]?.trim().split(/\s+/)
  if (!words) return []
  const program = words.findIndex((word) => /(^|\/)node(js)?$/.test(word))
  return program < 0 ? null : words.slice(program + 1)
}

function notPackaged(subject: string, script: string, { directory, rules, command }: Search, key: AnyKey): BuildError {
  if (packagePath(script).startsWith('node_modules/')) {
    return new BuildError(`${subject} is not among the files of the production dependencies.`, {
      key,
      remedy: `List its package under "dependencies" in package.json and install, or correct ${key.name}.`,
    })
  }
  if (resolveScript(directory, script) === undefined) {
    const remedy =
      command.length > 0
        ? `"${command.join(' ')}" did not write it. Correct nodeBuildCommand, or set ${key.name}.`
        : `Build it first, as nodeBuildCommand.set(['npm', 'run', 'build']) would, or set ${key.name}.`
    return new BuildError(`${subject} does not exist in ${directory}.`, { key, remedy })
  }
  const remedy =
    rules === 'git'
      ? `Name it, or its folder, in nodeBuildOutputs. Nothing in Lading's target directory is packaged.`
      : `List it under "files" in package.json, or add nodeFileRules.set('git'), as edition 2 does. Links are never packaged, nor is anything in Lading's target directory.`
  return new BuildError(`${subject} is not among the app's packaged files.`, { key, remedy })
}
