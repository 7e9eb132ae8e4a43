import { readFileSync, statSync } from 'node:fs'
import {
  APP_HOME,
  bashScriptConfigLocation,
  batScriptConfigLocation,
  decodeText,
  type Mapping,
  mappings,
  problemsOf,
  remap,
  type ValidationProblem,
  validator,
} from 'lading/plugin'
import { splitArgumentLines } from './keys.ts'

/** JVM options that the launcher does not take without a `-J`, and so would hand to the application. */
const UNPREFIXED_OPTION = /^(-X(m[snx]|ss|log|share|bootclasspath)|--add-(opens|exports|modules)\b|--enable-preview$)/
const TWO_OPTIONS = /^-(J|XX|D)\S*\s+-[JDX]|^-J--[a-z-]+\s|^-(?!D|J|XX|main\s|java-home\s|jvm-debug\s)\S+\s+[^\s#]/

const locations = { sh: bashScriptConfigLocation, bat: batScriptConfigLocation }

/** Converts a file of arguments in `src/universal` that was saved in a way that the scripts cannot read. */
export const convertArgumentsFile = mappings.update(locations, (all, { sh, bat }) =>
  all.map((mapping) => {
    const bytes = mapping.to === sh || mapping.to === bat ? bytesOf(mapping) : null
    if (bytes === null) return mapping
    try {
      const content = decodeText(bytes, mapping.to)
      return isReadable(bytes, content) ? mapping : remap(mapping, { kind: 'text', from: undefined, content })
    } catch {
      // The validator reports it, together with the package's other problems.
      return mapping
    }
  }),
)

/** Sees the file that is really packaged, which an environment may have replaced. */
export const checkArgumentsFile = validator({ ...locations, mappings, splitArgumentLines }, (values) =>
  [...new Set([values.sh, values.bat])].flatMap((location): readonly ValidationProblem[] => {
    const mapping = values.mappings.findLast(({ to }) => to === location)
    const bytes = mapping && bytesOf(mapping)
    if (!bytes) return []
    const source = mapping.from ?? mapping.to
    try {
      const content = decodeText(bytes, source)
      if (isReadable(bytes, content)) return slipsIn(content, source, values.splitArgumentLines)
      return [
        {
          message: `The start scripts cannot read ${source}.`,
          remedy: 'Save it as UTF-8, with LF or CRLF line endings.',
        },
      ]
    } catch (error) {
      return problemsOf(error)
    }
  }),
)

function bytesOf({ kind, from, content }: Mapping): Uint8Array | null {
  if (kind === 'text') return Buffer.from(content ?? '')
  return from !== undefined && statSync(from, { throwIfNoEntry: false })?.isFile() ? readFileSync(from) : null
}

/** The scripts take UTF-8, with or without a byte-order mark, and LF or CRLF. */
function isReadable(bytes: Uint8Array, content: string): boolean {
  return new TextDecoder().decode(bytes).replaceAll('\r\n', '\n') === content
}

function slipsIn(content: string, source: string, isSplit: boolean): ValidationProblem[] {
  const lines = content.split('\n').map((line) => line.trim())
  const end = lines.indexOf('--')
  return lines.slice(0, end < 0 ? undefined : end).flatMap((line, index) => {
    const slip = slipIn(line, isSplit)
    return slip
      ? [{ severity: 'warning' as const, message: `${source}:${index + 1}: ${line} ${slip[0]}`, remedy: slip[1] }]
      : []
  })
}

function slipIn(line: string, isSplit: boolean): [finding: string, remedy: string] | null {
  if (line.startsWith('#')) return null
  if (UNPREFIXED_OPTION.test(line)) return ['goes to the application.', `For the JVM, write -J${line}.`]
  if (TWO_OPTIONS.test(line)) {
    return [`is passed as one argument${isSplit ? ' by the bat script' : ''}.`, 'Give each argument a line of its own.']
  }
  const [home] = /\$\{?app_home\b\}?/.exec(line.startsWith('-java-home') ? '' : line) ?? []
  if (home) {
    const inBuild = line
      .replace(/^-J/, '')
      .replace(/\$\{?app_home\b\}?(\/\.\.)?/, (_, up) => APP_HOME + (up ? '' : '/bin'))
    return [`is passed with ${home} unexpanded.`, `In the build, write javaOptions.append('${inBuild}').`]
  }
  if (/\s#(\s|$)/.test(line)) return ['is passed with its comment.', 'Give the comment a line of its own.']
  if (/^(-D[^=]+=)?(["']).*\2$/.test(line))
    return ['is passed with its quotes.', 'A line needs none, even with spaces in it.']
  return null
}
