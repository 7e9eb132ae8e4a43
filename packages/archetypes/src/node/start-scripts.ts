import {
  APP_HOME,
  appWorkingDirectory,
  BAT_ARGUMENT_ROUTINES,
  BAT_FIND_HOME,
  bashScriptEnvConfigLocation,
  bashScriptExtraDefines,
  bashScriptReplacements,
  bashScriptTemplateLocation,
  batArgument,
  batEscape,
  batPath,
  batScript,
  batScriptExtraDefines,
  batScriptReplacements,
  batScriptTemplateLocation,
  fill,
  from,
  isAscii,
  renderTemplate,
  SH_APP_ROOT,
  SH_ARGUMENT_LISTS,
  SH_FIND_HOME,
  scriptShell,
  scriptTemplate,
  shArgument,
  shEnvironmentFile,
  shellQuote,
  shScript,
  version,
} from 'lading/plugin'
import { BUNDLED_NODE } from './bundled-node.ts'
import { entryPoints } from './entry-points.ts'
import { APP_FOLDER, nodeBinary, nodeMainScript, nodeOnPath } from './keys.ts'
import { isVariable, VARIABLE } from './shell-words.ts'
import shFunctions from './templates/functions.sh?raw'
import batLaunch from './templates/launch.bat?raw'
import batStart from './templates/start.bat?raw'
import shStart from './templates/start.sh?raw'

export const shScripts = from(
  {
    entryPoints,
    version,
    nodeOnPath,
    template: scriptTemplate('bash-template', shStart, bashScriptTemplateLocation),
    shell: scriptShell,
    environmentFile: bashScriptEnvConfigLocation,
    extraDefines: bashScriptExtraDefines,
    replacements: bashScriptReplacements,
  },
  (values) =>
    values.entryPoints.map(({ name, script, options, args, environment, directory }) => {
      const declares = [
        SH_APP_ROOT,
        `app_script="$app_root"/${shellQuote(`${APP_FOLDER}/${script}`)}`,
        `bundled_node=${shArgument(`${APP_HOME}/${BUNDLED_NODE.posix}`)}`,
        ...(values.nodeOnPath ? [] : ['launcher_shares_node=false']),
        ...Object.entries(environment).map(([variable, value]) => `export ${variable}=${shWord(value)}`),
        ...shEnvironmentFile(values.environmentFile),
        ...(directory === null
          ? []
          : [`cd ${shArgument(`${APP_HOME}/${directory}`)} || die 'cannot enter the directory of the app.'`]),
        ...options.map((option) => shCall('addNode', option)),
        ...args.map((argument) => shCall('addApp', argument)),
        ...values.extraDefines,
      ]
      const content = fill(values.template, {
        shell: values.shell,
        app_name: shellQuote(name),
        app_version: shellQuote(values.version),
        node_options: options.map(shWord).join(' '),
        app_arguments: args.map(shWord).join(' '),
        find_home: SH_FIND_HOME,
        functions: [SH_FIND_HOME, SH_ARGUMENT_LISTS, shFunctions.trim()].join('\n\n'),
        template_declares: declares.join('\n'),
        ...values.replacements,
      })
      return shScript(name, content)
    }),
)

const BAT_SHARE_NODE = 'if exist "%_node%" for %%Q in ("%_node%") do set "PATH=%%~dpQ;%PATH%"'

