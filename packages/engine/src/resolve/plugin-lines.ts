import type { Plugin } from '../declare/build.ts'
import { userFrameOf } from '../declare/position.ts'
import { type Assignment, assignmentsOf, type Settings } from '../declare/setting.ts'

/** What brought a default into the build. */
export interface Origin {
  /** `plugin Debian` or `edition 2`. */
  readonly label: string
  readonly plugin?: Plugin
}

interface PluginLine {
  readonly line: Assignment
  readonly origin: Origin
}

/**
 * A project's defaults, the weakest first. An edition's line comes straight after the built-in default that it replaces,
 * so whatever overrides or builds on that default does the same to the edition's.
 */
export function pluginLines(plugins: readonly Plugin[], edition: number, ofEdition: Settings = []): PluginLine[] {
  const lines: PluginLine[] = plugins.flatMap((plugin) => {
    const origin = { label: `plugin ${plugin.name}`, plugin }
    return assignmentsOf(plugin.settings, origin.label).map((line) => ({ line, origin }))
  })
  const origin = { label: `edition ${edition}` }
  for (const line of assignmentsOf(ofEdition, origin.label).toReversed()) {
    if (!lines.some((other) => other.line.key.id === line.key.id)) continue
    const replaced = lines.findLastIndex((other) => other.origin !== origin && isDefaultFor(line, other.line))
    lines.splice(replaced + 1, 0, { line, origin })
  }
  return lines
}

function isDefaultFor({ key, scope }: Assignment, other: Assignment): boolean {
  return (
    other.key.id === key.id &&
    other.operation === 'set' &&
    other.scope.config === scope.config &&
    other.scope.task === scope.task &&
    userFrameOf(other.position) === undefined
  )
}
