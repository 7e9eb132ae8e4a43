import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { type AnyKey, BuildError, executableScriptName, from, type Mapping, type Setting } from 'lading/plugin'
import { nodeAppDirectory, nodeAppFiles, nodeExtraScripts, nodeMainScript, nodeOptions, packageJson } from './keys.ts'
import { commandsOf, type Manifest, packagePath, withoutScope } from './manifest.ts'
import { flatName } from './metadata.ts'

/** What one start script runs. */
export interface EntryPoint {
  readonly name: string
  /** Relative to the app's folder. */
  readonly script: string
  readonly options: readonly string[]
}

export const entryPointSettings: readonly Setting[] = [
  executableScriptName.update({ manifest: packageJson }, (usual, { manifest }) => {
    const [command] = mainCommand(manifest) ?? []
    // A command that is named after the package follows the package to a new name.
    return command === undefined || command === flatName(manifest.name ?? '') ? usual : command
  }),
  nodeMainScript.set(
    from({ manifest: packageJson, files: nodeAppFiles }, ({ manifest, files }) => defaultMainScript(manifest, files)),
  ),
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

/** The main one first. */
export const entryPoints = from(
  { executableScriptName, nodeMainScript, nodeExtraScripts, nodeOptions, nodeAppFiles, nodeAppDirectory },
  (values): [EntryPoint, ...EntryPoint[]] => {
    const entryPoint = (name: string, script: string, key: AnyKey): EntryPoint => {
      const found = findScript(script, values.nodeAppFiles)
      if (!found) throw notPackaged(script, values.nodeAppDirectory, key)
      const options = shebangOptions(found)
      if (options) return { name, script: found.to, options: [...options, ...values.nodeOptions] }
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
    return [
      entryPoint(mainName, values.nodeMainScript, nodeMainScript),
      ...Object.entries(extras).map(([name, script]) => entryPoint(name, script, nodeExtraScripts)),
    ]
  },
)

/** The command that is named after the package, or else the first. */
function mainCommand(manifest: Manifest): [string, string] | undefined {
  const commands = [...commandsOf(manifest)].filter(([command]) => command !== '')
  const { name = '' } = manifest
  return commands.find(([command]) => [withoutScope(name), flatName(name)].includes(command)) ?? commands[0]
}

function defaultMainScript(manifest: Manifest, files: readonly Mapping[]): string {
  const command = typeof manifest.bin === 'string' ? manifest.bin : mainCommand(manifest)?.[1]
  if (command) return packagePath(command)
  const started = /^node\s+([^\s"'$&|;-][^\s"'$&|;]*)$/.exec(manifest.scripts?.start?.trim() ?? '')?.[1]
  // "npm init" writes a main whether or not there is such a file, so one that is missing gives way to the start script.
  const named = [manifest.main, started].filter((script) => typeof script === 'string').filter(Boolean)
  const candidates = named.length > 0 ? named : ['server.js', 'index.js']
  const chosen = candidates.map((script) => findScript(script, files)?.to).find(Boolean) ?? named[0]
  if (chosen !== undefined) return chosen
  throw new BuildError('package.json names no script to start: it has no "bin", no "main" and no plain "start".', {
    remedy: "Add one of them, or add nodeMainScript.set('src/server.js') to the build.",
  })
}

/** As Node finds it, with or without an extension. */
function findScript(script: string, files: readonly Mapping[]): Mapping | undefined {
  const path = packagePath(script)
  const spellings = [path, `${path}.js`, packagePath(`${path}/index.js`)]
  return spellings.map((spelling) => files.findLast(({ to }) => to === spelling)).find(Boolean)
}

/** The options after `node` in a `#!` line, which npm's own commands honour. Null when it names another program. */
function shebangOptions(script: Mapping | undefined): string[] | null {
  if (script?.from === undefined || !existsSync(script.from)) return []
  const words = /^#!(.*)/.exec(readFileSync(script.from, 'utf8'))?.[1]?.trim().split(/\s+/)
  if (!words) return []
  const program = words.findIndex((word) => /(^|\/)node(js)?$/.test(word))
  return program < 0 ? null : words.slice(program + 1)
}

function notPackaged(script: string, directory: string, key: AnyKey): BuildError {
  if (!existsSync(join(directory, script))) {
    const remedy = `Build it first, as nodeBuildCommand.set(['npm', 'run', 'build']) would, or set ${key.name}.`
    return new BuildError(`The script ${script} does not exist in ${directory}.`, { key, remedy })
  }
  return new BuildError(`The script ${script} is not among the app's packaged files.`, {
    key,
    remedy: `List it under "files" in package.json. Links are never packaged, nor is anything in Lading's target directory.`,
  })
}