export const batScripts = from(
  {
    entryPoints,
    version,
    nodeOnPath,
    template: scriptTemplate('bat-template', batStart, batScriptTemplateLocation),
    extraDefines: batScriptExtraDefines,
    replacements: batScriptReplacements,
  },
  (values) =>
    values.entryPoints.map(({ name, script, options, args, environment, directory }) => {
      const lookups: string[] = []
      const nodeOptions = options.map((option) => batWord(option, lookups)).join(' ')
      const appArguments = args.map((argument) => `${batWord(argument, lookups)} `).join('')
      const declares = [
        `set "APP_SCRIPT=%APP_HOME%\\${batPath(`${APP_FOLDER}/${script}`, nodeMainScript)}"`,
        `set "BUNDLED_NODE=%APP_HOME%\\${batPath(BUNDLED_NODE.windows, nodeBinary)}"`,
        ...Object.entries(environment).flatMap(([variable, value]) => batAssignment(variable, value)),
        ...(directory === null ? [] : [`cd /d "%APP_HOME%\\${batPath(directory, appWorkingDirectory)}"`]),
        ...values.extraDefines,
      ]
      // A script that started this one may have left these set.
      const preamble = ['set "ERRORLEVEL="', 'set "_restore="', 'call :find_home']
      if (![nodeOptions, appArguments, ...lookups, ...declares].every(isAscii)) preamble.push('call :use_utf8')
      const share_node = values.nodeOnPath ? BAT_SHARE_NODE : ''
      const command = { node_options: nodeOptions, app_arguments: appArguments }
      const content = fill(values.template, {
        app_name: batEscape(name),
        app_version: batEscape(values.version),
        ...command,
        find_home: BAT_FIND_HOME,
        functions: [BAT_FIND_HOME, BAT_ARGUMENT_ROUTINES].join('\n\n'),
        template_declares: [...preamble, ...declares].join('\n'),
        launch: [...lookups, renderTemplate(batLaunch.trim(), { ...command, share_node }, 'launch.bat')].join('\n'),
        ...values.replacements,
      })
      return batScript(name, content)
    }),
)

/** The text in parts, with `plain` for what stands between variables. */
function spell(
  text: string,
  plain: (part: string) => string,
  variable: (name: string, fallback?: string) => string,
): string {
  const parts = text.split(VARIABLE)
  const spelled = (part: string, at: number): string =>
    at % 3 === 1 ? variable(part, parts[at + 1]) : at % 3 === 0 && part !== '' ? plain(part) : ''
  return parts.map(spelled).join('')
}

function shWord(word: string): string {
  const lookUp = (name: string, fallback = ''): string => `"\${${name}:-${fallback.replace(/[$`"\\]/g, '\\$&')}}"`
  return spell(word, shArgument, lookUp) || "''"
}

/** As in the shell that npm runs, a variable that is empty gives no argument. */
function shCall(add: string, word: string): string {
  return `${isVariable(word) ? `[ -z ${shWord(word)} ] || ` : ''}${add} ${shWord(word)}`
}

/** Lines that put the value of a variable, or its fallback, into `holder`. */
function batLookup(holder: string, name: string, fallback = ''): string[] {
  return [`set "${holder}=${fallback.replaceAll('%', '%%')}"`, `if defined ${name} set "${holder}=%${name}%"`]
}

/** Adds to `lookups` the lines that must run first. */
function batWord(word: string, lookups: string[]): string {
  const holders: string[] = []
  const marked = word.replace(VARIABLE, (_, name, fallback) => {
    const holder = `_value${lookups.length}`
    lookups.push(...batLookup('_text', name, fallback), 'call :escape', `set "${holder}=%_text%"`)
    holders.push(`%${holder}%`)
    return '\0'
  })
  return (isVariable(word) ? marked : batArgument(marked, '%_home%')).replaceAll('\0', () => holders.shift() ?? '')
}

function batAssignment(variable: string, value: string): string[] {
  const lines: string[] = []
  // With a quote in the value, no part of the line can count on being between quotes.
  const hasQuote = value.includes('"')
  const plain = (part: string): string =>
    part
      .split(APP_HOME)
      .map((text) => (hasQuote ? batEscape(text) : text.replaceAll('%', '%%')))
      .join('%APP_HOME%')
  const spelled = spell(value, plain, (name, fallback) => {
    const holder = `_part${lines.length}`
    lines.push(...batLookup(holder, name, fallback))
    return `%${holder}%`
  })
  return [...lines, hasQuote ? `set ^"${variable}=${spelled}^"` : `set "${variable}=${spelled}"`]
}
