import type { Context } from '../run/context.ts'
import type { KeyInfo } from './key.ts'
import type { Scope } from './scope.ts'

export type Values = Readonly<Record<string, unknown>>
export type Recipes = Readonly<Record<string, Recipe>>

export interface KeyReference {
  readonly kind: 'key'
  readonly key: KeyInfo
  readonly scope: Scope
  readonly args?: readonly string[]
  /** Asks whether a `set` has replaced the key's default, or any line has touched it, in place of its value. */
  readonly asksIfReplaced?: boolean | 'at all'
}

export interface Derivation {
  readonly kind: 'from'
  readonly deps: Recipes
  readonly fn: (values: Values, ctx: Context) => unknown
  /** For `append` and `remove`: the plain values on the line. */
  readonly items?: readonly unknown[]
}

export interface Choice {
  readonly kind: 'dynamic'
  readonly deps: Recipes
  readonly fn: (values: Values, ctx: Context) => unknown
  readonly branches: readonly Recipe[] | undefined
}

export interface Cached {
  readonly kind: 'cached'
  readonly inner: Recipe
  readonly inputs: (values: Values) => readonly string[]
  readonly outputs: (values: Values) => readonly string[]
  readonly outputKind: 'product' | 'intermediate' | undefined
  readonly outdates: (values: Values) => readonly string[]
}

/** The engine's side of a computation: plain data that says how a value comes about. */
export type Recipe =
  | KeyReference
  | Derivation
  | Choice
  | Cached
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'previous'; readonly key: KeyInfo; readonly optional: boolean }
  | { readonly kind: 'sequential'; readonly deps: Recipes }
  | { readonly kind: 'dependencies'; readonly reference: KeyReference }
  | { readonly kind: 'configuration' }

/** The name under which `append`, `remove` and `update` depend on the definition that they build on. */
export const PREVIOUS = '(previous)'
/** The name of the only dependency of a recipe that passes a value on. */
export const ONLY = '(value)'

/** The recipes that a recipe names before it runs. */
export function partsOf(recipe: Recipe): Recipes {
  if (recipe.kind === 'cached') return 'fn' in recipe.inner ? recipe.inner.deps : { [ONLY]: recipe.inner }
  return 'deps' in recipe ? recipe.deps : {}
}

/** Every key that a recipe names, at any depth, declared branches included. */
export function referencesOf(recipe: Recipe): KeyReference[] {
  const references: KeyReference[] = []
  someWithin(recipe, (part) => {
    if (part.kind === 'key') references.push(part)
    if (part.kind === 'dependencies') references.push(part.reference)
    return false
  })
  return references
}

/** Whether it uses, or as it runs may choose, the definition that it replaces. */
export function mayUsePrevious(recipe: Recipe): boolean {
  return someWithin(recipe, (part) => part.kind === 'previous' || (part.kind === 'dynamic' && !part.branches))
}

/** Asks of the recipe, its parts and its branches. Every run walks every line, so this makes no lists on the way. */
function someWithin(recipe: Recipe, accepts: (part: Recipe) => boolean): boolean {
  if (accepts(recipe)) return true
  if (recipe.kind === 'cached') return someWithin(recipe.inner, accepts)
  if (!('deps' in recipe)) return false
  for (const name in recipe.deps) if (someWithin(recipe.deps[name] as Recipe, accepts)) return true
  return recipe.kind === 'dynamic' && (recipe.branches?.some((branch) => someWithin(branch, accepts)) ?? false)
}

/** The recipe if it is dynamic, cached or not. */
export function choiceIn(recipe: Recipe): Choice | undefined {
  const inner = recipe.kind === 'cached' ? recipe.inner : recipe
  return inner.kind === 'dynamic' ? inner : undefined
}
