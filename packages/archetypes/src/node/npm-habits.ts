import { isBuiltin } from 'node:module'
import { posix } from 'node:path'
import {
  appWorkingDirectory,
  dynamic,
  from,
  isRedefined,
  isReplaced,
  type Mapping,
  mappings,
  service,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { importsOf } from './imports.ts'
import { APP_FOLDER, nodeExtraScripts, nodeFollowsStart, nodeMainScript, nodeStart, packageJson } from './keys.ts'
import { commandsOf, type Manifest, packagePath } from './manifest.ts'
import { packageOfSpecifier } from './paths.ts'
import { builtApp } from './source-tree.ts'
import { findCommand, resolveScript } from './start-command.ts'

// Under npm an app has its own folder as the working directory, node_modules/.bin on PATH, and the whole checkout around it.
// This looks for code that counts on one of those. It is a search of the text, so it only ever warns.

/** Not indented, so most likely it always runs. */
const TOP_LEVEL_IMPORT =
  /^(?:(?:import|export)\b[\w$\s,*{}]{1,500}\bfrom\s*|import\s*|(?:(?:const|let|var) [^=\n]{1,200}=\s*(?:__import\w+\()?)?require\()['"]([^'"\n]+)['"]/gm
const STARTS_PROGRAMS = /['"`](?:(?:node:)?child_process|execa|cross-spawn|nano-spawn|tinyexec|shelljs|zx)['"`]/
/** `spawn('tool'`, also as compilers rewrite it, and the tagged templates of execa and zx. */
const COMMAND =
  /(?:\b(?:spawn|exec|execFile|execa|execaCommand)(?:Sync|Async)?\)?\s*\(\s*['"`]|(?:\$|\bexeca)`)(?:npx )?(\w[\w.-]*)['"`\s]/g
const IN_BIN_FOLDER = /node_modules(?:\/|['"`],\s*['"`])\.bin(?:\/|['"`],\s*['"`])(\w[\w.-]*)/g
const RELATIVE_PATH =
  /(?:(?:\b(?:static|serveStatic|serve|sirv|createReadStream|(?:readFile|readdir|exists|stat|access|open)(?:Sync)?)|\bpath\w*(?:\.default)?\.(?:join|resolve))\)?\s*\(|\broot\s*:|['"]views['"]\s*,)\s*['"`]([\w.][^'"`$\n]*)/g
/** Libraries that read from the working directory unless they are told otherwise, and what they read. */
const READ_BY_LIBRARY = { config: 'config', dotenv: '.env' }

/** The default is not asked for, since it is an error in a build that has start scripts of its own. */
const noScript = from({}, (): string[] => [])
const ownScript = from({ nodeMainScript }, (values) => [values.nodeMainScript])
const chosenScript = dynamic({ isOwn: isReplaced(nodeMainScript) }, ({ isOwn }) => (isOwn ? ownScript : noScript), {
  branches: [ownScript],
})

const startsElsewhere = from(
  { follows: nodeFollowsStart, isChosen: isRedefined(appWorkingDirectory), app: builtApp, packageJson, service },
  ({ follows, isChosen, app, packageJson, service }) =>
    !follows && !isChosen && (service !== null || (app.isServer && commandsOf(packageJson).size === 0)),
)

export const warnOfNpmHabits = validator(
  { mappings, app: builtApp, manifest: packageJson, start: nodeStart, chosenScript, nodeExtraScripts, startsElsewhere },
  async ({ mappings, app: { directory, isAlone }, manifest, start, ...values }): Promise<ValidationProblem[]> => {
    if (isAlone) return []
    const { entriesOf } = await import('./app-files.ts')
    const files = new Set(
      mappings
        .filter(({ to, layer }) => layer !== 'dependencies' && to.startsWith(`${APP_FOLDER}/`))
        .map(({ to }) => to.slice(APP_FOLDER.length + 1)),
    )
    const starts = [
      ...entriesOf(directory, manifest),
      ...(start && 'script' in start ? [start.script, ...start.needs] : []),
      ...[...values.chosenScript, ...Object.values(values.nodeExtraScripts)].flatMap(
        (script) => resolveScript(directory, script) ?? [],
      ),
    ]
    const isPackaged = (path: string): boolean => files.has(path)
    const code = new Map<string, string>()
    const { packages } = importsOf(directory, starts.filter(isPackaged), isPackaged, (path, text) =>
      code.set(path, text),
    )
    return [
      ...unpackagedImports(code, manifest, mappings),
      ...spawnedCommands(code, directory, manifest),
      ...(values.startsElsewhere ? relianceOnDirectory(code, packages, [...files]) : []),
    ]
  },
)

function unpackagedImports(
  code: ReadonlyMap<string, string>,
  { devDependencies }: Manifest,
  packaged: readonly Mapping[],
): ValidationProblem[] {
  const lacks = (start: string): boolean => !packaged.some(({ to }) => to.startsWith(start))
  const problems = new Map<string, ValidationProblem>()
  for (const [path, text] of code) {
    // What TypeScript imports may be a type alone.
    if (/\.[cm]?tsx?$/.test(path)) continue
    for (const [, specifier = ''] of text.matchAll(TOP_LEVEL_IMPORT)) {
      const isRelative = specifier.startsWith('.')
      const name = isRelative ? posix.join(posix.dirname(path), specifier) : (packageOfSpecifier(specifier) ?? '')
      const warn = (reason: string, remedy: string): void => {
        problems.set(name, {
          severity: 'warning',
          message: `${path} imports ${specifier}, which is not packaged, since ${reason}.`,
          remedy,
        })
      }
      if (problems.has(name)) continue
      if (isRelative) {
        if (name.startsWith('../') && lacks(posix.join(APP_FOLDER, name))) {
          warn("it lies outside the app's folder", 'Make it a package that the app depends on, or add it to mappings.')
        }
      } else if (
        Object.hasOwn(Object(devDependencies), name) &&
        !isBuiltin(specifier) &&
        lacks(`${APP_FOLDER}/node_modules/${name}/`)
      ) {
        warn('it is a development dependency', 'List it under "dependencies" in package.json.')
      }
    }
  }
  return [...problems.values()]
}

function spawnedCommands(
  code: ReadonlyMap<string, string>,
  directory: string,
  manifest: Manifest,
): ValidationProblem[] {
  const callers = new Map<string, string>()
  for (const [path, text] of code) {
    if (!STARTS_PROGRAMS.test(text)) continue
    for (const [, command = ''] of [...text.matchAll(COMMAND), ...text.matchAll(IN_BIN_FOLDER)]) {
      // The package finds a Node of its own.
      if (command !== 'node' && !callers.has(command)) callers.set(command, path)
    }
  }
  return [...callers].flatMap(([command, path]) => {
    const found = findCommand(command, { directory, manifest })
    if (!found) return []
    return {
      severity: 'warning',
      message: `${path} runs the command ${command}, which npm finds in node_modules/.bin, and the package has no such folder.`,
      remedy: `Have ${found.name} under "dependencies", and run its file ${found.script} instead, with process.execPath if it is JavaScript.`,
    }
  })
}

function relianceOnDirectory(
  code: ReadonlyMap<string, string>,
  packages: ReadonlySet<string>,
  files: readonly string[],
): ValidationProblem[] {
  const texts = [...code.values()]
  if (texts.some((text) => text.includes('process.chdir('))) return []
  const topLevel = new Set(files.map((path) => path.split('/')[0]))
  const isShipped = (path: string): boolean =>
    !posix.normalize(path).startsWith('..') && topLevel.has(packagePath(path).split('/')[0])
  const hasOwnViews = texts.some((text) => /['"]views['"]\s*,/.test(text))
  const signIn = (text: string): string | undefined => {
    const path = [...text.matchAll(RELATIVE_PATH)].map(([, given = '']) => given).find(isShipped)
    if (path !== undefined) return `looks for ${path} there`
    if (text.includes('view engine') && !hasOwnViews && isShipped('views')) return 'looks for views there'
    return text.includes('process.cwd()') ? 'uses process.cwd()' : undefined
  }
  const [sign] = [
    ...[...code].flatMap(([path, text]) => [signIn(text) ?? []].flat().map((found) => `${path} ${found}`)),
    ...Object.entries(READ_BY_LIBRARY)
      .filter(([name, path]) => packages.has(name) && isShipped(path))
      .map(([name, path]) => `the library ${name} looks for ${path} there`),
  ]
  if (sign === undefined) return []
  return [
    {
      severity: 'warning',
      message: `The server's working directory is not the folder of its package.json, as it is under npm, and ${sign}.`,
      remedy: `Add appWorkingDirectory.set('${APP_FOLDER}'), as edition 2 does, or appWorkingDirectory.set(null) if this is meant.`,
    },
  ]
}
