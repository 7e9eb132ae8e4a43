import {
  bashScriptConfigLocation,
  bashScriptEnvConfigLocation,
  bashScriptExtraDefines,
  bashScriptReplacements,
  bashScriptTemplateLocation,
  fill,
  from,
  SH_APP_ROOT,
  SH_ARGUMENT_LISTS,
  SH_FIND_HOME,
  scriptShell,
  scriptTemplate,
  shArgument,
  shEnvironmentFile,
  shellQuote,
  shLocation,
  shScript,
  version,
} from 'lading/plugin'
import { isAbsoluteEntry } from './classpath.ts'
import { splitArgumentLines } from './keys.ts'
import { type Launcher, launcher, type StartScript } from './model.ts'
import forwarderTemplate from './templates/forwarder.sh?raw'
import javaFunctions from './templates/functions.sh?raw'
import startTemplate from './templates/start.sh?raw'

const FUNCTIONS = [SH_FIND_HOME, SH_ARGUMENT_LISTS, javaFunctions.trim()].join('\n\n')

export const shScripts = from(
  {
    launcher,
    version,
    start: scriptTemplate('bash-template', startTemplate, bashScriptTemplateLocation),
    forwarder: scriptTemplate('bash-forwarder-template', forwarderTemplate),
    shell: scriptShell,
    argumentsFile: bashScriptConfigLocation,
    environmentFile: bashScriptEnvConfigLocation,
    splitArgumentLines,
    extraDefines: bashScriptExtraDefines,
    replacements: bashScriptReplacements,
  },
  ({ launcher, ...values }) =>
    launcher.scripts.map((script) => {
      const declares = [
        ...variablesOf(script, launcher),
        `script_conf_file=${shLocation(values.argumentsFile)}`,
        ...(values.splitArgumentLines ? ['launcher_splits=yes'] : []),
        ...shEnvironmentFile(values.environmentFile),
        ...script.jvmArguments.map((argument) => `addJava ${shArgument(argument)}`),
        ...script.defaultArguments.map((argument) => `append_to launcher_defaults ${shArgument(argument)}`),
        ...values.extraDefines,
      ]
      const content = fill(script.forwardsTo === null ? values.start : values.forwarder, {
        shell: values.shell,
        app_name: shellQuote(script.name),
        app_version: shellQuote(values.version),
        app_mainclass: shellQuote(script.mainClass),
        app_classpath: classpathOf(launcher),
        available_main_classes: launcher.scripts.map(({ mainClass }) => shellQuote(mainClass)).join(' '),
        java_options: script.jvmArguments.map(shArgument).join(' '),
        start_script: shellQuote(script.forwardsTo ?? script.name),
        find_home: SH_FIND_HOME,
        functions: FUNCTIONS,
        template_declares: declares.join('\n'),
        ...values.replacements,
      })
      return shScript(script.name, content)
    }),
)

function variablesOf(script: StartScript, launcher: Launcher): string[] {
  return [
    SH_APP_ROOT,
    'lib_dir=$app_root/lib',
    `app_mainclass=${shellQuote(script.mainClass)}`,
    `app_classpath=${classpathOf(launcher)}`,
    `start_with_jar=${script.startsWithJar ? 'yes' : 'no'}`,
    `bundled_jvm=${launcher.bundledJvm === null ? "''" : `"$app_root"/${shellQuote(launcher.bundledJvm)}`}`,
    `required_java_version=${script.requiredJava}`,
    `launcher_flags=${launcher.flags}`,
    `launcher_flags_first=${launcher.flagsFirst ? 'yes' : 'no'}`,
    `launcher_usage=${shellQuote(launcher.flags === 'all' ? launcher.usage.join('\n') : '')}`,
  ]
}

/** One word. Java expands a `*` in it, and the shell does not. */
function classpathOf({ classpath }: Launcher): string {
  const entries = classpath.sh.map(
    (entry) => (isAbsoluteEntry(entry) ? '' : '$lib_dir/') + entry.replace(/[$`"\\]/g, '\\$&'),
  )
  return `"${entries.join(':')}"`
}
