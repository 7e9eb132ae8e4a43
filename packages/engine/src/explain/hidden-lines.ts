import type { Build } from '../build.ts'
import { inLoadOrder, type Plugin } from '../declare/build.ts'
import { mayUsePrevious, referencesOf } from '../declare/recipe.ts'
import { assignmentsOf } from '../declare/setting.ts'
import { type Definition, writtenPath } from '../resolve/definitions.ts'

/** Warnings for plugins' lines that are lost only because of the order in which the plugins are listed. */
export function hiddenPluginLines(build: Build): string[] {
  const warnings: string[] = []
  for (const slot of build.definitions.slots) {
    let hider: Definition | undefined
    for (const line of slot.filter(({ origin }) => origin?.plugin).reverse()) {
      if (hider && !isMeantToYield(line, hider, build)) warnings.push(describe(line, hider, build))
      if (!mayUsePrevious(line.recipe)) hider = line
    }
  }
  return warnings
}

/**
 * A plugin's line is meant to yield to a plugin that requires it, and to any plugin if it is the key's default.
 * That is judged by what the plugins hold, and never by who wrote them.
 */
function isMeantToYield(line: Definition, winner: Definition, build: Build): boolean {
  const [plugin, other] = [line.origin?.plugin, winner.origin?.plugin]
  if (!plugin || !other || inLoadOrder([...(build.options.basePlugins ?? []), other]).includes(plugin)) return true
  const [claim, rival] = [claimOn(line, plugin), claimOn(line, other)]
  if (claim !== rival || mayUsePrevious(line.recipe)) return claim > rival
  // Of two that set someone else's key, the one that builds on more is an archetype, and the other adjusts it.
  return claim > 0 || inLoadOrder([plugin]).length > inLoadOrder([other]).length
}

/** How surely the line's default is this plugin's to give: it brings the configuration, or the key is read for it. */
function claimOn({ key, scope, owner }: Definition, plugin: Plugin): number {
  const bringsConfig = plugin.configs?.some((config) => config === scope.config) ?? false
  const reads = owner.plugins.some((other) => keysReadBy(other).has(key.id) && inLoadOrder([other]).includes(plugin))
  return (bringsConfig ? 2 : 0) + (reads ? 1 : 0)
}

const keysRead = new WeakMap<Plugin, ReadonlySet<string>>()

function keysReadBy(plugin: Plugin): ReadonlySet<string> {
  const ids =
    keysRead.get(plugin) ??
    new Set(
      assignmentsOf(plugin.settings, plugin.name).flatMap(({ recipe }) =>
        referencesOf(recipe).map(({ key }) => key.id),
      ),
    )
  keysRead.set(plugin, ids)
  return ids
}

function describe(line: Definition, hider: Definition, { definitions }: Build): string {
  const [name, other] = [line, hider].map(({ origin }) => origin?.plugin?.name)
  return (
    `${definitions.placeOf(line)}: this line for ${writtenPath(line)} is hidden by plugin ${other}, which loads later and sets it. ` +
    `List ${name} after ${other}, or have the plugin that should win require the other.`
  )
}
