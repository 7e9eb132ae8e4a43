import { type AnyKey, BuildError } from '@lading/common'
import { type Mapping, text } from '../mappings/mapping.ts'
import { APP_HOME } from '../packaging/app-keys.ts'
import argumentRoutines from './templates/arguments.bat?raw'
import findHome from './templates/find-home.bat?raw'

/** The subroutine `:find_home`, which sets APP_HOME to the package's directory. */
export const BAT_FIND_HOME = findHome.trim()

/** The subroutines `:escape`, `:next_argument`, `:quote`, `:trim` and `:use_utf8`. */
export const BAT_ARGUMENT_ROUTINES = argumentRoutines.trim()

export function batScript(name: string, content: string): Mapping {
  return text(content.replace(/\r?\n/g, '\r\n'), `bin/${name}.bat`, { mode: 0o644, layer: 'app' })
}

/** cmd reads anything else in the console's code page, so a script that has some must call `:use_utf8` first. */
export function isAscii(text: string): boolean {
  return /^\p{ASCII}*$/u.test(text)
}

/** Text for a place outside quotes, such as after `echo`. */
export function batEscape(text: string): string {
  return text.replace(/[\^&|<>"]/g, '^$&').replaceAll('%', '%%')
}

/**
 * What makes a Windows program receive exactly `argument`, on a line with no open quote and no delayed expansion.
 * `${{app_home}}` becomes `home`, which must expand to text that is escaped likewise.
 */
export function batArgument(argument: string, home: string): string {
  const quoted = `"${argument.replace(/(\\*)("|$)/g, (_, slashes, quote) => `${slashes}${slashes}${quote && '\\"'}`)}"`
  return quoted.split(APP_HOME).map(batEscape).join(home)
}

/** A path for a place between quotes. `key` is the one to blame for a path that Windows cannot have. */
export function batPath(path: string, key: AnyKey): string {
  return backslashed(path, key).replaceAll('%', '%%')
}

/** Like `batPath`, for one that is absolute, relative to the package, or starts with a variable. Variables expand. */
export function batLocation(location: string | null, key: AnyKey): string {
  if (location === null) return ''
  const path = backslashed(location.replaceAll(APP_HOME, '%APP_HOME%'), key).replace(
    /(%\w+%)|%/g,
    (_, variable) => variable ?? '%%',
  )
  return /^(\\|[A-Za-z]:|%\w)/.test(path) ? path : `%APP_HOME%\\${path}`
}

function backslashed(path: string, key: AnyKey): string {
  if (!path.includes('"')) return path.replaceAll('/', '\\')
  throw new BuildError(`${key.name} holds ${path}, and a Windows path cannot have a quote in it.`, {
    key,
    remedy: 'Take the quote out, or leave the Windows scripts out with makeBatScripts.set([]).',
  })
}
