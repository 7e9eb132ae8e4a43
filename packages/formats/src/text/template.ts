import { BuildError } from '@lading/common'

/** Placeholders of sbt-native-packager's that have another name here. */
const RENAMED: ReadonlyMap<string, string> = new Map([
  ['retryTimeout', 'retry_timeout'],
  ['SuccessExitStatus', 'success_exit_status'],
  ['TimeoutStopSec', 'term_timeout'],
  ['app_main_class', 'app_mainclass'],
])
const GENERATED =
  'Delete it, with the lines that call its functions: Lading adds the steps for the account and the service itself.'
/** And those that have none. */
const DROPPED: ReadonlyMap<string, string> = new Map([
  ['control-functions', GENERATED],
  ['loader-functions', GENERATED],
  ['header', 'Write #!/bin/sh in its place.'],
  ['chown-paths', 'Delete it, and map the files with { user, group }.'],
  ['daemon_log_file', 'Start ${{start_command}}, which writes to daemonStdoutLogFile.'],
])

function remedyFor(name: string, known: readonly string[]): string {
  const now = RENAMED.get(name)
  if (now && known.includes(now)) return `Write \${{${now}}}.`
  return DROPPED.get(name) ?? `Use one of: ${known.toSorted().join(', ')}.`
}

/** Fills `${{name}}` placeholders in one pass. The caller escapes each value for the place it lands in. */
export function renderTemplate(template: string, values: Readonly<Record<string, string>>, source: string): string {
  return template.replace(/\$\{\{\s*([^{}\n]*?)\s*\}\}/g, (_placeholder, name: string, offset: number) => {
    const value = Object.hasOwn(values, name) ? values[name] : undefined
    if (value !== undefined) return value
    const line = template.slice(0, offset).split('\n').length
    throw new BuildError(`${source}, line ${line}: there is no placeholder named \${{${name}}}.`, {
      remedy: remedyFor(name, Object.keys(values)),
    })
  })
}
