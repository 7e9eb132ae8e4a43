import type { Build } from '../build.ts'
import { hasWideShortForm } from '../declare/identity.ts'
import { mayUsePrevious } from '../declare/recipe.ts'
import { shortFormTarget } from '../declare/setting.ts'
import { type Definition, writtenPath } from '../resolve/definitions.ts'

/** Warnings for lines that look as if they would win, and lose to a narrower scope in what is about to run. */
export function outrankedSettings({ definitions, resolver }: Build): string[] {
  const warnings = new Set<string>()
  for (const { candidates, wasRead } of resolver.lookups.values()) {
    const winner = candidates.findIndex(({ operation }) => operation === 'set')
    const narrower = candidates[winner]
    if (!wasRead || !narrower || narrower.source === 'plugin' || isOverride(narrower)) continue
    for (const loser of candidates.slice(winner + 1).filter(isOverride)) {
      warnings.add(
        `${definitions.placeOf(loser)}: ${writtenPath(loser)} loses to ${writtenPath(narrower)} at ` +
          `${definitions.placeOf(narrower)}, whose scope is narrower. To override that, use the same scope.`,
      )
    }
  }
  return [...warnings]
}

/** Warnings for lines with no scope that change only a short form, such as `packageBin` for `Universal/packageBin`. */
export function linesOnShortForms({ definitions, projects }: Build): string[] {
  return definitions.all.flatMap((shortForm) => {
    const { key, owner } = shortForm
    const target = shortFormTarget(shortForm)
    // Those short forms are how people run the task, so a line that changes one does its job.
    if (!target || hasWideShortForm(key)) return []
    const config = projects.configNames.of(target)
    const found = definitions.lookup({ key, project: owner, config, task: null })
    const winner = found.findIndex(({ recipe }) => !mayUsePrevious(recipe))
    return found
      .slice(winner < 0 ? found.length : winner + 1)
      .filter(({ scope, source, origin }) => !scope.config && (source !== 'plugin' || origin !== shortForm.origin))
      .map(
        (line) =>
          `${definitions.placeOf(line)}: this line does not reach ${config.name}/${key.name}. Write ${key.name}.in(${config.name}).`,
      )
  })
}

function isOverride({ source }: Definition): boolean {
  return source === '--set' || source === 'environment'
}
