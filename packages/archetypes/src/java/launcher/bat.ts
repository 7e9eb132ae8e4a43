import {
  BAT_ARGUMENT_ROUTINES,
  BAT_FIND_HOME,
  batArgument,
  batEscape,
  batLocation,
  batPath,
  batScript,
  batScriptConfigLocation,
  batScriptExtraDefines,
  batScriptReplacements,
  batScriptTemplateLocation,
  executableScriptName,
  fill,
  from,
  isAscii,
  renderTemplate,
  scriptTemplate,
  version,
} from 'lading/plugin'
import { bundledJvmLocation, scriptClasspath } from '../keys.ts'
import { isAbsoluteEntry } from './classpath.ts'
import { type Launcher, launcher, type StartScript } from './model.ts'
import forwarderTemplate from './templates/forwarder.bat?raw'
import javaFunctions from './templates/functions.bat?raw'
import launchTemplate from './templates/launch.bat?raw'
import startTemplate from './templates/start.bat?raw'

/** What the script builds up, and so must not inherit from a script that started it. */
const STATE = 'ERRORLEVEL _JAVA_OPTS _app _debug _error _flag _help _java_home _jvm _main _restore _stops _verbose'

export const batScripts = from(
  {
    launcher,
    version,
    start: scriptTemplate('bat-template', startTemplate, batScriptTemplateLocation),
    forwarder: scriptTemplate('bat-forwarder-template', forwarderTemplate),
    argumentsFile: batScriptConfigLocation,
    extraDefines: batScriptExtraDefines,
    executableScriptName,
    replacements: batScriptReplacements,
  },
  ({ launcher, ...values }) =>
    launcher.scripts.map((script) => {
      const launch = launchOf(script, launcher)
      const declares = [
        ...variablesOf(script, launcher),
        ...namedHome(values.executableScriptName, [values.argumentsFile ?? '', ...values.extraDefines]),
        `set "SCRIPT_CONF_FILE=${batLocation(values.argumentsFile, batScriptConfigLocation)}"`,
        ...values.extraDefines,
      ]
      const preamble = [`for %%Q in (${STATE}) do set "%%Q="`, 'call :find_home']
      if (![launch, ...declares].every(isAscii)) preamble.push('call :use_utf8')
      // A forwarder does not switch code pages, so names outside ASCII take a script of their own.
      const forwards = script.forwardsTo !== null && isAscii(script.forwardsTo + script.mainClass)
      const content = fill(forwards ? values.forwarder : values.start, {
        app_name: batEscape(script.name),
        app_version: batEscape(values.version),
        app_mainclass: script.mainClass,
        app_classpath: classpathOf(launcher),
        available_main_classes: launcher.scripts.map(({ mainClass }) => mainClass).join(' '),
        java_options: wordsOf(script.jvmArguments),
        start_script: batPath(`${script.forwardsTo ?? script.name}.bat`, executableScriptName),
        find_home: BAT_FIND_HOME,
        functions: functions(),
        template_declares: [...preamble, ...declares].join('\n'),
        launch,
        ...values.replacements,
      })
      return batScript(script.name, content)
    }),
)

/** sbt-native-packager's script has the app's directory in `%<NAME>_HOME%` too, and builds that came from it use that. */
function namedHome(name: string, lines: readonly string[]): string[] {
  const variable = `${name.toUpperCase().replace(/\W/g, '_')}_HOME`
  const isUsed = lines.some((line) => new RegExp(`[%!]${variable}[%!]`, 'i').test(line))
  return isUsed ? [`if not defined ${variable} set "${variable}=%APP_HOME%"`] : []
}

function variablesOf(script: StartScript, launcher: Launcher): string[] {
  const { bundledJvm } = launcher
  const variables = {
    APP_LIB_DIR: '%APP_HOME%\\lib',
    APP_MAIN_CLASS: script.mainClass,
    APP_CLASSPATH: classpathOf(launcher),
    START_WITH_JAR: script.startsWithJar ? 'yes' : '',
    BUNDLED_JVM: bundledJvm === null ? '' : `%APP_HOME%\\${batPath(bundledJvm, bundledJvmLocation)}`,
    REQUIRED_JAVA_VERSION: script.requiredJava,
    LAUNCHER_FLAGS: launcher.flags,
    LAUNCHER_FLAGS_FIRST: launcher.flagsFirst ? 'yes' : '',
  }
  return Object.entries(variables).map(([name, value]) => `set "${name}=${value}"`)
}

function classpathOf({ classpath }: Launcher): string {
  return classpath.bat
    .map((entry) => (isAbsoluteEntry(entry) ? '' : '%APP_LIB_DIR%\\') + batPath(entry, scriptClasspath))
    .join(';')
}

function wordsOf(words: readonly string[]): string {
  return words.map((argument) => batArgument(argument, '%_home%')).join(' ')
}

function launchOf(script: StartScript, { flags, usage }: Launcher): string {
  const lines = flags === 'all' ? usage.map((line) => (line === '' ? 'echo.' : `echo ${batEscape(line)}`)) : []
  return renderTemplate(
    launchTemplate.trim(),
    {
      java_options: wordsOf(script.jvmArguments),
      default_arguments: wordsOf(script.defaultArguments),
      usage: lines.join('\n'),
    },
    'launch.bat',
  )
}

function functions(): string {
  const java = renderTemplate(javaFunctions.trim(), { byte_order_mark: '\uFEFF' }, 'functions.bat')
  return [BAT_FIND_HOME, BAT_ARGUMENT_ROUTINES, java].join('\n\n')
}
