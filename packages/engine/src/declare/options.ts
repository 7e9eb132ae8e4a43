import { inspect } from 'node:util'
import { BuildError, didYouMean } from '@lading/common'

const LISTED_KINDS: Readonly<Record<string, string>> = {
  plugins: 'plugin',
  requires: 'plugin',
  configs: 'config',
  projects: 'project',
  dependsOn: 'project',
  aggregate: 'project',
}

/** Build files run without a type check, so their slips are caught here. */
export function checkOptions(caller: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new BuildError(`${caller}() takes an object of options.`, { remedy: `They are ${known.join(', ')}.` })
  }
  for (const [name, value] of Object.entries(options)) {
    if (!known.includes(name)) {
      throw new BuildError(`${caller}() has no option "${name}".`, {
        remedy: `${didYouMean(name, known)}Its options are ${known.join(', ')}.`,
      })
    }
    const kind = LISTED_KINDS[name]
    if (kind !== undefined && value !== undefined) checkList(`"${name}" of ${caller}()`, value, kind)
  }
}

function checkList(what: string, list: unknown, kind: string): void {
  if (!Array.isArray(list)) throw new BuildError(`${what} must be a list.`, { remedy: 'Put it in square brackets.' })
  for (const item of list) {
    if (item?.kind === kind) continue
    const isConfig = item?.kind === 'config'
    throw new BuildError(
      `${what} holds ${isConfig ? `the configuration ${item.name}` : inspect(item, { depth: 0 })}, which is not a ${kind}.`,
      {
        remedy:
          isConfig && kind === 'plugin'
            ? `Did you mean ${item.name}Plugin?`
            : `Pass the ${kind} itself, not its name, and check the spelling of its import.`,
      },
    )
  }
}
