import {
  APP_HOME,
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
import { APP_FOLDER, nodeBinary, nodeMainScript } from './keys.ts'
import shFunctions from './templates/functions.sh?raw'
import batLaunch from './templates/launch.bat?raw'
import batStart from './templates/start.bat?raw'
import shStart from './templates/start.sh?raw'

export const shScripts = from(
  {
    entryPoints,
    version,
    template: scriptTemplate('bash-template', shStart, bashScriptTemplateLocation),
    shell: scriptShell,
    environmentFile: bashScriptEnvConfigLocation,
    extraDefines: bashScriptExtraDefines,
    replacements: bashScriptReplacements,
  },
  (values) =>
    values.entryPoints.map(({ name, script, options }) => {
      const declares = [
        SH_APP_ROOT,
        `app_script="$app_root"/${shellQuote(`${APP_FOLDER}/${script}`)}`,
        `bundled_node=${shArgument(`${APP_HOME}/${BUNDLED_NODE.posix}`)}`,
        ...shEnvironmentFile(values.environmentFile),
        ...options.map((option) => `addNode ${shArgument(option)}`),
        ...values.extraDefines,
      ]
      const content = fill(values.template, {
        shell: values.shell,
        app_name: shellQuote(name),
        app_version: shellQuote(values.version),
        node_options: options.map(shArgument).join(' '),
        find_home: SH_FIND_HOME,
        functions: [SH_FIND_HOME, SH_ARGUMENT_LISTS, shFunctions.trim()].join('\n\n'),
        template_declares: declares.join('\n'),
        ...values.replacements,
      })
      return shScript(name, content)
    }),
)

export const batScripts = from(
  {
    entryPoints,
    version,
    template: scriptTemplate('bat-template', batStart, batScriptTemplateLocation),
    extraDefines: batScriptExtraDefines,
    replacements: batScriptReplacements,
  },
  (values) =>
    values.entryPoints.map(({ name, script, options }) => {
      const nodeOptions = options.map((option) => batArgument(option, '%_home%')).join(' ')
      const declares = [
        `set "APP_SCRIPT=%APP_HOME%\\${batPath(`${APP_FOLDER}/${script}`, nodeMainScript)}"`,
        `set "BUNDLED_NODE=%APP_HOME%\\${batPath(BUNDLED_NODE.windows, nodeBinary)}"`,
        ...values.extraDefines,
      ]
      // A script that started this one may have left these set.
      const preamble = ['set "ERRORLEVEL="', 'set "_restore="', 'call :find_home']
      if (![nodeOptions, ...declares].every(isAscii)) preamble.push('call :use_utf8')
      const content = fill(values.template, {
        app_name: batEscape(name),
        app_version: batEscape(values.version),
        node_options: nodeOptions,
        find_home: BAT_FIND_HOME,
        functions: [BAT_FIND_HOME, BAT_ARGUMENT_ROUTINES].join('\n\n'),
        template_declares: [...preamble, ...declares].join('\n'),
        launch: renderTemplate(batLaunch.trim(), { node_options: nodeOptions }, 'launch.bat'),
        ...values.replacements,
      })
      return batScript(name, content)
    }),
)
