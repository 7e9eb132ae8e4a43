import { relative, resolve } from 'node:path'
import {
  bashScriptTemplateLocation,
  batScriptTemplateLocation,
  isProjectFile,
  makeBatScripts,
  templateFolder,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { javaOptions, jvmArguments } from '../keys.ts'

// What a build that came from sbt-native-packager may hold, and Lading would otherwise pass over.

const JVM_OPTION =
  /^(@|-(D|X|agent|javaagent|verbose|(en|dis)able(system)?assertions|[ed]s?a\b|(server|client|showversion|d64|cp|classpath|p|m)$|splash)|--(add-|enable-|disable-|illegal-|module|limit-modules|patch-module|upgrade-module|class-path|show-|sun-|finalization|source|vm\.|jvm))/
const TAKES_A_VALUE = /^(-(cp|classpath|p|m)|--(add-\w+|[a-z-]*module[a-z-]*|class-path|source|enable-native-access))$/
const LAUNCHER_FLAG = /^-(no-version-check|main|java-home|jvm-debug)\b/

export const warnOfAppArguments = validator({ javaOptions }, (values) =>
  jvmArguments(values.javaOptions)
    .filter((option, index, all) => !JVM_OPTION.test(option) && !TAKES_A_VALUE.test(all[index - 1] ?? ''))
    .map(
      (option): ValidationProblem => ({
        severity: 'warning',
        message: `"${option}" in javaOptions goes to the JVM, which does not know it and will not start.`,
        remedy: LAUNCHER_FLAG.test(option)
          ? 'It is a flag of the start script: put it in src/universal/conf/application.ini.'
          : `If it is for the app, write appArguments.append('${option}'), or put it in src/universal/conf/application.ini.`,
      }),
    ),
)

const OUR_PLACEHOLDERS: Readonly<Record<string, string>> = {
  APP_NAME: '${{app_name}}',
  APP_DEFINES: '${{template_declares}}',
  APP_MAIN_CLASS: '${{app_mainclass}}',
  APP_CLASSPATH: '${{app_classpath}}',
}

export const warnOfOldTemplates = validator(
  { folder: templateFolder, bat: makeBatScripts, template: batScriptTemplateLocation, sh: bashScriptTemplateLocation },
  async ({ folder, bat, template, sh }, _, ctx) => {
    const problems: ValidationProblem[] = []
    const warn = (message: string, remedy: string): number => problems.push({ severity: 'warning', message, remedy })
    for (const name of ['ash-template', 'ash-forwarder-template']) {
      const file = resolve(folder, name)
      if (file === sh || !(await isProjectFile(file, ctx))) continue
      warn(
        `${relative(ctx.baseDirectory, file)} is not used.`,
        `Rename it b${name}: there is one sh script for every shell.`,
      )
    }
    const left = new Set(bat.flatMap(({ content }) => String(content ?? '').match(/@@\w+@@/g) ?? []))
    if (left.size > 0) {
      const ours = [...left].flatMap((old) => {
        const now = OUR_PLACEHOLDERS[old.slice(2, -2)]
        return now ? [`${now} for ${old}`] : []
      })
      warn(
        `The bat script holds ${[...left].join(', ')} unfilled, from ${relative(ctx.baseDirectory, template ?? resolve(folder, 'bat-template'))}.`,
        `Write ${[...ours, '${{name}} for a name in batScriptReplacements'].join(', and ')}.`,
      )
    }
    return problems
  },
)
