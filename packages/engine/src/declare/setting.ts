import { inspect } from 'node:util'
import { BuildError } from '@lading/common'
import { recipeOf } from './computation.ts'
import type { KeyInfo } from './key.ts'
import type { Position } from './position.ts'
import type { Recipe } from './recipe.ts'
import type { Config, Scope } from './scope.ts'

/** One line of a build: what `set`, `append`, `remove` and `update` return. */
export interface Setting {
  /** What it holds is private to Lading. */
  readonly '~setting': unknown
}

/** Lists may nest, and `false`, `null` and `undefined` are passed over, so that a line can be conditional. */
export type Settings = readonly (Setting | Settings | false | null | undefined)[]

export type Operation = 'set' | 'append' | 'remove' | 'update'

/** The engine's side of a setting. */
export interface Assignment {
  readonly key: KeyInfo
  readonly scope: Scope
  readonly operation: Operation
  readonly recipe: Recipe
  readonly position: Position
  /** It is another task than the one of its name in a configuration above, so what is scoped to that one stops there. */
  readonly standsAlone?: boolean
  /** Every other line that a request finds comes first, whatever its scope. */
  readonly isLastResort?: boolean
}

export function settingOf(assignment: Assignment): Setting {
  return { '~setting': assignment }
}

export function standingAlone(setting: Setting): Setting {
  return settingOf({ ...(setting['~setting'] as Assignment), standsAlone: true })
}

/** For a plugin that gives a key a meaning in more configurations: whatever was found there before still wins. */
export function asLastResort(setting: Setting): Setting {
  return settingOf({ ...(setting['~setting'] as Assignment), isLastResort: true })
}

export function isSetting(value: unknown): value is Setting {
  return typeof value === 'object' && value !== null && '~setting' in value
}

/** For a line such as `packageBin.in(NoConfig).set(packageBin.in(Universal))`, the configuration that it stands for. */
export function shortFormTarget({ key, scope, recipe }: Assignment): Config | undefined {
  const isShortForm = scope.config === null && recipe.kind === 'key' && recipe.key.id === key.id
  return (isShortForm && recipe.scope.config) || undefined
}

export function assignmentsOf(settings: Settings | undefined, owner: string): Assignment[] {
  return ([settings] as unknown[]).flat(Number.POSITIVE_INFINITY).flatMap((item) => {
    if (item === false || item === null || item === undefined) return []
    if (isSetting(item)) return [item['~setting'] as Assignment]
    const recipe = recipeOf(item)
    const shown = recipe?.kind === 'key' ? `the bare key ${recipe.key.name}` : inspect(item, { depth: 0 })
    throw new BuildError(`The settings of ${owner} hold ${shown}, which is not a setting.`, {
      remedy: "Settings are a list of calls to set, append, remove or update, such as [name.set('app')].",
    })
  })
}
