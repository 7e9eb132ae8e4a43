import { shellQuote } from '@lading/formats'
import { type Mapping, text } from '../mappings/mapping.ts'
import { APP_HOME } from '../packaging/app-keys.ts'
import argumentLists from './templates/arguments.sh?raw'
import findHome from './templates/find-home.sh?raw'

/** Defines `die`, and sets `app_home` to the script's real directory. That is `bin`, as in sbt-native-packager. */
export const SH_FIND_HOME = findHome.trim()

/** After `SH_FIND_HOME`: sets `app_root` to the package's directory. */
export const SH_APP_ROOT = 'app_root=${app_home%/*}'

/** Defines `append_to`, `append_words_to` and `for_each_line`. */
export const SH_ARGUMENT_LISTS = argumentLists.trim()

export function shScript(name: string, content: string): Mapping {
  return text(content, `bin/${name}`, { mode: 0o755, layer: 'app' })
}

/** One word that means exactly `argument`, except that `${{app_home}}` is the package's directory. */
export function shArgument(argument: string): string {
  return (
    argument
      .split(APP_HOME)
      .map((part) => part && shellQuote(part))
      .join('"$app_root"') || "''"
  )
}

/** One word for a path that is absolute, relative to the package, or starts with a variable. Only variables expand. */
export function shLocation(location: string | null): string {
  if (location === null) return "''"
  const path = location.replaceAll(APP_HOME, '${app_root}')
  const escaped = path.replace(
    /(\$[A-Za-z_]\w*|\$\{[A-Za-z_]\w*\})|[$`"\\]/g,
    (match, variable) => variable ?? `\\${match}`,
  )
  return /^[/$]/.test(path) ? `"${escaped}"` : `"$app_root/${escaped}"`
}

/** Lines that source a file of variables if it can be read, and export them. */
export function shEnvironmentFile(location: string | null): string[] {
  if (location === null) return []
  const file = shLocation(location)
  return [
    `if [ -f ${file} ] && [ -r ${file} ]; then`,
    '  set -a',
    '  # shellcheck source=/dev/null',
    `  . ${file}`,
    '  set +a',
    'fi',
  ]
}
